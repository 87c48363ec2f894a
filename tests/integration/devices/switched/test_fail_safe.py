"""The rules that keep a planned tank safe. Whatever fails, the water is heated."""

import copy
import json
from itertools import pairwise
from unittest.mock import patch

import pytest
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.planning import rounds
from tests.integration.control.connected import repairs, unload
from tests.integration.home import HOUR, MINUTE, today
from tests.test_hassfest import INTEGRATION

from .bathroom import MODES, POWER, RELAY, STATE, TEMPERATURE, Bathroom, Boiler

PLAN_STATUS, AWAY = "sensor.wattwhen_plan_status", "switch.wattwhen_away"


@pytest.fixture
async def waiting(bare):
    """A full tank whose relay is off until the night."""
    bathroom = await Bathroom(bare).set_up()
    await bathroom.live_until(today("10:00"))
    assert not bathroom.has_power
    return bathroom


# Failure means heat.


@pytest.mark.parametrize(
    ("sensor", "state"),
    [(TEMPERATURE, "unavailable"), (TEMPERATURE, "-127"), (TEMPERATURE, "nan"), (POWER, "unknown")],
)
async def test_a_lost_sensor_gives_it_back_to_its_thermostat(waiting, sensor, state):
    home = waiting.home
    home.hass.states.async_set(sensor, state)
    await home.jump_to(today("10:02"))
    # It may only have dropped out for a moment.
    assert not waiting.has_power
    await home.jump_to(today("10:06"))
    assert (waiting.has_power, home.state(STATE)) == (True, "thermostat")
    assert home.attribute(PLAN_STATUS, "troubles") == ["no_tank_sensor"]
    await waiting.live_until(today("11:00"))
    assert (waiting.has_power, home.state(PLAN_STATUS)) == (False, "ok")


async def test_so_does_a_frozen_thermometer(waiting):
    waiting.stuck.add(TEMPERATURE)
    await waiting.live_until(today("15:00"), minutes=60)
    assert waiting.home.state(STATE) == "wait"
    await waiting.live_until(today("17:00"), minutes=60)
    assert (waiting.has_power, waiting.home.state(STATE)) == (True, "thermostat")
    assert (
        TEMPERATURE in repairs(waiting.home)["tank_sensor_lost"].translation_placeholders["entity"]
    )


async def test_so_does_a_meter_that_has_frozen_at_full_power(waiting):
    waiting.stuck.add(POWER)
    waiting.home.power(3000, POWER)
    await waiting.live_until(today("11:30"))
    assert (waiting.has_power, waiting.home.state(STATE)) == (True, "thermostat")
    assert len(waiting.switches) == 2


async def test_so_does_a_plan_that_has_expired(waiting, monkeypatch):
    def fail(*args, **kwargs):
        raise PlanningError

    monkeypatch.setattr(rounds, "solve", fail)
    await waiting.live_until(today("11:45"))
    assert not waiting.has_power
    await waiting.live_until(today("12:15"))
    assert (waiting.has_power, waiting.home.state(STATE)) == (True, "thermostat")


@pytest.mark.parametrize("end", ["unload", "remove", "remove the tank", "pause"])
async def test_so_does_the_end_of_control(waiting, end):
    home, entries = waiting.home, waiting.home.hass.config_entries
    if end == "unload":
        await unload(home)
    elif end == "remove":
        await entries.async_remove(home.entry.entry_id)
    elif end == "pause":
        await home.call("switch.turn_on", "switch.wattwhen_pause_control")
    else:
        entries.async_remove_subentry(home.entry, home.subentry("Tank").subentry_id)
    await home.settle()
    assert waiting.has_power


async def test_so_does_the_first_start_after_a_crash_until_it_has_a_plan(waiting, hass_storage):
    home, on_disk = waiting.home, copy.deepcopy(hass_storage)
    await unload(home)
    hass_storage.update(on_disk)
    await home.call("input_boolean.turn_off", RELAY)
    with patch.object(rounds, "solve", side_effect=PlanningError("No plan.")):
        await home.restart(back_at=today("13:00"))
    assert waiting.has_power
    await home.jump_to(today("13:15"))
    assert not waiting.has_power


# Every comfort bound is soft.


async def test_an_emptied_tank_has_a_plan_and_heats_at_once_at_any_price(waiting):
    waiting.tank.draw(500)
    await waiting.live_until(today("10:30"))
    waiting.show()
    assert (waiting.has_power, waiting.home.state(STATE)) == (True, "heat")
    assert waiting.home.coordinator.error is None


# It is filled daily, its own disinfection is not blocked, and a missed fill is told of.


async def test_it_is_filled_each_day_though_waiting_would_be_cheaper(bare):
    begun = dt_util.utcnow()
    bathroom = await Bathroom(bare).set_up(lambda at: 5 - (at - begun) / HOUR / 30)
    bathroom.showers, fills = {7: 30, 20: 10}, set()
    while dt_util.utcnow() < begun + 54 * HOUR:
        await bathroom.live_until(dt_util.utcnow().replace(second=0, microsecond=0) + HOUR, 60)
        fills.add(dt_util.parse_datetime(bare.state("sensor.tank_last_full")))
    assert {dt_util.as_local(each).day for each in fills} == {12, 13, 14}
    assert max(b - a for a, b in pairwise(sorted(fills))) < 29 * HOUR


async def test_it_is_on_during_its_own_disinfection(bare):
    hours = {"disinfection_from": "11:00", "disinfection_until": "12:00"}
    bathroom = await Bathroom(bare).set_up(disinfection_days=["mon"], **hours)
    await bathroom.live_until(today("12:30"))
    on, off = (each.replace(second=0, microsecond=0) for each in bathroom.switches[-2:])
    assert (on, off) == (today("11:00"), today("12:00"))


async def test_two_days_without_a_fill_bring_a_warning(waiting):
    home = waiting.home
    waiting.tank.heater_kw = 0.3
    waiting.tank.draw(250)
    await waiting.live_until(today("08:00", 2), minutes=240)
    assert "tank_not_filled" not in repairs(home)
    await waiting.live_until(today("11:00"), minutes=60)
    assert repairs(home)["tank_not_filled"].translation_placeholders["name"] == "Tank"
    assert "not been heated all the way" in str(home.attribute(PLAN_STATUS, "unmet"))
    waiting.tank.heater_kw = 6
    await waiting.live_until(today("16:00"), minutes=60)
    assert "tank_not_filled" not in repairs(home)


# The setpoint is the owner's.


async def test_no_temperature_is_ever_set_and_the_owner_s_mode_is_put_back(bare):
    boiler = Boiler(MODES)
    bathroom = await Bathroom(bare, boiler).set_up(lambda at: -5 if at.hour == 10 else 3)
    await bare.call("select.select_option", "select.tank_control", option="advice")
    boiler.calls.clear()
    await bare.call("water_heater.set_operation_mode", boiler.entity_id, operation_mode="electric")
    await bare.call("select.select_option", "select.tank_control", option="automatic")
    await bathroom.live_until(today("10:00"))
    bathroom.tank.draw(60)
    await bathroom.live_until(today("12:00"))
    assert boiler.calls == ["electric", "off", "electric"]
    await bare.call("switch.turn_on", AWAY)
    await bathroom.live_until(today("13:30"))
    await unload(bare)
    assert boiler.calls[3:] == ["off", "electric"]


# The forms warn of smart plugs, of cutting a compressor's power, and of a dead Home Assistant.


def test_the_forms_give_the_warnings_that_no_code_can_enforce():
    words = json.loads((INTEGRATION / "translations/en.json").read_text(encoding="utf-8"))
    steps = words["config_subentries"]["tank"]["step"]
    assert "Never a smart plug" in steps["user"]["data_description"]["switch"]
    assert "heat pump's power" in steps["user"]["data_description"]["switch"]
    assert "no promise against legionella" in steps["control"]["description"]
    assert "turn on by itself" in steps["control"]["description"]


# Runs and pauses last half an hour, and it is written to seldom.


async def test_restless_prices_bring_no_short_cycles_and_few_writes(bare):
    bathroom = await Bathroom(bare).set_up(lambda at: 0.1 if at.minute < 15 else 3)
    bathroom.showers = dict.fromkeys(range(24), 25)
    await bathroom.live_until(today("17:00"))
    assert 4 <= len(bathroom.switches) <= 12
    assert min(b - a for a, b in pairwise(bathroom.switches)) >= 29 * MINUTE


# It offers "heat now", and is full when a holiday ends.


async def test_heat_now_lasts_until_it_is_full_and_through_a_restart(waiting):
    home = waiting.home
    waiting.tank.draw(70)
    await home.call("switch.turn_on", "switch.tank_heat_now")
    assert waiting.has_power
    await home.restart()
    await waiting.live_until(today("11:00"))
    assert home.state("switch.tank_heat_now") == "on"
    await waiting.live_until(today("12:00"))
    assert (home.state("switch.tank_heat_now"), waiting.has_power) == ("off", False)
    assert min(waiting.tank.celsius) > 69


async def test_it_rests_while_the_household_is_away_and_is_full_on_its_return(waiting):
    home, back = waiting.home, today("08:00", 3)
    waiting.showers = {}
    waiting.tank.draw(120)
    await home.call("switch.turn_on", AWAY)
    await home.call("datetime.set_value", "datetime.wattwhen_back_home", datetime=back)
    await waiting.live_until(back - 26 * HOUR, minutes=105)
    assert (home.state(STATE), len(waiting.switches), repairs(home)) == ("resting", 1, {})
    await waiting.live_until(back, minutes=60)
    assert min(waiting.tank.celsius) > 65
    assert waiting.kwh(today("01:00"), today("05:00")) > 0.5 * sum(waiting.heat.values())
    assert (home.state(AWAY), home.state("datetime.wattwhen_back_home")) == ("off", "unknown")


@pytest.mark.parametrize(("hours", "heats"), [(7, False), (30, True)])
async def test_coming_home_unannounced_fills_it_if_it_has_stood_for_a_day(waiting, hours, heats):
    home, waiting.showers = waiting.home, {}
    await home.call("switch.turn_on", AWAY)
    await waiting.live_until(today("10:00") + hours * HOUR, minutes=105)
    assert home.state(STATE) == "resting"
    await home.call("switch.turn_off", AWAY)
    assert waiting.has_power == heats


async def test_heat_now_just_after_a_run_is_planned_like_any_other(bare):
    bathroom = await Bathroom(bare).set_up()
    await bare.jump_to(today("09:05"))
    assert not bathroom.has_power
    await bare.call("run_now", STATE)
    assert (bathroom.has_power, bare.state(PLAN_STATUS)) == (True, "ok")


async def test_one_that_is_switched_off_by_hand_says_so_and_obeys_heat_now(waiting):
    home = waiting.home
    waiting.tank.draw(250)
    await waiting.live_until(today("10:45"))
    await home.call("input_boolean.turn_off", RELAY)
    await waiting.live_until(today("11:15"))
    assert "switched off, and stays off" in home.attribute(PLAN_STATUS, "unmet")[0]
    home.hass.states.async_set(TEMPERATURE, "unavailable")
    await home.run_until(today("11:45"))
    assert "switched off, and stays off" in home.attribute(PLAN_STATUS, "unmet")[0]
    await home.call("switch.turn_on", "switch.tank_heat_now")
    assert waiting.has_power
