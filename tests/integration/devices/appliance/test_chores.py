"""Washer and dryer as one chore, and what such a chore costs and saves."""

import pytest
from homeassistant.util import dt as dt_util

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
from tests.integration.home import HOUR, MINUTE, ON_REQUEST, cheap, local, today

pytestmark = pytest.mark.prices.with_args(usual_day)


async def test_an_always_ready_dryer_is_due_only_after_a_wash(home):
    due = home.events("run_due")
    every_day = {"weekdays": ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]}
    saturdays = {"weekdays": ["sat"], "always_ready": True}
    await add_pair(home, saturdays, every_day | {"always_ready": True})
    for day in ("12", "13", "14"):
        await home.jump_to(local(f"2026-01-{day} 13:00"))
        assert home.run_state("dryer") == "idle"
    await home.jump_to(local("2026-01-17 08:00"))
    await home.jump_to(home.start("washer"))
    await home.press_started("washer")
    await wait(home, 61)
    await home.jump_to(home.start("dryer"))
    assert names(due) == ["Washer", "Dryer"]


@pytest.mark.parametrize("order", [("washer", "dryer"), ("dryer", "washer")])
async def test_the_pair_is_planned_together_whichever_is_marked_first(home, order):
    await home.jump_to(today("21:20"))
    await add_pair(home, dryer={"longest_gap_minutes": 30})
    for name in order:
        await mark(home, name)
    assert today("11:00", days=1) <= home.start("washer") <= today("14:00", days=1)
    assert HOUR <= home.start("dryer") - home.start("washer") <= 90 * MINUTE


@pytest.mark.parametrize("order", [("washer", "dryer"), ("dryer", "washer")])
async def test_a_finished_wash_is_dried_first_whichever_is_marked_first(home, order):
    await add_pair(home, dryer={"longest_gap_minutes": 60})
    await home.press_started("washer")
    await home.jump_to(today("10:05"))
    for name in order:
        await mark(home, name)
    assert home.start("dryer") == today("11:00")


async def test_the_dryers_deadline_brings_the_wash_forward(home):
    await add_pair(home)
    await mark(home, "washer")
    await home.request("dryer", ready_by="12:00")
    assert (home.start("washer"), home.start("dryer")) == (today("10:00"), today("11:00"))
    await home.request("dryer", ready_by="11:05")
    assert (home.run_state("washer"), warning(home, "dryer")) == ("due", None)


async def test_three_loads_each_get_a_time_at_once_and_none_lies_wet(home):
    due = home.events("run_due")
    await add_pair(home, dryer={"always_ready": True, "longest_gap_minutes": 60})
    await home.request("washer", loads=3, ready_by="20:00")
    washer, dryer = await view(home, "washer"), await view(home, "dryer")
    washes, dryings = (
        [dt_util.parse_datetime(start) for start in (each["start"], *each["later_starts"])]
        for each in (washer, dryer)
    )
    assert len(washes) == 3
    assert all(HOUR <= dry - wash <= 2 * HOUR for wash, dry in zip(washes, dryings, strict=True))
    await home.jump_to(washes[0])
    await home.press_started("washer")
    assert (is_ready(home, "washer"), len((await view(home, "washer"))["later_starts"])) == (
        False,
        1,
    )
    await wait(home, 61)
    await home.jump_to(home.start("dryer"))
    await home.run_until(today("19:00"), 3 * HOUR)
    assert names(due) == ["Washer", "Dryer"]


async def test_a_load_marked_during_a_run_gets_its_time_at_once(home):
    await home.add_simple(schedule=ON_REQUEST | DAYTIME)
    await home.press_started()
    await mark(home)
    assert (home.run_state(), home.start()) == ("running", today("13:00"))


async def test_an_evening_wash_that_must_lie_overnight_says_so(home):
    await add_pair(home)
    await home.jump_to(today("21:30"))
    await home.press_started("washer")
    await mark(home, "dryer")
    assert (home.start("dryer"), warning(home, "dryer")) == (today("07:00", days=1), "long_wait")


async def test_a_dryer_whose_wash_is_called_off_waits_and_says_so(home):
    due = home.events("run_due")
    await add_pair(home)
    await mark(home, "washer")
    await mark(home, "dryer")
    await act(home, "cancel_run", "washer")
    await home.jump_to(today("15:00"))
    assert (due, home.start("dryer"), warning(home, "dryer")) == ([], None, "waiting_for_wash")
    await act(home, "start_now", "dryer")
    assert names(due) == ["Dryer"]


@pytest.mark.parametrize("how", ["skipped", "started before the washer was seen to end"])
async def test_a_wash_that_is_dealt_with_gives_the_dryer_no_run(home, how):
    due = home.events("run_due")
    await add_pair(home, dryer={"always_ready": True})
    await home.press_started("washer")
    await wait(home, 50)
    await act(home, "cancel_run" if how == "skipped" else "record_start", "dryer")
    await home.run_until(today("16:00"), HOUR)
    assert (due, home.run_state("dryer")) == ([], "idle")


@pytest.mark.prices.with_args(cheap((10, 24), price=1, otherwise=3))
async def test_a_pair_that_runs_at_once_back_to_back_saves_nothing(home):
    await add_pair(home)
    await mark(home, "washer")
    await mark(home, "dryer")
    assert (await view(home, "dryer"))["saving"] == 0
    await home.press_started("washer")
    await home.jump_to(today("10:01"))
    await home.press_started("dryer")
    await home.jump_to(today("11:30"))
    assert home.number(SAVED) == pytest.approx(0, abs=0.01)


async def test_with_a_battery_a_tighter_deadline_never_saves_more(home):
    await home.jump_to(today("06:00", days=1))
    await home.add_battery(level=90, wear_cost=0)
    await home.add_simple(schedule=ON_REQUEST)
    seen = []
    for limits in ({"ready_by": "16:00"}, {"ready_by": "08:00", "earliest_start": "07:00"}):
        await home.request(**limits)
        seen.append(await view(home))
    loose, tight = seen
    # The battery serves it, and is refilled at the day's low price.
    assert tight["start"].endswith("07:00:00+01:00")
    assert loose["cost"] <= tight["cost"] < 1
    assert tight["saving"] <= loose["saving"] + 1e-4


def cheaper_tomorrow(moment):
    return usual_day(moment) / (1 if moment < local("2026-01-13 07:00") else 4)


async def test_announced_loads_and_a_postponed_dryer_keep_to_the_day(bare):
    await bare.set_up_on_sensor(usual_day)
    await add_pair(bare)
    await bare.request("washer", loads=2)
    await mark(bare, "dryer")
    bare.prices(cheaper_tomorrow)
    await act(bare, "postpone_run", "dryer")
    assert bare.start("washer") < bare.start("dryer") < today("23:00")
    await bare.press_started("washer")
    assert bare.start("washer") < today("23:00")
    await mark(bare, "washer")
    assert bare.start("washer") < today("23:00")


@pytest.mark.prices.with_args(
    lambda at: cheap((13, 14), price=0.1, otherwise=cheap((12, 13), price=0.2)(at))(at)
)
async def test_an_empty_dryer_does_not_make_the_wash_dearer(home):
    await add_pair(home, dryer={"weekdays": ["mon"]})
    await mark(home, "washer")
    await home.settle()
    assert home.start("washer") == today("13:00")
    assert today("14:00") <= home.start("dryer") <= today("17:00")


async def test_a_dryer_that_must_run_at_night_follows_its_wash_at_once(home):
    await home.jump_to(today("21:50"))
    await add_pair(home)
    await mark(home, "washer")
    await home.request("dryer", ready_by="07:00")
    assert (home.start("washer"), home.start("dryer")) == (today("22:00"), today("23:00"))


@pytest.mark.prices.with_args(cheap((13, 24), price=1, otherwise=3))
async def test_a_dryer_that_is_loaded_after_a_late_wash_shares_its_saving(home):
    await add_pair(home)
    await mark(home, "washer")
    await home.jump_to(today("13:00"))
    await home.press_started("washer")
    await home.jump_to(today("14:15"))
    await mark(home, "dryer")
    await home.press_started("dryer")
    await home.jump_to(today("15:30"))
    assert home.number("sensor.dryer_money_saved") == pytest.approx(3 - 1, abs=0.01)
