"""When a run is advised, falls due and starts, and when its advice may move."""

from datetime import timedelta

import pytest
from homeassistant.util import dt as dt_util

from tests.integration.devices.appliance.household import DAYTIME
from tests.integration.home import HOUR, MINUTE, ON_REQUEST, ONE_HOUR, PUNCTUAL, cheap, local, today

READY = "switch.dishwasher_load_is_ready"


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_an_empty_machine_has_advice_but_never_falls_due(home):
    due = home.events("run_due")
    await home.add_simple()
    assert home.start() == today("12:00")
    await home.run_until(today("23:30"), HOUR)
    assert not due
    assert home.start() == today("12:00", days=1)


async def test_on_request_only_reserves_no_energy(home):
    await home.add_simple(schedule=ON_REQUEST)
    assert home.run_state() == "idle"
    assert home.start() is None
    assert home.coordinator.data.plan.appliances == ()
    await home.call("switch.turn_on", READY)
    assert home.run_state() == "scheduled"
    await home.call("switch.turn_off", READY)
    assert home.run_state() == "idle"


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_a_load_that_gets_ready_while_the_advice_stands_falls_due_then(home):
    due = home.events("run_due")
    await home.add_simple()
    await home.jump_to(today("12:10"))
    await home.call("switch.turn_on", READY)
    await home.call("switch.turn_on", READY)
    assert home.run_state() == "due"
    assert [event.data["start"] for event in due] == ["2026-01-12T12:00:00+01:00"]
    assert due[0].data["entity_id"] == "sensor.dishwasher_run_state"


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_a_running_machine_is_fixed_load_and_not_planned_again(home):
    await home.add_simple()
    await home.press_started()
    await home.jump_to(today("09:30"))
    (run,) = (await home.ask("get_plan"))["appliances"]
    assert (run["state"], run["start"][:16]) == ("running", "2026-01-12T09:00")
    assert sum(home.coordinator.data.plan.appliances[0].energy_kwh) == pytest.approx(0.5, abs=0.01)
    await home.jump_to(today("10:01"))
    assert home.start() == today("12:00", days=1)


def two_dips(first, second):
    return lambda moment: min(
        cheap((11, 12), price=first)(moment), cheap((15, 16), price=second)(moment)
    )


@pytest.mark.parametrize(("other", "start"), [(0.49, "11:00"), (0.1, "15:00")])
async def test_a_start_moves_only_for_a_clear_saving(bare, other, start):
    await bare.set_up_on_sensor(two_dips(0.5, 0.51))
    await bare.add_simple()
    assert bare.start() == today("11:00")
    bare.prices(two_dips(0.5, other))
    await bare.run_until(today("10:00"))
    assert bare.start() == today(start)


async def test_a_start_does_not_move_in_its_last_quarter(bare):
    await bare.set_up_on_sensor(two_dips(0.5, 0.6))
    await bare.add_simple()
    await bare.jump_to(today("10:46"))
    written = bare.hass.states.get("sensor.dishwasher_recommended_start").last_updated
    bare.prices(two_dips(0.5, -5))
    await bare.run_until(today("11:05"), MINUTE)
    assert bare.start() == today("11:00")
    assert bare.hass.states.get("sensor.dishwasher_recommended_start").last_updated == written


def cheaper_tomorrow(moment):
    return cheap((17, 18), price=1)(moment) if moment < local("2026-01-13 00:00") else 0.01


@pytest.mark.prices.with_args(cheaper_tomorrow)
@pytest.mark.parametrize("weekdays", [["mon", "tue"], []])
async def test_todays_run_stays_today_when_tomorrow_turns_out_cheaper(home, weekdays):
    hours = {"allowed_from": "8:00", "allowed_until": "20:00", "weekdays": weekdays}
    await home.add_simple(schedule=hours)
    await home.request()
    await home.run_until(today("15:00"), HOUR)
    assert home.coordinator.data.outlook.known_until > today("12:00", days=1)
    assert home.start() == today("17:00")


@pytest.mark.prices.with_args(cheap((23.5, 24), (0, 0.5)))
async def test_allowed_hours_cross_midnight(home):
    await home.add_simple(schedule={"allowed_from": "22:00", "allowed_until": "07:00"})
    assert home.start() == today("23:30")


@pytest.mark.prices.with_args(cheap((12, 13), (15, 16)))
async def test_a_start_that_nothing_reports_is_assumed_and_not_due_again(home):
    due, finished = home.events("run_due"), home.events("run_finished")
    await home.add_simple(schedule={"always_ready": True})
    await home.run_until(today("23:00"))
    assert len(due) == len(finished) == 1
    assert home.attribute("sensor.dishwasher_start_spread", "runs") == 0


@pytest.mark.prices.with_args(two_dips(0.1, 0.2))
async def test_an_ignored_run_is_advised_anew_and_due_only_if_asked_again(home):
    due = home.events("run_due")
    home.power(0)
    await home.add_simple(power_sensor="sensor.plug")
    await home.request()
    await home.run_until(today("11:45"))
    assert (home.run_state(), home.state(READY)) == ("scheduled", "on")
    assert home.start() == today("15:00")
    await home.run_until(today("15:10"))
    assert len(due) == 1
    await home.request()
    assert len(due) == 2
    await home.call("record_start", "sensor.dishwasher_run_state", at="14:50")
    # Measured from the first advice, or it would look punctual.
    assert (await home.ask("get_plan"))["appliances"][0]["habit"]["recent_offsets"] == [230]


@pytest.mark.prices.with_args(cheap((20, 21)))
@pytest.mark.parametrize(
    ("down", "back", "due_at"),
    [("16:08", "16:10", "20:00"), ("19:58", "20:06", "20:06"), ("20:02", "20:04", "20:00")],
)
async def test_a_restart_neither_loses_nor_repeats_the_due_event(home, down, back, due_at):
    due = home.events("run_due")
    await home.add_simple()
    await home.request()
    await home.run_until(today(down), HOUR)
    await home.restart(back_at=today(back))
    assert home.start() == today("20:00")
    await home.run_until(today("22:00"), HOUR)
    assert [event.time_fired.replace(second=0, microsecond=0) for event in due] == [today(due_at)]


@pytest.mark.prices.with_args(cheap((22, 23)))
async def test_a_restart_past_the_allowed_hours_waits_for_the_next_ones(home):
    due = home.events("run_due")
    await home.add_simple(schedule=DAYTIME, habits={"spread_minutes": 120})
    await home.request()
    await home.jump_to(home.start() - 5 * MINUTE)
    await home.restart(back_at=today("23:10"))
    await home.run_until(today("06:45", days=1), HOUR)
    assert not due
    assert home.state(READY) == "on"
    await home.jump_to(home.start())
    assert len(due) == 1


async def test_a_deadline_that_cannot_be_met_is_named_and_the_rest_is_planned(home):
    at_risk = home.events("deadline_at_risk")
    await home.add_simple()
    await home.add_simple("Washer")
    await home.request(ready_by="09:30")
    assert home.run_state() == "due"
    assert home.start("washer") is not None
    assert home.state("sensor.wattwhen_plan_status") == "partial"
    assert home.attribute("sensor.wattwhen_plan_status", "unmet")[0].startswith("Dishwasher: ")
    assert [event.data["ready_by"] for event in at_risk] == ["2026-01-12T09:30:00+01:00"]


async def test_hours_shorter_than_the_programme_are_named(home):
    await home.add_simple(schedule={"allowed_from": "10:00", "allowed_until": "10:30"})
    assert home.start() == today("10:00")
    assert [each["cause"] for each in (await home.ask("get_plan"))["unmet"]] == ["window"]


def ever_cheaper(moment):
    return 3 - dt_util.as_local(moment).hour / 10 - moment.minute / 600


@pytest.mark.prices.with_args(ever_cheaper)
async def test_a_deadline_leaves_room_for_the_usual_lateness(home):
    await home.add_simple(schedule={"ready_by": "18:00"})
    assert home.start() == today("17:00")
    for _ in range(10):
        await home.jump_to(home.start())
        await home.jump_to(home.start() + 29 * MINUTE)
        await home.press_started()
        await home.jump_to(today("09:00", days=1))
    assert home.start() == today("16:30")


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_punctual_starts_bring_the_spread_to_zero_and_it_can_be_reset(home):
    await home.add_simple(habits={})
    for _ in range(10):
        await home.jump_to(home.start())
        await home.call("record_start", "sensor.dishwasher_run_state")
        await home.jump_to(today("09:00", days=1))
    assert home.number("sensor.dishwasher_start_spread") == 0
    await home.call("reset_learning", "sensor.dishwasher_start_spread")
    assert home.number("sensor.dishwasher_start_spread") == 120


@pytest.mark.prices.with_args(cheap((20, 21)))
async def test_a_start_more_than_four_hours_off_teaches_nothing(home):
    await home.add_simple(habits={})
    await home.press_started()
    assert home.number("sensor.dishwasher_start_spread") == 120
    assert home.attribute("sensor.dishwasher_start_spread", "runs") == 0


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_cancelling_skips_to_the_next_chosen_weekday(home):
    await home.add_simple(schedule={"weekdays": ["mon", "thu"]})
    await home.call("cancel_run", "sensor.dishwasher_run_state")
    assert home.run_state() == "idle"
    await home.jump_to(today("15:00", days=2))
    assert home.start() == today("12:00", days=1)


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_changed_weekdays_replace_the_planned_run(home):
    await home.add_simple()
    answers = {
        "name": "Dishwasher",
        "kind": "dishwasher",
        "habits": PUNCTUAL,
        "programme": ONE_HOUR,
    }
    await home.form("appliance", answers | {"schedule": {"weekdays": ["tue"]}}, "Dishwasher")
    assert home.start() == today("12:00", days=1)


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_turning_an_always_ready_load_off_skips_one_run(home):
    due = home.events("run_due")
    await home.add_simple(schedule={"always_ready": True})
    await home.call("switch.turn_off", READY)
    await home.run_until(today("12:30", days=1), HOUR)
    assert [event.data["start"] for event in due] == ["2026-01-13T12:00:00+01:00"]


@pytest.mark.prices.with_args(cheap((9, 11)))
async def test_a_second_load_is_planned_once_the_first_has_finished(home):
    await home.add_simple()
    await home.press_started()
    await home.request()
    await home.run_until(today("10:05"), 5 * MINUTE)
    assert home.state(READY) == "on"
    assert home.start() == today("10:15")


@pytest.mark.prices.with_args(cheap((2, 3)))
@pytest.mark.parametrize("eve", ["2026-03-28", "2026-10-24"])
async def test_a_night_run_falls_due_once_when_the_clocks_change(home, eve):
    due = home.events("run_due")
    await home.jump_to(local(f"{eve} 20:00"))
    night = {"allowed_from": "22:00", "allowed_until": "06:00", "always_ready": True}
    await home.add_simple(schedule=night)
    start = home.start()
    await home.run_until(dt_util.utcnow() + timedelta(hours=14), 30 * MINUTE)
    assert [dt_util.parse_datetime(event.data["start"]) for event in due] == [start]


@pytest.mark.prices.with_args(cheap((12, 12.5), (13, 13.5)))
async def test_a_flexible_run_tells_its_phase_and_power(home):
    phases = [
        {"name": "Heat", "minutes": 30, "energy_kwh": 1, "min_kw": 2},
        {"name": "Rinse", "minutes": 30, "energy_kwh": 0.5, "min_kw": 1, "max_pause_minutes": 60},
    ]
    await home.add_simple(programme={"phases": phases})
    await home.request()
    seen = []
    for clock in ("11:45", "12:00", "12:30", "13:00", "13:31"):
        await home.jump_to(today(clock))
        seen.append(
            (
                home.state("sensor.dishwasher_planned_phase"),
                home.number("sensor.dishwasher_planned_power"),
            )
        )
    assert seen == [("off", 0), ("Heat", 2), ("pause", 0), ("Rinse", 1), ("off", 0)]


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_asking_again_for_a_run_that_is_due_changes_nothing(home):
    due = home.events("run_due")
    await home.add_simple()
    await home.request()
    await home.jump_to(today("12:00"))
    await home.request()
    await home.run_until(today("14:00"))
    assert len(due) == 1


@pytest.mark.parametrize("word_of_the_second", ["button", "none"])
async def test_a_second_load_during_the_first(home, word_of_the_second):
    started, at_risk = home.events("run_started"), home.events("deadline_at_risk")
    await home.add_simple(schedule=ON_REQUEST)
    await home.press_started()
    await home.jump_to(today("09:40"))
    await home.request(ready_by="10:50")
    if word_of_the_second == "button":
        await home.press_started()
    expected = (2, "off") if word_of_the_second == "button" else (1, "on")
    assert (len(started), home.state(READY)) == expected
    assert len(at_risk) == 1


@pytest.mark.prices.with_args(lambda at: cheap((12, 13))(at) + (at < local("2026-01-13 00:00")))
@pytest.mark.parametrize(("ready_by", "latest"), [({"ready_by": "16:00"}, "15:00"), ({}, "22:00")])
async def test_later_keeps_the_deadline_and_the_day(home, ready_by, latest):
    await home.add_simple(schedule=DAYTIME | {"always_ready": True, **ready_by})
    await home.jump_to(today("12:00"))
    await home.request(earliest_start="13:00")
    assert today("13:00") <= home.start() <= today(latest)


@pytest.mark.prices.with_args(cheap((12, 13)))
@pytest.mark.parametrize(("asked", "latest"), [({}, "10:00"), ({"ready_by": "14:00"}, "12:00")])
async def test_a_new_ready_by_reaches_a_waiting_load_that_has_none_of_its_own(home, asked, latest):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(**asked)
    answers = {"name": "Dishwasher", "kind": "other", "habits": PUNCTUAL}
    await home.form(
        "appliance", answers | {"schedule": ON_REQUEST | {"ready_by": "11:00"}}, "Dishwasher"
    )
    assert today(latest) - HOUR < home.start() <= today(latest)


@pytest.mark.prices.with_args(cheap((3, 4), (12, 13)))
async def test_with_no_limit_on_hours_the_ready_by_time_parts_the_days(home):
    await home.jump_to(today("14:00"))
    all_day = {"allowed_from": "00:00", "allowed_until": "00:00", "ready_by": "07:00"}
    await home.add_simple(schedule=all_day)
    assert home.start() == today("03:00", days=1)
    assert home.attribute("sensor.dishwasher_run_state", "ready_by") == "2026-01-13T07:00:00+01:00"


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_a_programme_that_fills_its_hours_waits_for_their_next_opening(home):
    await home.jump_to(today("12:20"))
    await home.add_simple(schedule=ON_REQUEST | {"allowed_from": "12:00", "allowed_until": "13:00"})
    await home.request()
    assert home.start() == today("12:00", days=1)
