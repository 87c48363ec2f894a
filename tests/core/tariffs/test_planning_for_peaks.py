"""From a tariff and the month's meter readings to a plan, and back to the bill."""

import random
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from custom_components.wattwhen.core.problem import Target
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.scheduler.inputs.peak_room import free_import
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tariffs import (
    PeakRule,
    Standing,
    Tariff,
    Version,
    Weight,
    peak_charges,
)
from custom_components.wattwhen.core.tariffs.billing import mean_imports, peak_fees
from custom_components.wattwhen.core.tariffs.peaks import month_of, period_start
from tests.core.scheduler.homes import battery, car, home, machine

OSLO = ZoneInfo("Europe/Oslo")
STEPS = PeakRule(steps=((0, 150), (2, 250), (5, 420), (10, 585)), count=3, one_per_day=True)


def random_rule(rng):
    terms = {"price_per_kw": rng.uniform(0.1, 3), "free_kw": rng.choice([0, 0, 3])}
    if rng.random() < 0.5:
        powers = [0, *sorted(rng.sample(range(1, 9), 3))]
        terms = {"steps": tuple(zip(powers, np.cumsum([rng.uniform(0, 4) for _ in powers])))}  # noqa: B905
    hours = {"start": time(rng.randrange(24)), "end": time(rng.randrange(24))}
    return PeakRule(
        mean_minutes=rng.choice([30, 60]),
        count=rng.randint(1, 4),
        one_per_day=rng.random() < 0.6,
        nth_highest=rng.random() < 0.3,
        weights=(Weight(weight=rng.choice([0, 0.5, 0.8]), **hours),) * rng.randint(0, 1),
        **terms,
    )


@pytest.mark.parametrize("seed", range(60))
def test_a_plans_peak_cost_is_what_plain_billing_adds(seed):
    rng = random.Random(seed)
    zone = ZoneInfo(rng.choice(["Europe/Oslo", "Australia/Adelaide"]))
    # The horizons cross a midnight, some of them into a new month with other rules.
    first = datetime(2026, 10, rng.choice([1, 2, 24, 31]), 18, rng.choice([0, 30]), tzinfo=zone)
    rules = [tuple(random_rule(rng) for _ in range(rng.randint(1, 2))) for _ in range(2)]
    versions = (Version(peaks=rules[0]), Version(valid_from=date(2026, 11, 1), peaks=rules[1]))
    tariff, slots = Tariff(versions=versions), Slots(first, 30, 20)
    begins = max(month_of(first, zone)[0], slots.start - timedelta(days=4))
    past = Slots(begins, 30, (slots.start - begins) // slots.step)
    metered = [rng.expovariate(3) for _ in range(past.count)]

    def standing(rule):
        means = mean_imports(past, zone, metered, rule.mean_minutes)
        return Standing.of(tariff, rule, slots.start, zone, imported=means, unplanned={})

    charges = peak_charges(
        tariff,
        slots,
        zone,
        {rule: standing(rule) for rule in rules[0]},
        used_kwh=lambda rule: sum(metered[past.at(period_start(first, rule.mean_minutes, zone)) :]),
    )
    problem = home(
        [1.0, *(rng.uniform(0, 1) for _ in range(19))],
        car(targets=(Target(at=slots.end, kwh=20 + rng.uniform(5, 40)),)),
        *rng.choice([[], [battery()], [machine(kwh=3)]]),
        start=slots.start,
        slot_minutes=30,
        time_zone=zone.key,
        base_load_kw=tuple(rng.uniform(0, 3) for _ in range(20)),
        peak_charge=charges,
    )
    plan = solve(problem)

    def fees(kwh):
        return peak_fees(tariff, Slots(begins, 30, past.count + 20), zone, [*metered, *kwh])

    # The dearest price is 1, so the objective is in money.
    assert plan.objective - plan.cost == pytest.approx(
        fees(plan.grid_kwh) - fees([0] * 20), abs=1e-4
    )
    most, _ = free_import(problem, np.maximum(plan.grid_kwh, 0))
    assert (most >= plan.grid_kwh).all()
    assert fees(np.minimum(most, 99)) == pytest.approx(fees(plan.grid_kwh), abs=1e-4)


def night(rule, day, *, peaks=(), usual_kw=None, kwh=24, base_kw=0.0, **more):
    """Return each hour's import in a night of eight hours, the earlier the cheaper."""
    slots = Slots(datetime(2026, 11, day, tzinfo=OSLO), 60, 8)
    tariff = Tariff(versions=(Version(peaks=(rule,)),))
    imported = {datetime(2026, 11, n, 17, tzinfo=UTC): kw for n, kw in enumerate(peaks, 1)}
    unplanned = {slots.start - timedelta(days=n): usual_kw for n in range(1, 30) if usual_kw}
    standing = Standing.of(tariff, rule, slots.start, OSLO, imported=imported, unplanned=unplanned)
    problem = home(
        [1 + hour / 100 for hour in range(8)],
        car(capacity_kwh=99, targets=(Target(at=slots.end, kwh=20 + kwh),)),
        start=slots.start,
        time_zone=OSLO.key,
        base_load_kw=base_kw,
        peak_charge=peak_charges(tariff, slots, OSLO, {rule: standing}, **more),
    )
    return [round(kwh, 2) for kwh in solve(problem).grid_kwh]


def test_a_step_is_kept_with_a_margin_and_with_room_for_the_days_to_come():
    assert max(night(STEPS, 10, peaks=(3, 3, 3))) == 4.8
    assert max(night(STEPS, 10, peaks=(3, 3, 3), margin_kw=0.5)) == 4.5
    assert max(night(STEPS, 10, peaks=(6, 4.5, 4.2))) == 4.3


def test_the_margin_is_spent_before_a_step_is():
    assert max(night(STEPS, 10, peaks=(6, 4.5, 4.2), kwh=35.2)) == 4.4
    assert max(night(STEPS, 10, peaks=(3, 3, 3), kwh=48)) == 6


def test_one_hour_that_cannot_be_helped_does_not_give_the_step_away():
    assert max(night(STEPS, 10, peaks=(3, 3, 3), base_kw=(*[0] * 7, 6.0))[:7]) == 4.8


def test_an_hour_with_a_restless_load_gets_a_wider_margin():
    slots = Slots(datetime(2026, 11, 10, 17, tzinfo=OSLO), 60, 3)
    tariff = Tariff(versions=(Version(peaks=(STEPS,)),))
    # The house draws 1 kW. At 18:00 that is the mean of 0 and, every fourth day, 4 kW.
    hours = (slots.start - timedelta(hours=n) for n in range(1, 193))
    past = {t: 4 * (t.day % 4 == 0) if t.astimezone(OSLO).hour == 18 else 1 for t in hours}
    standing = Standing.of(tariff, STEPS, slots.start, OSLO, imported=past, unplanned=past)
    problem = home(
        [1.1, 1, 1.2],
        car(targets=(Target(at=slots.end, kwh=26),)),
        start=slots.start,
        time_zone=OSLO.key,
        base_load_kw=1,
        peak_charge=peak_charges(tariff, slots, OSLO, {STEPS: standing}),
    )
    assert solve(problem).grid_kwh == pytest.approx([4.8, 2, 2.2], abs=0.01)


def test_up_to_todays_peak_is_safe_today():
    assert max(night(STEPS, 4, peaks=(3, 3, 3, 5.6))) == 5.4


def test_a_step_that_is_lost_is_used():
    assert max(night(STEPS, 10, peaks=(6, 4.5, 4.2), kwh=40)) == 9.8
    assert max(night(STEPS, 10, peaks=(11, 11, 11))) == 11


@pytest.mark.parametrize(
    ("rule", "free_kw"), [(STEPS, 9.8), (PeakRule(price_per_kw=50, count=3, one_per_day=True), 6)]
)
def test_a_peak_that_ordinary_life_will_pass_is_not_defended(rule, free_kw):
    assert max(night(rule, 1)) == 3
    assert max(night(rule, 1, usual_kw=6)) == free_kw
    # On the month's last day, nothing more will come.
    assert max(night(rule, 30, peaks=(3, 3, 3), usual_kw=6)) < 5


def test_expected_peaks_are_passed_in_nine_months_out_of_ten():
    rng, passed = random.Random(0), []
    for _ in range(1000):
        seen, month = (sorted((rng.random() for _ in range(n)), reverse=True) for n in (35, 25))
        passed.append(np.greater(month[:3], Standing(STEPS, usual_kw=tuple(seen)).expected_kw(25)))
    assert np.mean(passed, axis=0) == pytest.approx([0.92] * 3, abs=0.03)


def test_a_rare_peak_is_not_counted_on():
    standing = Standing(STEPS, usual_kw=(9, 8, *[3] * 28))
    assert standing.expected_kw(28) == [3, 3, 3]
    assert standing.expected_kw(2) == [3, 3]
    assert Standing(STEPS, usual_kw=(9,) * 6).expected_kw(28) == []
