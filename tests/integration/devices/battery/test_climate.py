"""The slider between cost and climate has a highest price for each kg."""

import pytest
from homeassistant.util.dt import parse_datetime

from tests.integration.home import HOUR, cheap, today

SLIDER = "number.wattwhen_cost_or_climate"


async def test_the_slider_pays_no_more_than_the_stated_price(bare):
    async def totals(percent):
        await bare.call("number.set_value", SLIDER, value=percent)
        plan = await bare.ask("get_plan")
        return plan["cost"], plan["co2_kg"]

    grams = cheap((17, 20), price=20, otherwise=30)
    hours = (today("00:00") + n * HOUR for n in range(72))
    forecast = [{"start": each.isoformat(), "value": grams(each)} for each in hours]
    attributes = {"unit_of_measurement": "gCO2eq/kWh", "forecast": forecast}
    bare.hass.states.async_set("sensor.co2", 30, attributes)
    await bare.set_up_on_sensor(cheap((17, 20), price=2, otherwise=1), co2_sensor="sensor.co2")
    await bare.add_battery(10, wear_cost=0)
    assert bare.attribute(SLIDER, "max_price_per_kg") == 11

    cheapest = await totals(0)
    assert await totals(75) == pytest.approx(cheapest, rel=0.01)
    assert await totals(100) == pytest.approx(cheapest, rel=0.01)
    await bare.options("planning", {"max_price_per_kg": 1000})
    # Now 10 g less for each kWh is worth up to 10 kronor.
    assert bare.attribute("sensor.battery_next_change", "mode") == "charge"
    assert (
        today("17:00") <= parse_datetime(bare.state("sensor.battery_next_change")) < today("20:00")
    )
