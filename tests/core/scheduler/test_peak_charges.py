"""The problem file's peak charges."""

import itertools
import random
from dataclasses import replace

import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.files import problem_from_dict, problem_to_dict
from custom_components.wattwhen.core.problem import PeakCharge
from custom_components.wattwhen.core.scheduler import check_plan, solve, validate
from tests.core.scheduler.homes import at, home, machine, starts

STEPS = ((0, 150), (2, 250), (5, 420))


def added(charge, load_kw, **fields):
    """Return the peak cost of a fixed load, from midnight. Energy costs 1."""
    problem = home([1] * len(load_kw), base_load_kw=tuple(load_kw), peak_charge=charge, **fields)
    plan = solve(problem)
    return pytest.approx(plan.objective - plan.cost, abs=1e-4)


def test_another_day_can_cost_a_step_far_below_the_highest_peak():
    charge = PeakCharge(steps=STEPS, count=3, one_per_day=True, earlier_peaks_kw=(6, 4.5, 4.2))
    assert added(charge, [4.49, 4.49]) == 0
    assert added(charge, [4.5]) == 170


def test_days_are_the_time_zones():
    charge = PeakCharge(price_per_kw=2, count=2, one_per_day=True, today_kw=1)
    assert added(charge, [4, 4], start=at(22)) == 3
    assert added(charge, [4, 4], start=at(22), time_zone="Europe/Oslo") == 7


def test_a_new_month_begins_with_no_peaks():
    charge = PeakCharge(steps=STEPS, earlier_peaks_kw=(6,), resets_at=at(1))
    assert (added(charge, [9, 1]), added(charge, [9, 2])) == (0, 100)


@pytest.mark.parametrize("seed", range(25))
def test_no_other_starts_are_cheaper(seed):
    rng = random.Random(seed)
    charge = PeakCharge(
        **rng.choice([{"price_per_kw": 0.5}, {"steps": ((0, 0), (2, 0.5), (3, 0.7), (4, 2))}]),
        count=rng.randint(1, 3),
        nth_highest=rng.random() < 0.4,
        weights=tuple(rng.choice([0, 0.5, 1, 1]) for _ in range(5)),
        earlier_peaks_kw=(rng.uniform(0, 3),),
    )
    prices, base = [1, *(rng.random() for _ in range(4))], [2 * rng.random() for _ in range(5)]
    loads = [rng.uniform(1, 3) for _ in range(3)]

    def fee(peaks):
        top = sorted([0, 0, *charge.earlier_peaks_kw, *peaks])[-charge.count :]
        kw = top[0] if charge.nth_highest else sum(top) / charge.count
        return max((fee for low, fee in charge.steps if low <= kw), default=0.5 * kw)

    def bill(hours):
        kwh = [
            b + sum(x for x, h in zip(loads, hours, strict=True) if h == k)
            for k, b in enumerate(base)
        ]
        peaks = [w * x for w, x in zip(charge.weights, kwh, strict=True)]
        return sum(p * x for p, x in zip(prices, kwh, strict=True)) + fee(peaks) - fee([])

    machines = [machine(str(n), kwh) for n, kwh in enumerate(loads)]
    plan = solve(home(prices, *machines, base_load_kw=tuple(base), peak_charge=charge))
    assert plan.objective == pytest.approx(bill(list(starts(plan).values())), abs=1e-4)
    best = min(map(bill, itertools.product(range(5), repeat=3)))
    assert plan.objective == pytest.approx(best, rel=2e-3)


def test_the_check_finds_a_step_that_was_not_paid_for():
    problem = home([1], base_load_kw=5, peak_charge=PeakCharge(steps=((0, 0), (5.1, 9))))
    plan = solve(problem)
    assert check_plan(problem, plan) == []
    assert check_plan(replace(problem, peak_charge=PeakCharge(steps=((0, 0), (5, 9)))), plan)


def from_file(charge):
    return problem_from_dict(problem_to_dict(home([1, 1])) | {"peak_charge": charge})


def test_a_file_may_list_several_charges():
    problem = from_file([{"price_per_kw": 2, "weights": [1, 0]}, {"steps": [[0, 1], [3, 6]]}])
    assert problem_from_dict(problem_to_dict(problem)) == problem
    assert added(problem.peak_charge, [1, 3]) == 2 + 5


@pytest.mark.parametrize(
    ("charge", "message"),
    [
        ({}, "peak_charge.price_per_kw: is required"),
        ([{"price_per_kw": 1}, {"price_per_kw": -1}], r"peak_charge\[1\].price_per_kw"),
        ({"price_per_kw": 1, "steps": [[0, 1]]}, "cannot be combined"),
        ({"price_per_kw": 1, "count": 0}, "count: must be from 1"),
        ({"price_per_kw": 1, "weights": [1]}, "weights: has 1 values"),
        ({"price_per_kw": 1, "earlier_peaks_kw": [-1]}, r"earlier_peaks_kw\[0\]"),
        ({"price_per_kw": 1, "today_kw": 1}, "needs one_per_day"),
        ({"steps": [[2, 1]]}, "must be from 0 kW"),
        ({"steps": [[0, 1], [0, 2]]}, "must begin higher"),
        ({"steps": [[0, 2], [1, 1]]}, "cost no less"),
        ({"steps": [[0, 1], [1, 2]], "safe_kw": [1, 2]}, "one power for each step but the last"),
        ({"steps": [[0, 1], [1, 2], [2, 3]], "safe_kw": [2, 1]}, "must not fall"),
    ],
)
def test_a_bad_charge_is_refused_with_its_cause(charge, message):
    with pytest.raises(BadInputError, match=message):
        validate(from_file(charge))
