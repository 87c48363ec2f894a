from datetime import timedelta

import numpy as np
import pytest

from benchmarks.hot_water.homes import FIRST_PRICE, PER_DAY, WATCHED_DAYS, Home, live
from benchmarks.hot_water.integration import Wattwhen
from benchmarks.hot_water.layers import LayeredTank
from benchmarks.hot_water.rules import CheapestHours, PerfectKnowledge


def test_a_layered_tank_keeps_its_energy_and_gives_hot_water_until_it_is_nearly_empty():
    tank = LayeredTank(300)
    assert tank.draw(280) == 0
    assert tank.capacity_kwh - tank.held_kwh == pytest.approx(280 * 45 * 0.001163)
    assert tank.draw(200) > 50


async def test_the_integration_pays_less_than_the_thermostat_and_more_than_perfect(hass):
    hour = np.arange((WATCHED_DAYS + 4) * PER_DAY) % PER_DAY // 4
    litres = np.where((hour == 7) | (hour == 20), 20.0, 0.0)[: -2 * PER_DAY]
    home = Home(FIRST_PRICE, litres, np.where(hour < 6, 0.1, 0.4))
    ours = Wattwhen(hass, home, 300, sensor_layer=5, metered=True, every=timedelta(hours=2))
    rules = CheapestHours(home, 24), ours, PerfectKnowledge(home)
    thermostat, planned, perfect = (live(home, LayeredTank(300), rule) for rule in rules)
    assert perfect.euros < planned.euros < 0.9 * thermostat.euros
    assert planned.cold_days == 0
