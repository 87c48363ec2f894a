"""A ready load is planned from now until its deadline, and always has an answer."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.translation import async_load_integrations

from tests.integration.devices.appliance.household import (
    ANY_HOUR,
    DAYTIME,
    act,
    is_ready,
    mark,
    usual_day,
    view,
    warning,
)
from tests.integration.home import HOUR, ON_REQUEST, today

pytestmark = pytest.mark.prices.with_args(usual_day)


async def test_a_load_marked_in_the_evening_gets_a_time_to_come_at_once(home):
    await home.add_appliance(schedule=DAYTIME)
    await home.jump_to(today("20:20"))
    await home.jump_to(today("20:30"))
    await home.jump_to(today("21:30"))
    await mark(home)
    assert today("11:00", days=1) <= home.start() <= today("14:00", days=1)
    assert (home.run_state(), warning(home)) == ("scheduled", None)


@pytest.mark.parametrize("standing", [False, True])
async def test_a_deadline_leaves_the_allowed_hours_by_as_little_as_it_can(home, standing):
    deadline = {"ready_by": "07:00"}
    await home.jump_to(today("21:30"))
    await home.add_appliance(schedule=DAYTIME | (deadline if standing else {}))
    await home.request(**{} if standing else deadline)
    assert home.start() == today("21:45")
    assert (await view(home))["warning"] == {
        "at": "2026-01-12T21:45:00+01:00",
        "key": "outside_hours",
        "message": "To be ready in time, it starts at 21:45 and runs outside its allowed hours.",
    }
    assert home.state("sensor.wattwhen_plan_status") == "partial"
    await home.jump_to(today("21:45"))
    assert home.run_state() == "due"


async def test_with_all_of_the_night_outside_its_hours_it_takes_the_cheapest(home):
    await home.jump_to(today("23:30"))
    await home.add_simple(schedule=DAYTIME)
    await home.request(ready_by="07:00")
    assert home.start() == today("03:00", days=1)


async def test_a_load_that_may_run_at_any_hour_is_planned_across_midnight(home):
    await home.jump_to(today("20:00"))
    await home.add_simple(schedule=ANY_HOUR)
    assert home.start() == today("03:00", days=1)
    await mark(home)
    assert home.start() == today("03:00", days=1)


@pytest.mark.parametrize(("kind", "start"), [("dishwasher", "03:00"), ("washer", "13:00")])
async def test_only_a_new_dishwasher_may_run_at_night(home, kind, start):
    await home.jump_to(today("20:00"))
    await home.add_simple(kind=kind, schedule=ON_REQUEST)
    await mark(home)
    assert home.start() == today(start, days=1)


async def test_an_older_dishwasher_keeps_its_hours_when_its_form_is_saved(home):
    await home.add_simple()
    entries, data = home.hass.config_entries, {"kind": "dishwasher"}
    entries.async_update_subentry(home.entry, home.subentry("Dishwasher"), data=data)
    await home.settle()
    await home.form("appliance", {"name": "Dishwasher"} | data, "Dishwasher")
    assert (await view(home))["allowed_hours"][0]["end"] == "2026-01-12T23:00:00+01:00"


async def test_the_longest_wait_can_be_shortened(home):
    await home.add_simple(schedule=ON_REQUEST | {"longest_wait_hours": 8})
    await mark(home)
    assert home.start() == today("13:00")


async def test_the_night_can_be_allowed_for_one_night(home):
    await home.jump_to(today("21:30"))
    await home.add_simple(schedule=ON_REQUEST | DAYTIME)
    await home.request(ready_by="07:00")
    await act(home, "allow_tonight")
    await home.restart()
    assert (home.start(), warning(home)) == (today("03:00", days=1), None)
    await home.jump_to(home.start())
    await home.press_started()
    await home.jump_to(today("21:30"))
    await mark(home)
    assert home.start() == today("13:00", days=1)


async def test_a_deadline_that_only_starting_now_can_meet_is_due_at_once(home):
    await home.add_simple()
    await home.request(ready_by="10:05")
    assert (home.run_state(), warning(home)) == ("due", None)


async def test_a_deadline_sooner_than_the_programme_is_told_the_earliest_finish(home):
    at_risk = home.events("deadline_at_risk")
    await home.add_simple()
    await home.request(ready_by="09:30")
    assert (home.run_state(), is_ready(home)) == ("due", True)
    assert (await view(home))["warning"]["message"].endswith("can be finished is 10:00.")
    assert [event.data["earliest_finish"][11:16] for event in at_risk] == ["10:00"]


@pytest.mark.parametrize(
    ("limits", "earliest"),
    [
        ({"ready_by": "2026-01-12 08:00"}, "10:01"),
        ({"ready_by": "2026-01-12 11:00", "earliest_start": "2026-01-12 12:00"}, "13:00"),
    ],
)
async def test_an_impossible_deadline_is_refused_and_the_load_is_ready(home, limits, earliest):
    await home.add_simple(schedule=ON_REQUEST | DAYTIME)
    with pytest.raises(ServiceValidationError, match=f"finished by {earliest} at the earliest"):
        await home.request(**limits)
    assert (is_ready(home), home.start()) == (True, today("13:00"))


async def test_a_warning_is_in_the_homes_language(home):
    await home.add_simple()
    await home.hass.config.async_update(language="sv")
    await async_load_integrations(home.hass, {"wattwhen"})
    await home.request(ready_by="09:30")
    assert (await view(home))["warning"]["message"].startswith("Den hinner inte bli klar i tid.")


async def test_with_no_prices_a_load_says_so_and_still_meets_its_deadline(home, monkeypatch):
    await home.add_simple(schedule=ON_REQUEST)
    monkeypatch.setattr(home.coordinator.sources, "outlook", lambda slots: None)
    await home.request(ready_by="12:00")
    assert (home.start(), warning(home)) == (None, "no_plan")
    await home.jump_to(today("10:44"))
    assert home.run_state() == "idle"
    await home.jump_to(today("10:46"))
    assert home.run_state() == "due"


async def test_a_load_that_cannot_have_a_time_says_why(home):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(earliest_start="2026-01-16 08:00")
    assert (home.start(), warning(home)) == (None, "too_far")
    await mark(home, position="off")
    await home.options("planning", {"appliance_limit_kw": 0.5})
    await home.request(ready_by="09:30")
    assert (home.run_state(), warning(home)) == ("idle", "no_room")


async def test_a_load_with_a_deadline_stays_due_while_it_is_wanted_and_then_keeps_its_mark(home):
    due = home.events("run_due")
    home.power(0)
    await home.add_simple(power_sensor="sensor.plug", schedule=ON_REQUEST)
    await home.request(ready_by="18:00")
    await home.jump_to(today("13:00"))
    await home.jump_to(today("19:00"))
    assert home.run_state() == "due"
    await home.jump_to(today("00:05", days=1))
    await home.jump_to(home.start())
    assert (is_ready(home), warning(home), len(due)) == (True, "not_started", 1)
    await mark(home)
    assert len(due) == 2


async def test_appliances_on_one_circuit_take_turns_and_both_meet_their_deadline(home):
    dishwasher = await home.add_simple(schedule=ON_REQUEST)
    await home.add_simple("Washer", schedule=ON_REQUEST | {"not_with": [dishwasher]})
    await home.request(ready_by="16:00")
    await home.request("washer", ready_by="16:00")
    assert abs(home.start() - home.start("washer")) >= HOUR
    assert max(home.start(), home.start("washer")) <= today("15:00")
    await home.press_started()
    await act(home, "start_now", "washer")
    assert (home.run_state("washer"), home.start("washer")) == ("scheduled", today("10:15"))
    await home.jump_to(today("10:01"))
    assert home.run_state("washer") == "due"


async def test_a_shared_circuit_can_be_undone_from_either_form(home):
    dishwasher = await home.add_simple()
    await home.add_simple("Washer", schedule={"not_with": [dishwasher]})
    answers = {"name": "Dishwasher", "kind": "dishwasher", "schedule": {"not_with": []}}
    await home.form("appliance", answers, "Dishwasher")
    assert home.subentry("Washer").data["schedule"]["not_with"] == []


async def test_the_form_has_no_default_kind(home):
    assert (await home.form("appliance", {"name": "Washer"}))["errors"] == {"kind": "no_kind"}


async def test_a_due_load_is_not_due_again_for_the_same_or_a_tighter_deadline(home):
    due = home.events("run_due")
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(earliest_start="08:00", ready_by="18:00")
    await home.jump_to(today("13:00"))
    await home.request(earliest_start="08:00", ready_by="18:00")
    await home.request(ready_by="14:05")
    assert (home.run_state(), len(due)) == ("due", 1)
    assert (await view(home))["ready_by"] == "2026-01-12T14:05:00+01:00"
