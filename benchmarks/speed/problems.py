"""The benchmark's homes, on real prices."""

import csv
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np

from wattwhen.files import read_problem
from wattwhen.problem import Appliance, Battery, Phase, Problem, Robustness, Target

QUARTER = timedelta(minutes=15)
# The tariff of household.json.
VAT, FEE = 1.25, 0.125


@cache
def column(path: Path) -> dict[str, float]:
    """Return a data file's values by the text of their times."""
    with path.open() as file:
        return {row[0]: float(row[1] or 0) for row in list(csv.reader(file))[1:]}


def on_day(shared: Path, problem: Problem, zone: str, start: datetime, count: int) -> Problem:
    """Return a home on other prices, with its base load repeated daily."""
    prices = column(shared / f"data/grid/prices-{zone}-20251001_20260822-15min.csv")
    spot = [prices[f"{start + k * QUARTER:%Y-%m-%dT%H:%M:%SZ}"] / 1000 for k in range(count)]
    return replace(
        problem,
        start=start,
        import_price=tuple(VAT * each + FEE for each in spot),
        export_price=tuple(spot),
        base_load_kw=tuple(np.resize(problem.per_slot(problem.base_load_kw)[:96], count).tolist()),
    )


def household(shared: Path) -> Problem:
    """Return three appliances and a battery over 36 hours."""
    return read_problem(shared / "problems/household.json")


def household_days(shared: Path) -> list[Problem]:
    """Return household.json, and the same home every third week after it."""
    first = household(shared)
    starts = (first.start + timedelta(weeks=3 * n) for n in range(1, 15))
    return [first, *(on_day(shared, first, "DK1", start, 144) for start in starts)]


def slow_homes(shared: Path) -> dict[str, Problem]:
    """Return six ordinary homes in which the either-or rules bind, by the names of their files."""
    return {file.name: read_problem(file) for file in sorted(shared.glob("problems/slow/*.json"))}


def more_appliances(shared: Path) -> Problem:
    """Return the household with ten of each appliance, behind the same fuse."""
    home = household(shared)
    copies = (replace(each, name=f"{each.name} {n}") for n in range(10) for each in home.appliances)
    return replace(home, appliances=tuple(copies))


def more_appliances_and_fuse(shared: Path) -> Problem:
    """Return the household with ten of each appliance, and a fuse ten times as large."""
    return replace(more_appliances(shared), import_limit_kw=70)


def more_slots(shared: Path) -> Problem:
    """Return the household over 15 days."""
    home = household(shared)
    return on_day(shared, home, "DK1", home.start, 1440)


def large_days(shared: Path) -> list[Problem]:
    """Return the large home on every tenth day of DK1's prices."""
    first = datetime(2025, 10, 6, 11, tzinfo=UTC)
    return [large_home(shared, first + timedelta(days=10 * n)) for n in range(30)]


def large_home(shared: Path, start: datetime) -> Problem:
    """Return ten appliances, a battery, two cars and solar behind 3 × 16 A, from noon."""

    def hours(first: float, last: float) -> tuple[datetime, datetime]:
        return start + timedelta(hours=first - 12), start + timedelta(hours=last - 12)

    def machine(name: str, kwh: float, minutes: int, *window: float) -> Appliance:
        phases = (Phase(energy_kwh=kwh, minutes=minutes),)
        return Appliance(name=name, phases=phases, windows=(hours(*window),))

    def car(name: str, level: float, target: float, least_kw: float, home: int) -> Battery:
        return Battery(
            name=name,
            capacity_kwh=70,
            initial_kwh=level,
            charge_kw=11 if least_kw > 2 else 3.7,
            min_charge_kw=least_kw,
            discharge_kw=0,
            charge_efficiency=0.92,
            charge_windows=(hours(home, 31), hours(24 + home, 55)),
            targets=(Target(at=hours(0, 31)[1], kwh=target),),
        )

    small = household(shared)
    dishwasher, washer, dryer = small.appliances
    appliances = (
        replace(dishwasher, windows=(hours(19, 31),)),
        replace(dishwasher, name="second dishwasher", windows=(hours(32, 46),)),
        replace(washer, windows=(hours(12, 22), hours(31, 46))),
        replace(dryer, after="washer", windows=(hours(12, 47),)),
        replace(washer, name="second washer", windows=(hours(31, 60),)),
        replace(dryer, name="second dryer", after="second washer", max_wait_minutes=120),
        machine("water heater", 9, 180, 12, 31),
        machine("pool pump", 4.4, 240, 30, 46),
        machine("sauna", 9, 90, 40, 46),
        machine("dehumidifier", 1.5, 180, 12, 60),
    )
    sun = column(shared / "data/homes/pv/konstanz-res4_2016_hourly.csv")
    times = (start + k * QUARTER for k in range(192))
    return replace(
        on_day(shared, small, "DK1", start, 192),
        solar_kw=tuple(sun.get(f"2016-{time:%m-%dT%H}:00:00Z", 0.0) / 1000 for time in times),
        import_limit_kw=11,
        export_limit_kw=11,
        robustness=Robustness(method="expected"),
        appliances=tuple(replace(each, spread_minutes=120) for each in appliances),
        batteries=(*small.batteries, car("car", 15, 56, 4.1, 17), car("town car", 20, 42, 1.4, 15)),
    )
