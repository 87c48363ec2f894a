"""Appliances that must run one at a time, as on a shared circuit."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.files import problem_from_dict, problem_to_dict
from custom_components.wattwhen.core.problem import Appliance, Phase
from custom_components.wattwhen.core.scheduler import solve
from tests.core.scheduler.homes import at, between, home, machine, some, starts, unmet

PAIR = (("washer", "dryer"),)


def test_the_larger_run_gets_the_cheapest_hour_and_an_outsider_shares_it():
    problem = home([3, 1, 2], machine(), machine("dryer", 2), machine("oven"), no_overlap=PAIR)
    assert starts(solve(problem)) == {"washer": 2, "dryer": 1, "oven": 1}
    assert problem_from_dict(problem_to_dict(problem)) == problem


def test_a_run_under_way_keeps_the_others_waiting():
    problem = home([1, 2, 3], machine(started=at(-0.5)), machine("dryer"), no_overlap=PAIR)
    assert starts(solve(problem))["dryer"] == 1


def test_two_runs_that_were_started_together_still_have_a_plan():
    both = machine(started=at(-0.5)), machine("dryer", started=at(-0.25))
    assert solve(home([1, 2], *both, no_overlap=PAIR)).grid_kwh == pytest.approx((1.25, 0))


def test_a_flexible_run_holds_its_turn_through_a_pause():
    phases = (
        Phase(energy_kwh=5, minutes=60),
        Phase(energy_kwh=5, minutes=60, max_pause_minutes=60),
    )
    washer = Appliance(name="washer", phases=phases)
    plan = solve(home([1, 2, 1, 9], washer, machine("dryer", 0.1), no_overlap=PAIR))
    assert starts(plan) == {"washer": 0, "dryer": 3}


def test_a_run_that_gets_no_turn_in_its_window_is_named():
    washer, dryer = machine(started=at(0)), machine("dryer", windows=between(0, 1))
    plan = solve(home([1, 2, 1], washer, dryer, no_overlap=PAIR))
    assert (starts(plan)["dryer"], unmet(plan)) == (1, [("dryer", "overlap")])


@pytest.mark.parametrize("seed", range(6))
def test_the_best_turns_are_found(seed):
    rng = Random(seed)
    prices, kwh, hours = some(rng, 8, 0.1, 1), some(rng, 3, 1, 3), (1, 2, 3)
    machines = [machine(str(n), kwh[n], 60 * hours[n]) for n in range(3)]
    costs = []
    for begins in product(*(range(9 - length) for length in hours)):
        a, b, c = slots = [set(range(k, k + n)) for k, n in zip(begins, hours, strict=True)]
        if not (a & b or b & c):
            costs.append(sum(kwh[n] / hours[n] * prices[k] for n in range(3) for k in slots[n]))
    plan = solve(home(prices, *machines, no_overlap=(("0", "1"), ("1", "2"))))
    assert plan.cost == pytest.approx(min(costs), abs=3e-4)


@pytest.mark.parametrize(
    ("groups", "error"),
    [
        ((("washer", "drier"),), r"no_overlap\[0\]\[1\]: no appliance .* did you mean 'dryer'"),
        ((("washer", "washer"),), "listed twice"),
        (((),), r"no_overlap\[0\]: must not be empty"),
        (PAIR * 101, "the limit is 100"),
    ],
)
def test_a_group_that_makes_no_sense_is_refused(groups, error):
    with pytest.raises(BadInputError, match=error):
        solve(replace(home([1, 2], machine(), machine("dryer")), no_overlap=groups))
