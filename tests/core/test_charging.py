"""The stretches that a car's charging is steered into."""

import random
from datetime import UTC, datetime, timedelta
from itertools import combinations

import pytest

from custom_components.wattwhen.core.charging import START_KWH, Charging, with_stretches
from custom_components.wattwhen.core.problem import Battery, Override, PeakCharge, Problem, Target
from custom_components.wattwhen.core.scheduler import solve

START = datetime(2026, 1, 12, 22, tzinfo=UTC)
QUARTER = timedelta(minutes=15)


def car(kwh, slots, name="car", **more):
    return Battery(
        name=name,
        capacity_kwh=60,
        initial_kwh=0,
        max_kwh=kwh + 1,
        charge_kw=12,
        min_charge_kw=4,
        discharge_kw=0,
        targets=(Target(at=START + slots * QUARTER, kwh=kwh),),
        **more,
    )


def powers(prices, *cars, **house):
    problem = Problem(
        start=START, slot_minutes=15, import_price=tuple(prices), batteries=cars, **house
    )
    plan = solve(with_stretches(problem, [Charging(name=each.name) for each in cars]))
    return [[round(4 * kwh, 3) for kwh in each.charge_kwh] for each in plan.batteries]


@pytest.mark.parametrize("seed", range(20))
def test_no_choice_of_slots_is_cheaper_once_starts_are_counted(seed):
    rng = random.Random(seed)
    prices, count = [rng.uniform(0.6, 1.4) for _ in range(12)], rng.randint(2, 7)

    def cost(slots):
        starts = sum(k - 1 not in slots for k in slots)
        return 3 * sum(prices[k] for k in slots) + starts * START_KWH * sum(prices) / 12

    (kw,) = powers(prices, car(3 * count, 12))
    assert set(kw) == {0, 12}
    best = min(map(cost, combinations(range(12), count)))
    assert cost([k for k in range(12) if kw[k]]) == pytest.approx(best, abs=0.03)


def test_a_saw_of_small_differences_is_one_stretch_that_tails_off():
    assert powers([1.0, 0.95] * 6, car(9.5, 12))[0][:6] == [0, 12, 12, 10, 4, 0]


def test_a_real_peak_splits_it():
    assert powers([1, 1, 3, 3, 1, 1], car(12, 6)) == [[12, 12, 0, 0, 12, 12]]


def test_it_follows_the_sun_where_that_is_enough():
    sun = (0, 0, 5, 6, 7, 6, 0, 0)
    assert powers([1] * 8, car(6, 8), solar_kw=sun, export_price=0.2) == [list(sun)]


def test_two_cars_behind_one_fuse_take_turns():
    cars = car(6, 8), car(6, 8, name="other")
    first, second = powers([1, 1, 1, 1, 2, 2, 2, 2], *cars, import_limit_kw=12)
    assert (first[:4], second[:4]) == ([12, 12, 0, 0], [0, 0, 12, 12])


def test_what_an_override_charges_is_not_charged_again():
    ordered = car(9, 6, override=Override(until=START + 2 * QUARTER, kw=12))
    assert powers([2, 2, 2, 1, 1, 2], ordered) == [[12, 12, 0, 12, 0, 0]]


def test_under_a_peak_charge_it_is_one_stretch_at_the_power_that_is_paid_for():
    peak = PeakCharge(price_per_kw=50, paid_kw=6, mean_minutes=15)
    assert powers([1.0, 0.95] * 6, car(7.5, 12), peak_charge=peak) == [[0] + [6] * 5 + [0] * 6]
