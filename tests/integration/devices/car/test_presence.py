"""Whether a car is at its charger, and how the form reads its plug."""

import pytest
from homeassistant.helpers import issue_registry as ir

from tests.integration.devices.car.garage import (
    CHARGE,
    MODE,
    PLUG,
    SLIDER,
    Garage,
    hours_of,
    plan_of,
    troubles,
)
from tests.integration.home import cheap, today

CAR = {"name": "Car", "capacity_kwh": 60, "charge_kw": 11, "plugged_sensor": PLUG}


def midday_then_night(moment):
    return min(cheap((11, 15))(moment), cheap((1, 6), price=0.5)(moment))


pytestmark = pytest.mark.prices.with_args(midday_then_night)


def plugged_in(home):
    return home.attribute(CHARGE, "plugged_in")


def shown(form, section=None):
    schema = form["data_schema"].schema
    if section:
        schema = schema[section].schema.schema
    return {key.schema: key.description["suggested_value"] for key in schema}


async def test_without_sensors_it_is_away_until_its_usual_return(home):
    await home.add_car()
    await home.jump_to(today("13:15"))
    assert (home.state(CHARGE), plugged_in(home), home.number(SLIDER)) == ("off", False, 30)
    assert (await plan_of(home))["expected_back"] == "2026-01-12T17:00:00+01:00"
    assert await hours_of(home) == [("01:00", "04:15")]
    await home.restart(back_at=today("16:59"))
    assert not plugged_in(home)
    await home.jump_to(today("17:00"))
    assert (home.state(CHARGE), plugged_in(home)) == ("off", True)


@pytest.mark.parametrize(
    ("answers", "back"),
    [
        ({"back_at": "10:30"}, "2026-01-12T10:30:00+01:00"),
        ({"departure": "23:30"}, "2026-01-12T09:30:00+01:00"),
        ({"departure": "18:00"}, None),
        ({"weekdays": {"departure_days": ["tue"]}}, None),
    ],
)
async def test_the_usual_return_follows_the_form(home, answers, back):
    await home.add_car(**answers)
    assert ((await plan_of(home))["expected_back"], plugged_in(home)) == (back, back is None)


async def test_a_trip_that_passed_while_home_assistant_was_off_resets_the_slider(home):
    await Garage(home, 80, sensor=None, plug=False).add()
    await home.restart(back_at=today("18:00", days=1))
    assert home.number(SLIDER) == 30


async def test_a_meter_that_runs_shows_that_it_came_home_early(home):
    home.power(0)
    await home.add_car(advanced={"power_sensor": "sensor.plug"})
    await home.jump_to(today("13:00"))
    home.power(11000)
    await home.jump_to(today("13:01"))
    assert (plugged_in(home), home.state(CHARGE)) == (True, "on")


async def test_a_target_later_in_the_morning_puts_the_departure_off(home):
    await home.jump_to(today("06:00", days=1))
    await Garage(home, 80, plug=False).add()
    await home.call("set_battery_target", MODE, percent=80, at="09:00")
    await home.jump_to(today("08:00"))
    assert plugged_in(home)
    await home.jump_to(today("09:00"))
    assert not plugged_in(home)


async def test_a_deleted_plug_sensor_is_a_trouble_and_a_repair_and_the_car_is_charged(home):
    car = await Garage(home, 50).add()
    await car.leave()
    await home.jump_to(today("00:00", days=1))
    home.hass.states.async_remove(PLUG)
    await home.settle()
    assert "no_car_plug" in troubles(home)
    await home.run_until(today("01:00"))
    (issue,) = (
        each for (domain, _), each in ir.async_get(home.hass).issues.items() if domain == "wattwhen"
    )
    assert PLUG in issue.translation_placeholders.values()
    assert home.state(CHARGE) == "on"
    await car.arrive(45)
    await home.jump_to(today("01:01"))
    assert troubles(home) == []
    assert not ir.async_get(home.hass).async_get_issue("wattwhen", issue.issue_id)


async def test_an_unavailable_plug_sensor_keeps_its_word_for_an_hour(home):
    car = await Garage(home, 50).add()
    await car.leave()
    await home.jump_to(today("18:00"))
    home.hass.states.async_set(PLUG, "unavailable")
    await home.settle()
    await home.restart(back_at=today("18:55"))
    assert (plugged_in(home), troubles(home)) == (False, [])
    await home.jump_to(today("19:05"))
    assert plugged_in(home)
    assert "no_car_plug" in troubles(home)


async def test_the_form_shows_how_it_reads_an_unknown_word_and_takes_a_correction(home):
    home.hass.states.async_set(PLUG, "Ready")
    form = await home.form("car", CAR)
    assert (form["step_id"], form["description_placeholders"]) == ("plug", {"state": "Ready"})
    assert shown(form) == {"plugged_in_now": True, "unplugged_states": []}
    home.hass.states.async_set(PLUG, "Charging")
    answers = {"plugged_in_now": False, "unplugged_states": []}
    await home.hass.config_entries.subentries.async_configure(form["flow_id"], answers)
    await home.settle()
    assert plugged_in(home)
    home.hass.states.async_set(PLUG, "ready")
    await home.settle()
    assert not plugged_in(home)

    await home.form("car", CAR | {"target_percent": 90}, "Car")
    assert not plugged_in(home)
    home.hass.states.async_set("sensor.other", "Ready")
    form = await home.form("car", CAR | {"plugged_sensor": "sensor.other"}, "Car")
    assert shown(form)["plugged_in_now"]


async def test_the_form_lists_every_word_of_a_sensor_that_names_them(home):
    home.hass.states.async_set(PLUG, "charging", {"options": ["charging", "idle", "no_car"]})
    form = await home.form("car", CAR)
    assert shown(form) == {"plugged_in_now": True, "unplugged_states": ["no_car"]}
    answers = {"plugged_in_now": True, "unplugged_states": ["no_car", "idle"]}
    await home.hass.config_entries.subentries.async_configure(form["flow_id"], answers)
    home.hass.states.async_set(PLUG, "idle")
    await home.settle()
    assert not plugged_in(home)


async def test_a_word_that_it_knows_can_be_corrected_too(home):
    home.hass.states.async_set(PLUG, "Available")
    await home.add_car(plugged_sensor=PLUG)
    form = await home.form("car", name="Car")
    assert form["description_placeholders"]["state"] == "Available"
    assert shown(form, "plug") == {"plugged_in_now": False, "unplugged_states": ["Available"]}
    await home.form("car", CAR | {"plug": {"plugged_in_now": True}}, "Car")
    assert plugged_in(home)
