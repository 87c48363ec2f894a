"""A pool pump that needs some hours a day."""

from unittest.mock import patch

import pytest
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.integration.home import HOUR, MINUTE, cheap, today

from .bathroom import RELAY, add_relay, fill_in

STATE, HOURS = "sensor.pump_planned_state", "sensor.pump_hours_today"
PUMP = {"name": "Pump", "switch": RELAY, "hours_per_day": 2}
NOON = cheap((11, 13), price=0.5)


async def add_pump(home, prices=NOON, control="automatic", **answers):
    """Returns what lists the relay's changes, as (local time, state)."""
    home.prices(prices, days=4)
    await home.set_up(price_sensor="sensor.prices")
    await add_relay(home.hass, on=False)
    events = async_capture_events(home.hass, "state_changed")
    result = await fill_in(home, "daily_hours", PUMP | answers, control)
    assert result["type"] == "create_entry", result
    return lambda: [
        (f"{dt_util.as_local(each.time_fired):%H:%M}", each.data["new_state"].state)
        for each in events
        if each.data["entity_id"] == RELAY
    ]


async def periods(home):
    view = (await home.ask("get_schedule", entity_id=STATE))[STATE]
    times = ((each["start"], each["end"]) for each in view["periods"])
    return [tuple(map(dt_util.parse_datetime, each)) for each in times]


async def test_it_runs_in_the_cheapest_hours_and_saves_against_the_day_s_mean_price(bare):
    changes = await add_pump(bare, kw=2)
    assert dt_util.parse_datetime(bare.state("sensor.pump_next_change")) == today("11:00")
    assert bare.attribute("calendar.wattwhen", "message") == "Pump: Run"
    await bare.run_until(today("14:00"), 30 * MINUTE)
    assert changes() == [("11:00", "on"), ("13:00", "off")]
    assert (bare.number(HOURS), bare.state(STATE)) == (2, "pause")
    assert bare.number("sensor.pump_energy_used") == pytest.approx(4, abs=0.01)
    await bare.jump_to(today("00:15", 1))
    assert bare.number(HOURS) == 0
    assert bare.number("sensor.pump_money_saved") == pytest.approx(4 * (1.8 - 0.5), abs=0.02)


async def test_what_has_run_today_counts_after_a_restart(bare):
    await add_pump(bare, cheap((11, 12), (15, 18), price=0.5), stays_on=False)
    await bare.call("run_now", STATE)
    await bare.run_until(today("10:30"), 30 * MINUTE)
    await bare.restart(back_at=today("14:00"))
    assert bare.number(HOURS) == pytest.approx(1, abs=0.02)
    start, end = (await periods(bare))[0]
    assert (end - start, today("15:00") <= start <= today("17:00")) == (HOUR, True)


async def test_so_does_what_ran_before_it_was_added(recorder_mock, bare):
    await add_relay(bare.hass)
    await bare.jump_to(today("10:00"))
    await bare.call("input_boolean.turn_off", RELAY)
    await async_wait_recording_done(bare.hass)
    await bare.jump_to(today("10:30"))
    await add_pump(bare)
    assert bare.number(HOURS) == pytest.approx(1, abs=0.02)
    start, end = (await periods(bare))[0]
    assert end - start == HOUR


async def test_a_recorder_that_missed_its_stop_does_not_cost_it_the_day(recorder_mock, bare):
    await add_pump(bare, cheap((15, 17), price=0.5))
    # The recorder goes by the time of each change, so this one seems to come last.
    began = dt_util.utcnow()
    bare.hass.states.async_set(RELAY, "on", timestamp=began.timestamp() + 1)
    bare.hass.states.async_set(RELAY, "off", timestamp=began.timestamp())
    await bare.jump_to(today("13:00"))
    await async_wait_recording_done(bare.hass)
    await bare.restart(back_at=today("13:05"))
    assert bare.number(HOURS) < 0.1
    assert (await periods(bare))[0][1] <= today("17:00")


async def test_the_longest_pause_holds_across_midnight(bare):
    early, late = today("11:00"), today("22:00", 1)

    def prices(at):
        return 2 if early <= at < late else 0.5

    changes = await add_pump(bare, prices, stays_on=False, schedule={"longest_pause_hours": 20})
    await bare.run_until(today("12:00"), HOUR)
    await bare.restart()
    await bare.run_until(today("15:00"), HOUR)
    assert changes() == [("09:00", "on"), ("11:00", "off")]
    assert (await periods(bare))[0][0] <= today("07:00", 1)


async def test_it_keeps_to_its_allowed_hours_and_says_when_they_are_too_few(bare):
    await add_pump(bare, schedule={"allowed_from": "22:00", "allowed_until": "01:00"})
    assert (await periods(bare))[0][0] == today("22:00")
    await bare.call("select.select_option", "select.pump_control", option="advice")
    await bare.call("input_boolean.turn_off", RELAY)
    await bare.jump_to(today("23:00"))
    (warning,) = bare.attribute("sensor.wattwhen_plan_status", "unmet")
    assert warning.startswith("Pump: It cannot get all its hours")


@pytest.mark.parametrize(("stays_on", "left"), [(True, "on"), (False, "off")])
@pytest.mark.parametrize("at", ["10:00", "11:30"])
async def test_it_is_handed_back_as_the_household_chose(bare, stays_on, left, at):
    await add_pump(bare, stays_on=stays_on)
    await bare.jump_to(today(at))
    await bare.call("select.select_option", "select.pump_control", option="advice")
    assert bare.state(RELAY) == left


async def test_run_now_can_be_taken_back(bare):
    changes = await add_pump(bare)
    await bare.call("switch.turn_on", "switch.pump_run_now")
    await bare.jump_to(today("09:20"))
    await bare.call("back_to_plan", STATE)
    assert changes() == [("09:00", "on"), ("09:20", "off")]
    assert bare.state("switch.pump_run_now") == "off"


async def test_its_power_is_measured(bare):
    bare.power(750)
    await add_pump(bare, power_sensor="sensor.plug")
    await bare.run_until(today("11:30"), 30 * MINUTE)
    assert bare.coordinator.problem.daily_loads[0].kw == pytest.approx(0.75, abs=0.01)


async def test_a_device_that_is_simply_left_on_saves_nothing(bare):
    await add_pump(bare, control="advice")
    await bare.call("input_boolean.turn_on", RELAY)
    await bare.run_until(today("00:30", 1), 4 * HOUR)
    assert bare.number("sensor.pump_money_saved") == 0


@pytest.mark.parametrize(
    ("schedule", "error", "detail"),
    [
        ({"allowed_from": "23:00", "allowed_until": "00:30"}, "too_few_allowed", "1.5"),
        ({"longest_pause_hours": 8}, "pause_too_short", "11"),
        ({"allowed_from": "18:00", "longest_pause_hours": 12}, "pause_too_short", "18"),
    ],
)
async def test_the_form_refuses_what_no_day_could_hold(bare, schedule, error, detail):
    await bare.set_up_on_sensor(NOON)
    result = await fill_in(bare, "daily_hours", PUMP | {"schedule": schedule})
    assert list(result["errors"].values()) == [error]
    assert result["description_placeholders"]["detail"] == detail


async def test_a_new_device_s_first_pause_does_not_slide(bare):
    schedule = {"longest_pause_hours": 12}
    await add_pump(bare, cheap((22, 24), price=0.5), "advice", schedule=schedule)
    await bare.jump_to(today("15:00"))
    assert (await periods(bare))[0][0] <= today("21:00")


@pytest.mark.parametrize(
    ("schedule", "off"), [({}, "00:00"), ({"allowed_until": "20:00"}, "20:00")]
)
async def test_switching_it_on_by_hand_ends_with_its_hours_or_the_day(bare, schedule, off):
    changes = await add_pump(bare, schedule=schedule)
    await bare.run_until(today("14:00"), HOUR)
    await bare.call("input_boolean.turn_on", RELAY)
    await bare.run_until(today("15:30"))
    await bare.run_until(today("01:00", 1), HOUR)
    assert changes()[2:] == [("14:00", "on"), (off, "off")]


async def test_a_restart_neither_cuts_a_pump_s_run_nor_starts_one(bare):
    changes = await add_pump(bare)
    await bare.restart()
    await bare.run_until(today("11:30"), 30 * MINUTE)
    await bare.restart(back_at=today("11:35"))
    await bare.run_until(today("13:30"), 30 * MINUTE)
    assert changes() == [("11:00", "on"), ("13:00", "off")]


@pytest.mark.parametrize(("asked", "left"), [("restart", "on"), ("stop", "off"), (None, "off")])
async def test_a_shutdown_does_not_leave_a_pump_running(bare, asked, left):
    changes = await add_pump(bare)
    await bare.jump_to(today("11:00"))
    if asked:
        async_mock_service(bare.hass, "homeassistant", asked)
        await bare.call(f"homeassistant.{asked}")
    await bare.hass.async_stop()
    assert (changes()[0], changes()[-1]) == (("11:00", "on"), ("11:00", left))


async def test_one_that_is_added_late_in_the_day_gets_half_of_what_is_left(bare):
    await bare.jump_to(today("20:00"))
    await add_pump(bare, cheap((22, 24), price=0.5), hours_per_day=8)
    assert (await periods(bare))[0][0] == today("22:00")
    assert bare.state("sensor.wattwhen_plan_status") == "ok"


async def test_with_no_plan_for_days_it_repeats_its_last_planned_day(bare):
    changes = await add_pump(bare)
    with patch("custom_components.wattwhen.planning.rounds.solve", side_effect=RuntimeError):
        for days in (0, 1, 1, 1):
            for hour, later in (("11:00", days), ("13:00", 0)):
                await bare.jump_to(today(hour, later))
    assert changes() == [("11:00", "on"), ("13:00", "off")] * 4
