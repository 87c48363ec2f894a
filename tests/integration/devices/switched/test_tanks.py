"""A water tank in a home: its forms, its days, and what it shows."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM

from tests.integration.control.connected import status
from tests.integration.home import HOUR, MINUTE, cheap, today
from tests.integration.sources.meters import record

from .bathroom import (
    HEATER,
    MODES,
    NIGHT,
    ON_OFF,
    POWER,
    RELAY,
    STATE,
    TEMPERATURE,
    Bathroom,
    Boiler,
    add_relay,
    fill_in,
)

PLAN_STATUS = "sensor.wattwhen_plan_status"
ANSWERS = {"name": "Tank", "switch": RELAY, "litres": 200, "temperature_sensor": TEMPERATURE}


async def schedule(home):
    return (await home.ask("get_schedule", entity_id=STATE))[STATE]


async def test_a_day_is_heated_at_night_with_no_cold_shower_and_a_saving(bare):
    bathroom = await Bathroom(bare).set_up()
    await bathroom.live_until(today("12:00"))
    assert (bare.state(STATE), bare.state("binary_sensor.tank_should_be_on")) == ("wait", "off")
    calendar = await bare.hass.services.async_call(
        "calendar",
        "get_events",
        {"entity_id": "calendar.wattwhen", "duration": 24 * HOUR},
        blocking=True,
        return_response=True,
    )
    assert {each["summary"] for each in calendar["calendar.wattwhen"]["events"]} == {"Tank: Heat"}
    await bathroom.live_until(today("06:00", 1), minutes=30)
    total, night = sum(bathroom.heat.values()), bathroom.kwh(today("01:00"), today("05:00"))
    assert night > 0.5 * total
    assert bathroom.cold_litres == 0
    assert today("01:00") < dt_util.parse_datetime(bare.state("sensor.tank_last_full"))
    assert bare.number("sensor.tank_energy_used") == pytest.approx(total, rel=0.02)
    # The night's heat costs 1.5 less, but the thermostat too would have made up for some loss then.
    assert 1.2 * night < bare.number("sensor.tank_money_saved") < 1.5 * night
    assert bare.attribute("sensor.tank_learning", "heater_kw") == 3
    assert bare.state(PLAN_STATUS) == "ok"


async def test_an_hour_in_which_nobody_watched_does_not_lose_the_days_saving(bare):
    bathroom = await Bathroom(bare).set_up()
    await bathroom.live_until(today("15:00"), minutes=60)
    await bare.restart(back_at=today("16:00"))
    await bathroom.live_until(today("06:00", 1), minutes=30)
    night = bathroom.kwh(today("01:00"), today("05:00"))
    assert 0 < night < bare.number("sensor.tank_money_saved") < 1.5 * night


async def test_new_settings_do_not_heat_it_and_a_restart_only_while_it_lasts(bare):
    bathroom = await Bathroom(bare).set_up()
    await bathroom.live_until(today("12:00"), minutes=30)
    opened_at = bare.hass.states.get(RELAY).last_changed
    await bare.options("house", {"base_load_kw": 0.9})
    assert (bathroom.has_power, bare.hass.states.get(RELAY).last_changed) == (False, opened_at)
    await bare.restart(back_at=today("12:03"))
    await bare.settle()
    assert (bare.state(STATE), bathroom.has_power) == ("wait", False)


async def test_it_is_only_watched_at_first_and_says_how_far_it_has_come(bare):
    bathroom = await Bathroom(bare).set_up(known=False, days_to_watch=1)
    await bathroom.live_until(today("15:15"), minutes=60)
    await bare.restart()
    assert (bare.state(STATE), bare.state("sensor.tank_learning")) == ("watching", "25")
    assert (bathroom.switches, bare.coordinator.problem.tanks) == ([], ())
    # Its expected use still takes up room under the fuse.
    assert min(bare.coordinator.problem.base_load_kw) > 0.35
    await bathroom.live_until(today("10:15", 1), minutes=60)
    assert bare.state("sensor.tank_learning") == "100"
    assert len(bare.coordinator.problem.tanks) == 1
    assert bare.number("sensor.tank_money_saved") == 0


async def test_on_advice_only_nothing_is_switched(bare):
    bathroom = await Bathroom(bare).set_up(control="advice")
    await bathroom.live_until(today("10:00"))
    assert (bare.state(STATE), bathroom.has_power, status(bare, "tank")) == (
        "wait",
        True,
        "watching",
    )


async def test_fahrenheit_is_read_and_shown(bare):
    bare.hass.config.units = US_CUSTOMARY_SYSTEM
    bathroom = await Bathroom(bare, Boiler(MODES)).set_up()
    await bathroom.live_until(today("10:00"))
    await bare.call("run_now", STATE, duration="02:00:00")
    bathroom.tank.draw(40)
    await bathroom.live_until(today("11:30"))
    view = await schedule(bare)
    assert (view["temperature"], view["temperature_unit"]) == (pytest.approx(158, abs=1), "°F")
    assert bare.attribute("sensor.tank_learning", "thermostat") == 158
    assert bare.coordinator.problem.tanks[0].capacity_kwh == pytest.approx(20.9, abs=0.3)


async def test_a_water_heater_without_an_off_mode_is_turned_off_and_on(bare):
    boiler = Boiler(ON_OFF | MODES, modes=("eco", "electric"))
    bathroom = await Bathroom(bare, boiler).set_up()
    await bathroom.live_until(today("10:00"))
    bathroom.tank.draw(40)
    full_at = bare.state("sensor.tank_last_full")
    await bathroom.live_until(today("11:00"))
    # It shows "eco" and takes no power, and yet is not taken to be full.
    assert (boiler.is_on, bare.state("sensor.tank_last_full")) == (False, full_at)
    await bare.call("select.select_option", "select.tank_control", option="advice")
    assert boiler.calls[-2:] == ["turn_off", "turn_on"]


async def test_a_tank_that_is_too_small_gets_a_plan_and_a_warning(bare):
    bathroom = await Bathroom(bare, litres=100).set_up(known=False, days_to_watch=2)
    bathroom.showers = {7: 100, 8: 50}
    await bathroom.live_until(today("10:00", 3), minutes=60)
    assert (await schedule(bare))["periods"]
    (warning,) = bare.attribute(PLAN_STATUS, "unmet")
    assert warning.startswith(
        "Tank: The tank is too small for what you may use in the hours from 0"
    )


async def test_a_fuse_with_no_room_for_it_is_named_and_it_heats_all_the_same(bare):
    bathroom = await Bathroom(bare).set_up()
    await bare.options("connection", {"import_limit_kw": 3})
    await bathroom.live_until(today("10:00"))
    assert "main fuse leaves too little room" in bare.attribute(PLAN_STATUS, "unmet")[0]
    bathroom.tank.draw(300)
    await bathroom.live_until(today("11:00"))
    assert bathroom.has_power


async def test_it_takes_its_turn_off_when_the_live_meter_shows_the_fuse_at_risk(bare):
    bathroom = await Bathroom(bare).set_up()
    bare.power(0, "sensor.grid")
    await bare.options("connection", {"import_limit_kw": 10, "live_meter": "sensor.grid"})
    bathroom.tank.draw(200)
    await bathroom.live_until(today("09:45"))
    assert bathroom.has_power
    bare.power(12_000, "sensor.grid")
    await bare.run_until(today("09:47"), MINUTE / 6)
    assert not bathroom.has_power


@pytest.mark.parametrize("metered", [True, False])
async def test_it_is_taken_out_of_the_base_load(recorder_mock, bare, metered):
    def heater(at):
        return 3.0 * (at.hour == 3)

    await record(bare.hass, "sensor.house", "W", lambda at: 0.4 + heater(at))
    await Bathroom(bare).set_up(metered=metered, known=False)
    await record(
        bare.hass, *((POWER, "W") if metered else ("sensor.tank_energy_used", "kWh")), heater
    )
    await bare.options("house", {"house_meter": "sensor.house"})
    assert set(bare.coordinator.data.outlook.base_load_kw) == {0.4}


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"temperature_sensor": None}, {"temperature_sensor": "temperature_needed"}),
        ({"temperature_sensor": POWER}, {"temperature_sensor": "not_a_temperature"}),
        ({"power_sensor": TEMPERATURE}, {"power_sensor": "not_a_power_sensor"}),
        ({"switch": HEATER}, {"switch": "cannot_turn_off"}),
        ({"name": "Second"}, {"base": "already_connected"}),
    ],
)
async def test_the_form_says_what_is_wrong(bare, change, error):
    await bare.set_up_on_sensor(NIGHT)
    await add_relay(bare.hass)
    await Boiler(MODES, modes=("eco", "electric")).set_up(bare.hass)
    Bathroom(bare).show()
    if "name" in change:
        await fill_in(bare, "tank", ANSWERS)
    answers = {key: value for key, value in (ANSWERS | change).items() if value}
    assert (await fill_in(bare, "tank", answers))["errors"] == error


async def test_new_litres_keep_the_connection_but_not_the_old_tank_s_figures(bare):
    await Bathroom(bare).set_up()
    assert bare.attribute("sensor.tank_learning", "thermostat") == 70
    before = bare.subentry("Tank").data["control"]["connection"]
    result = await fill_in(bare, "tank", ANSWERS, change="Tank")
    assert result["reason"] == "reconfigure_successful"
    assert bare.subentry("Tank").data["control"]["connection"] == before
    assert bare.attribute("sensor.tank_learning", "thermostat") is None


async def test_a_water_heater_is_offered_until_it_is_added(bare, hass_ws_client):
    async def found():
        await client.send_json_auto_id({"type": "wattwhen/found"})
        return [each["name"] for each in (await client.receive_json())["result"]["found"]]

    await bare.set_up_on_sensor(NIGHT)
    boiler = await Boiler(MODES).set_up(bare.hass)
    client = await hass_ws_client(bare.hass)
    assert await found() == ["Boiler"]
    Bathroom(bare, boiler).show()
    await fill_in(bare, "tank", {"name": "Tank", "switch": HEATER, "litres": 200})
    assert await found() == []


async def test_a_time_of_return_must_lie_ahead(bare):
    await Bathroom(bare).set_up()
    with pytest.raises(ServiceValidationError, match="in the future"):
        await bare.call(
            "datetime.set_value", "datetime.wattwhen_back_home", datetime=today("08:00")
        )


async def test_it_is_on_all_through_negative_prices_whatever_it_is_thought_to_hold(bare):
    bathroom = await Bathroom(bare).set_up(cheap((10, 12), price=-3))
    await bathroom.live_until(today("10:00"))
    assert bathroom.has_power
    assert dt_util.parse_datetime(bare.state("sensor.tank_next_change")) >= today("12:00")


async def test_a_water_heater_s_new_setting_is_known_at_once(bare):
    boiler = Boiler(MODES)
    bathroom = await Bathroom(bare, boiler).set_up()
    await bare.call("run_now", STATE)
    boiler._attr_target_temperature = 55
    bathroom.show()
    await bare.jump_to(today("09:02"))
    assert bare.attribute("sensor.tank_learning", "thermostat") == 55


async def test_it_rests_for_a_holiday_also_while_it_is_being_watched(bare):
    bathroom = await Bathroom(bare).set_up(known=False, days_to_watch=14)
    await bare.call("switch.turn_on", "switch.wattwhen_away")
    assert (bare.state(STATE), bathroom.has_power) == ("resting", False)
    await bare.call("switch.turn_off", "switch.wattwhen_away")
    assert bathroom.has_power
