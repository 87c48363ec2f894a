"""What capacity steps add to a solve, beside a price on the single highest hour."""

import statistics
import time
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from wattwhen.problem import Battery, PeakCharge, Problem, Target
from wattwhen.scheduler import solve
from wattwhen.tariffs import PeakRule, Standing, Tariff, Version
from wattwhen.tariffs.peaks import Peak
from wattwhen.tariffs.standing import charge_in

from .problems import household_days, large_days
from .row import Row

# Elvia's steps in euros, and about the same per kW.
STEPS = PeakRule(steps=((0, 13), (2, 21), (5, 36), (10, 50), (15, 65)), count=3, one_per_day=True)
PRICE_PER_KW = 4.0
# The month's peaks so far: at its start, well inside a step, and close under the next.
EARLIER_KW = ((), (3.5, 3.2, 3.0), (6.0, 4.5, 4.2))
OSLO = ZoneInfo("Europe/Oslo")


def rows(shared: Path) -> Iterator[Row]:
    """Compare the CPU time of both, on the same days of three homes."""
    days = household_days(shared)[::2]
    homes = {
        "the household": days,
        "the household with a car": [_with_car(day) for day in days],
        "the large home": large_days(shared)[::5],
    }
    for name, problems in homes.items():
        times = [_seconds(problem, EARLIER_KW[n % 3]) for n, problem in enumerate(problems)]
        single, steps = map(sum, zip(*times, strict=True))
        ratios = [with_steps / without for without, with_steps in times]
        measured = (
            f"{steps / single:.2f} times in all; "
            f"median {statistics.median(ratios):.2f}, worst {max(ratios):.2f}"
        )
        yield Row(f"Capacity steps, {name}", measured, "at most twice", steps <= 2 * single)


def _with_car(problem: Problem) -> Problem:
    leaves = problem.start + timedelta(hours=18)
    car = Battery(
        name="car",
        capacity_kwh=60,
        initial_kwh=25,
        charge_kw=11,
        min_charge_kw=4.14,
        discharge_kw=0,
        charge_windows=((leaves - timedelta(hours=13), leaves),),
        targets=(Target(at=leaves, kwh=48),),
    )
    return replace(problem, batteries=(*problem.batteries, car))


def _seconds(problem: Problem, earlier_kw: tuple[float, ...]) -> tuple[float, float]:
    begins = problem.start - timedelta(days=9)
    standing = Standing(STEPS, tuple(Peak(kw, begins) for kw in earlier_kw))
    tariff, month = Tariff(versions=(Version(peaks=(STEPS,)),)), (begins, problem.slots.end)
    single = PeakCharge(price_per_kw=PRICE_PER_KW, paid_kw=max(earlier_kw, default=0.0))
    seconds = []
    for charge in (single, charge_in(month, tariff, standing, problem.slots, OSLO)):
        began = time.process_time()
        solve(replace(problem, peak_charge=charge, time_zone=OSLO.key))
        seconds.append(time.process_time() - began)
    return seconds[0], seconds[1]
