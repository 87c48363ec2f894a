"""Loads that need some hours a day, in a problem file."""

from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from random import Random

import pytest

from custom_components.wattwhen.core import files
from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.scheduler import check_plan, solve
from custom_components.wattwhen.core.scheduler.inputs.inputs import inputs_of
from custom_components.wattwhen.core.scheduler.kinds.daily_load.equations import DailyLoadModel
from custom_components.wattwhen.core.scheduler.switching.prices import at_meter
from custom_components.wattwhen.core.scheduler.switching.shortest_path import shortest_path

from .homes import at, between, home, maybe, pump, tank, unmet
from .switched_homes import SURROUNDINGS, bill_of, home_around, random_pump
from .whole_slots import best_bill


def day(*cheap):
    """A day's prices, with these hours cheapest, in this order."""
    return [1 + cheap.index(hour) / 10 if hour in cheap else 5 + hour / 100 for hour in range(24)]


def hours_on(plan):
    return [k for k, is_on in enumerate(plan.daily_loads[0].on) if is_on]


def test_it_gets_the_cheapest_hours_of_each_day():
    plan = solve(home(day(3, 14, 15) + day(22, 1), pump(kw=2)))
    assert hours_on(plan) == [3, 14, 25, 46]
    assert (sum(plan.daily_loads[0].energy_kwh), plan.status, plan.unmet) == (8, "optimal", ())


def test_negative_prices_do_not_lengthen_it():
    assert len(hours_on(solve(home([-1] * 24, pump(), tank())))) == 2


def test_a_run_is_not_shorter_than_it_may_be():
    assert hours_on(solve(home(day(3, 14, 15), pump(shortest_run_minutes=120)))) == [14, 15]


def test_the_longest_pause_holds_across_midnight():
    plan = solve(home(day(0, 1) + day(23, 22), pump(longest_pause_minutes=20 * 60)))
    hours = hours_on(plan)
    assert len(hours) == 4
    assert max(b - a - 1 for a, b in pairwise(hours)) <= 20


def test_the_pause_that_is_under_way_counts():
    paused = pump(longest_pause_minutes=20 * 60, minutes_since_switch=19 * 60)
    assert hours_on(solve(home(day(14, 15), paused))) == [0, 14]


def test_the_longest_pause_comes_before_the_hours():
    plan = solve(home(day(), pump(hours_per_day=1, longest_pause_minutes=7 * 60), tank()))
    assert (len(hours_on(plan)), plan.unmet, plan.status) == (3, (), "optimal")


def test_what_has_run_today_counts_and_days_are_the_zones():
    noon = datetime.fromisoformat("2026-01-12T12:00+01:00")
    prices = day(14, 15)[12:] + day(3, 4)
    problem = home(prices, pump(hours_run_today=1), start=noon, time_zone="Europe/Stockholm")
    assert hours_on(solve(problem)) == [2, 15, 16]


@pytest.mark.parametrize(("start", "hours"), [("03-29T00:00+01:00", 23), ("10-25T00:00+02:00", 25)])
def test_all_day_means_all_day_when_the_clocks_change(start, hours):
    clock = {"start": datetime.fromisoformat(f"2026-{start}"), "time_zone": "Europe/Stockholm"}
    plan = solve(home([1] * hours, pump(hours_per_day=24), **clock))
    assert (len(hours_on(plan)), plan.unmet) == (hours, ())


def test_a_day_that_is_cut_off_gets_only_what_cannot_wait():
    assert hours_on(solve(home(day(3, 4)[:22], pump(hours_per_day=3)))) == [3]


def test_windows_that_leave_too_little_time_are_named():
    plan = solve(home(day(), pump(windows=between(4, 5), longest_pause_minutes=600)))
    assert hours_on(plan) == [4]
    assert unmet(plan) == [("pump", "target"), ("pump", "window")]


def test_it_runs_on_request_though_it_has_had_its_hours():
    assert hours_on(solve(home(day(), pump(hours_run_today=2, on_until=at(1))))) == [0]


def test_it_takes_turns_with_a_tank_under_the_fuse():
    plan = solve(home(day(3, 4, 5), pump(kw=2), tank(final_kwh=9), import_limit_kw=4))
    assert (sorted(plan.grid_kwh[3:6]), plan.grid_kwh[3], plan.unmet) == ([2, 2, 3], 3, ())


@pytest.mark.parametrize("surroundings", SURROUNDINGS)
@pytest.mark.parametrize("seed", range(2))
def test_a_plan_costs_at_most_a_hundredth_more_than_the_best_in_whole_slots(surroundings, seed):
    rng = Random(seed)
    problem = home_around(rng, surroundings, 24, random_pump(rng), slot_minutes=60)
    plan = solve(problem)
    assert not plan.unmet
    assert bill_of(problem, plan) == pytest.approx(best_bill(problem), rel=0.01)


@pytest.mark.parametrize("seed", range(40))
def test_the_table_and_the_labels_find_equally_good_paths(seed):
    rng = Random(seed)
    load = replace(
        random_pump(rng),
        hours_run_today=rng.choice([0, 3, 10]),
        shortest_pause_minutes=rng.choice([0, 120]),
        running=rng.random() < 0.5,
        minutes_since_switch=rng.choice([None, 20, 700]),
        on_until=maybe(rng, at(2), None),
        windows=maybe(rng, between(1, 9) + between(20, 40), None),
        start_cost=0.1,
    )
    problem = home([rng.uniform(-1, 3) for _ in range(44)], load, base_load_kw=1)
    inputs = inputs_of(problem, [0.0])
    model = DailyLoadModel(load, inputs)
    prices = at_meter(model, -inputs.surplus, model.open, inputs)
    table = shortest_path(model, prices)
    model.own_path = lambda _: None
    labels = shortest_path(model, prices)
    assert table.miss == pytest.approx(labels.miss)
    costs = [prices.cost[each.on, -1].sum() + each.steering for each in (table, labels)]
    assert costs[0] == pytest.approx(costs[1], abs=1e-5)
    # This raises if the plan fails its check.
    solve(problem)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"hours_per_day": 3}, "too few hours"),
        ({"hours_per_day": 1}, "too many hours"),
        ({"kw": 2}, "does not take 1"),
        ({"longest_pause_minutes": 600}, "pauses for too long in slot 15"),
        ({"name": "another"}, "not the problem's"),
    ],
)
def test_the_check_finds_a_plan_that_breaks_a_rule(change, fault):
    plan = solve(home(day(3, 4), pump()))
    assert fault in "; ".join(check_plan(home(day(3, 4), pump(**change)), plan))


def test_the_check_excuses_no_miss_that_could_have_been_avoided():
    planned = pump(windows=between(4, 5), longest_pause_minutes=600)
    plan = solve(home(day(), planned))
    faults = "; ".join(check_plan(home(day(), replace(planned, windows=None)), plan))
    assert "though it could have run" in faults
    assert "though it had time" in faults


def test_it_survives_its_files():
    problem = home(day(), pump(longest_pause_minutes=900))
    plan = solve(problem)
    assert files.problem_from_dict(files.problem_to_dict(problem)) == problem
    assert files.plan_from_dict(files.plan_to_dict(plan)) == plan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hours_per_day": 25}, r"daily_loads\[0\].hours_per_day: must be from 0 to 24"),
        ({"kw": float("nan")}, "kw: must be from"),
        ({"shortest_pause_minutes": 90, "longest_pause_minutes": 60}, "more than longest_pause"),
        ({"hours_per_day": 12, "longest_pause_minutes": 600}, "states over the horizon"),
    ],
)
def test_bad_input_names_the_field(change, message):
    with pytest.raises(BadInputError, match=message):
        solve(home([1] * 200, pump(**change), slot_minutes=1))
