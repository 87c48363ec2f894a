"""Skip, later, start now, not ready after all, undo and Away, each across a restart."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.devices.appliance.household import (
    DAYTIME,
    SAVED,
    act,
    add_pair,
    is_ready,
    mark,
    names,
    usual_day,
    view,
    wait,
    warning,
)
from tests.integration.devices.appliance.machines import ECO, run_cycle
from tests.integration.home import HOUR, MINUTE, ON_REQUEST, today

pytestmark = pytest.mark.prices.with_args(usual_day)
AWAY = "switch.wattwhen_away"


async def test_later_and_then_not_ready_skips_an_always_ready_run(home):
    due = home.events("run_due")
    await home.add_simple(schedule=DAYTIME | {"always_ready": True})
    await home.jump_to(today("13:00"))
    await home.request(earliest_start="14:00")
    await mark(home, position="off")
    await home.restart()
    await home.run_until(today("23:00"), 3 * HOUR)
    assert (len(due), is_ready(home), home.start()) == (1, False, today("13:00", days=1))
    await home.jump_to(home.start())
    assert len(due) == 2


@pytest.mark.parametrize("clock", ["09:30", "13:05"])
async def test_later_moves_a_load_whether_or_not_it_is_due(home, clock):
    await home.add_simple(schedule=ON_REQUEST | DAYTIME)
    await mark(home)
    await home.jump_to(today(clock))
    await act(home, "postpone_run", duration="01:30")
    await home.restart()
    assert home.run_state() == "scheduled"
    assert today("14:30") <= home.start() <= today("15:00")


async def test_later_leaves_an_empty_machine_empty(home):
    await home.add_simple(schedule=DAYTIME)
    await act(home, "postpone_run")
    await home.restart()
    assert not is_ready(home)
    assert today("14:00") <= home.start() <= today("15:00")


async def test_start_now_is_due_at_once_at_any_hour_and_teaches_nothing(home):
    due = home.events("run_due")
    await home.jump_to(today("23:40"))
    await home.add_simple(schedule=DAYTIME)
    await act(home, "start_now")
    await act(home, "start_now")
    await home.restart()
    assert (home.run_state(), len(due)) == ("due", 1)
    assert (await view(home))["cost"] == pytest.approx(1.2, abs=0.01)
    await home.press_started()
    assert (await view(home))["habit"]["runs"] == 0


@pytest.mark.parametrize(
    ("action", "running", "message"),
    [
        ("start_now", True, "already running"),
        ("postpone_run", False, "no run to postpone"),
        ("undo_start", False, "no start"),
    ],
)
async def test_what_makes_no_sense_says_why(home, action, running, message):
    await home.add_simple(schedule=ON_REQUEST)
    if running:
        await home.press_started()
    with pytest.raises(ServiceValidationError, match=message):
        await act(home, action)


async def test_one_early_start_is_no_habit_and_can_be_undone(home):
    await home.add_simple(schedule=DAYTIME, habits={})
    await mark(home)
    advised = home.start()
    await home.jump_to(advised - 149 * MINUTE)
    await home.press_started()
    habit = (await view(home))["habit"]
    assert (habit["runs"], habit["spread_minutes"], habit["usual_offset_minutes"]) == (1, 120, None)
    await home.restart()
    await act(home, "undo_start")
    assert (home.run_state(), is_ready(home), home.start()) == ("scheduled", True, advised)
    assert (await view(home))["habit"]["runs"] == 0


async def test_undoing_a_finished_run_takes_back_its_saving_and_its_drying(home):
    due = home.events("run_due")
    await add_pair(home, dryer={"always_ready": True})
    await home.request("washer", ready_by="14:00")
    await home.jump_to(home.start("washer"))
    await home.press_started("washer")
    await wait(home, 61)
    assert home.number(SAVED) > 2
    await act(home, "undo_start", "washer")
    await home.run_until(today("18:00"), 2 * HOUR)
    assert (home.number(SAVED), home.run_state("washer")) == (0, "due")
    assert names(due).count("Washer") == 1
    assert home.run_state("dryer") == "scheduled"


async def test_a_start_that_an_automation_will_report_is_not_assumed(home):
    started = home.events("run_started")
    await home.add_simple(schedule=ON_REQUEST)
    await act(home, "start_now")
    await act(home, "await_start")
    await wait(home, 45)
    assert (started, warning(home)) == ([], "not_started")


async def test_away_stops_advice_and_reminders_and_teaches_nothing(home):
    due = home.events("run_due")
    await home.add_simple(schedule=DAYTIME | {"always_ready": True})
    await home.add_simple("Washer", schedule=ON_REQUEST | DAYTIME)
    await home.request("washer", ready_by="18:00")
    await home.call("switch.turn_on", AWAY)
    await home.restart()
    assert (home.start(), home.start("washer"), warning(home, "washer")) == (None, None, "away")
    await home.jump_to(today("13:20"))
    await home.press_started()
    await home.jump_to(today("09:00", days=1))
    assert (due, (await view(home))["habit"]["runs"], home.number(SAVED)) == ([], 0, 0)
    await home.call("switch.turn_off", AWAY)
    assert (home.start(), home.start("washer")) == (today("13:00"), today("13:00"))


async def test_a_load_marked_after_the_advice_is_not_late_when_it_starts_at_once(home):
    await home.add_simple(schedule=DAYTIME, habits={})
    for minutes in (0, 25, 25):
        advised = home.start()
        await home.jump_to(advised + minutes * MINUTE)
        await mark(home)
        assert home.run_state() == "due"
        await act(home, "record_start")
        await home.jump_to(today("09:00", days=1))
    assert (await view(home))["habit"]["recent_offsets"] == [0, 0, 0]


async def test_a_start_by_the_machines_own_timer_teaches_nothing(home):
    home.hass.states.async_set("sensor.machine", "delayed")
    await home.add_simple(state_sensor="sensor.machine", schedule=DAYTIME)
    await home.jump_to(today("12:00"))
    home.hass.states.async_set("sensor.machine", "running")
    await home.settle()
    assert (home.run_state(), (await view(home))["habit"]["runs"]) == ("running", 0)


async def test_later_keeps_a_deadline_that_cannot_be_met(home):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(ready_by="09:30")
    await act(home, "postpone_run")
    assert (home.start(), warning(home)) == (today("10:15"), "too_late")


async def test_an_assumed_start_can_be_undone_or_corrected(home):
    started, finished = home.events("run_started"), home.events("run_finished")
    await home.add_simple(schedule=ON_REQUEST)
    await act(home, "start_now")
    await wait(home, 40)
    await wait(home, 60)
    await act(home, "record_start", at="09:10")
    assert (len(started), len(finished), home.run_state()) == (1, 1, "idle")
    await act(home, "undo_start")
    assert (is_ready(home), home.run_state()) == (True, "due")


async def test_a_run_that_is_undone_while_the_plug_draws_teaches_no_programme(home):
    home.power(0)
    await home.add_appliance(power_sensor="sensor.plug", schedule=ON_REQUEST)
    await run_cycle(home, ECO[:1], to_the_end=False)
    await act(home, "undo_start")
    await run_cycle(home, ECO[1:2])
    assert home.attribute("select.dishwasher_programme", "options") == ["usual"]


async def test_marking_a_load_takes_back_skips_of_later_days(home):
    await home.add_simple(schedule=DAYTIME | {"always_ready": True})
    for _ in range(2):
        await act(home, "cancel_run")
    await mark(home)
    await home.press_started()
    await wait(home, 61)
    assert home.start() == today("13:00", days=1)
