"""Ordinary homes, each drawn from a seed, on real prices, sun and base load of any season."""

import csv
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from wattwhen.plan import Plan
from wattwhen.problem import Appliance, Battery, Inverter, PeakCharge, Problem, Tank, Target

from .problems import QUARTER, column, household

SLOTS = 192
ZONES = {"DK1": "Europe/Copenhagen", "SE3": "Europe/Stockholm", "FI": "Europe/Helsinki"}
FIRST_DAY, DAYS = datetime(2025, 10, 1, tzinfo=UTC), 321
# Elvia's capacity steps, in euros.
STEPS = ((0, 13), (2, 21), (5, 36), (10, 50), (15, 65))
# The panels in the data give at most about this much.
MEASURED_ROOF_KW = 8.5
# A litre heated from 10 to 55 °C.
KWH_PER_LITRE = 0.052


@dataclass(frozen=True)
class OrdinaryHome:
    """A home's problem, and the same a quarter of an hour later."""

    name: str
    problem: Problem
    # Only its series have moved on. `after` moves its devices.
    later: Problem

    def after(self, plan: Plan) -> Problem:
        """Return the problem once a plan has been followed for one slot."""
        later = self.later
        started = {run.name: run.start for run in plan.appliances if run.start < later.start}
        levels = {each.name: each.stored_kwh[0] for each in plan.batteries}
        return replace(
            later,
            appliances=tuple(replace(a, started=started.get(a.name)) for a in later.appliances),
            batteries=tuple(replace(b, initial_kwh=levels[b.name]) for b in later.batteries),
            tanks=tuple(
                replace(tank, initial_kwh=planned.stored_kwh[0], running=planned.on[0])
                for tank, planned in zip(later.tanks, plan.tanks, strict=True)
            ),
        )


def ordinary_home(shared: Path, seed: int) -> OrdinaryHome:
    """Return 48 hours of a home with appliances and, mostly, solar, a battery and a car."""
    rng = Random(seed)
    zone = rng.choice(list(ZONES))
    start = FIRST_DAY + timedelta(days=rng.randrange(DAYS)) + rng.randrange(96) * QUARTER
    times = [start + k * QUARTER for k in range(SLOTS + 1)]
    prices = column(shared / f"data/grid/prices-{zone}-20251001_20260822-15min.csv")
    spot = [prices[f"{time:%Y-%m-%dT%H:%M:%SZ}"] / 1000 for time in times]
    series = _prices(rng, spot) | _sun_and_load(shared, rng, times)
    fuse_kw = rng.choice([11, 13.8, 17, 17])
    fields: dict[str, Any] = {
        "slot_minutes": 15,
        "time_zone": ZONES[zone],
        "import_limit_kw": fuse_kw,
        "export_limit_kw": fuse_kw,
        "peak_charge": _peak_charge(rng),
        "appliances": _appliances(shared, rng, start),
        "batteries": (
            *([_battery(rng, any(series["solar_kw"]))] if rng.random() < 0.85 else []),
            *([_car(rng, start)] if rng.random() < 0.8 else []),
        ),
    }
    tank = _tank(shared, rng, times) if rng.random() < 0.25 else None
    now, later = (
        Problem(
            start=times[first],
            **{key: tuple(values[first : first + SLOTS]) for key, values in series.items()},
            **fields,
            tanks=(_shifted(tank, first),) if tank else (),
        )
        for first in (0, 1)
    )
    return OrdinaryHome(f"{seed} ({zone}, {start:%Y-%m-%d})", now, later)


def as_in_the_integration(problem: Problem) -> Problem:
    """Give the home battery an inverter, so that its flows are those of orders."""
    batteries = (
        replace(each, inverter=Inverter(), ramp_cost=0.0) if each.discharge_kw else each
        for each in problem.batteries
    )
    return replace(problem, batteries=tuple(batteries))


def traits_of(problem: Problem) -> tuple[str, ...]:
    """Name what a home has that may make it slow to plan."""
    prices = list(zip(problem.import_price, problem.per_slot(problem.export_price), strict=True))
    batteries, charges = problem.batteries, problem.peak_charges
    has = {
        "solar": any(problem.per_slot(problem.solar_kw)),
        "negative prices": any(min(pair) < 0 for pair in prices),
        "exports above imports": any(sold > bought for bought, sold in prices),
        "switch limit": any(each.max_switches_per_day is not None for each in batteries),
        "battery kept from the grid": any(not each.may_export for each in batteries),
        "car's lowest power": any(each.min_charge_kw for each in batteries),
        "peak charge": any(each.price_per_kw for each in charges),
        "capacity steps": any(each.steps for each in charges),
        "tank": bool(problem.tanks),
    }
    return tuple(name for name in has if has[name])


def _prices(rng: Random, spot: list[float]) -> dict[str, list[float]]:
    """Exports earn the spot price, a fixed feed-in tariff, or the import price and a bonus."""
    vat, fee = rng.choice([1.21, 1.25]), rng.choice([0.03, 0.06, 0.1, 0.125])
    bought = [round(vat * each + fee, 6) for each in spot]
    feed_in, bonus = rng.choice([0.06, 0.08, 0.11]), rng.choice([0.01, 0.02])
    contracts = [spot, [feed_in] * len(spot), [each + bonus for each in bought]]
    return {"import_price": bought, "export_price": rng.choices(contracts, (70, 18, 12))[0]}


def _sun_and_load(shared: Path, rng: Random, times: list[datetime]) -> dict[str, list[float]]:
    sun = column(shared / "data/homes/pv/konstanz-res4_2016_hourly.csv")
    load = column(shared / f"data/homes/load/konstanz-res{rng.choice([2, 5])}_2016_hourly.csv")
    hours = [f"2016-{time:%m-%dT%H}:00:00Z" for time in times]
    roof, size = rng.choice([0, 4, 6, 8, 10]) / MEASURED_ROOF_KW, rng.uniform(1, 2.5)
    return {
        "solar_kw": [round(roof * max(sun.get(hour, 0), 0) / 1000, 3) for hour in hours],
        "base_load_kw": [round(size * (load.get(hour) or 300) / 1000, 3) for hour in hours],
    }


def _peak_charge(rng: Random) -> PeakCharge | None:
    earlier = rng.choice([(), (3.5, 3.2, 3.0), (6.0, 4.5, 4.2)])
    steps = PeakCharge(steps=STEPS, count=3, one_per_day=True, earlier_peaks_kw=earlier)
    plain = PeakCharge(price_per_kw=rng.choice([4, 8]), paid_kw=rng.choice([2, 4, 6]))
    return rng.choices([None, steps, plain], (65, 20, 15))[0]


def _appliances(shared: Path, rng: Random, start: datetime) -> tuple[Appliance, ...]:
    dishwasher, washer, dryer = household(shared).appliances
    if rng.random() < 0.5:
        dishwasher = replace(dishwasher, windows=((start, start + timedelta(hours=16)),))
    if rng.random() < 0.5:
        dryer = replace(dryer, after="washer")
    spread = rng.choice([0, 60, 120, 120])
    chosen = (dishwasher, washer, dryer)[: rng.choice([2, 3, 3, 3])]
    return tuple(replace(each, spread_minutes=spread) for each in chosen)


def _battery(rng: Random, has_sun: bool) -> Battery:
    kwh, kw = rng.choice([(5, 2.5), (10, 5), (10, 5), (13.5, 5), (20, 10)])
    may_export = rng.random() < 0.7
    return Battery(
        name="battery",
        capacity_kwh=kwh,
        min_kwh=kwh / 10,
        initial_kwh=round(kwh * rng.uniform(0.2, 0.8), 2),
        charge_kw=kw,
        discharge_kw=kw,
        charge_efficiency=0.95,
        discharge_efficiency=0.95,
        wear_cost=rng.choice([0, 0, 0.02]),
        ramp_cost=0.0003,
        max_switches_per_day=rng.choice([2, 4, 6]) if rng.random() < 0.2 else None,
        may_export=may_export,
        may_charge_from_grid=may_export or not has_sun or rng.random() < 0.5,
    )


def _car(rng: Random, start: datetime) -> Battery:
    leaves = start + rng.randrange(40, 80) * QUARTER
    most_kw, least_kw = rng.choice([(11, 4.14), (11, 4.14), (7.4, 1.38), (3.7, 1.38)])
    return Battery(
        name="car",
        capacity_kwh=60,
        initial_kwh=rng.randrange(20, 40),
        max_kwh=49,
        final_kwh=0,
        charge_kw=most_kw,
        min_charge_kw=least_kw,
        discharge_kw=0,
        charge_efficiency=0.9,
        ramp_cost=0.0015,
        charge_windows=((start, leaves),),
        targets=(Target(at=leaves, kwh=48),),
    )


def _tank(shared: Path, rng: Random, times: list[datetime]) -> Tank:
    usual, kwh = rng.choice(_usual_draws_kw(shared)), rng.choice([14, 21])
    return Tank(
        name="tank",
        capacity_kwh=kwh,
        initial_kwh=round(kwh * rng.uniform(0.6, 0.9), 2),
        heater_kw=rng.choice([2, 3]),
        draw_kw=tuple(usual[(4 * time.hour + time.minute // 15 + 4) % 96] for time in times),
        loss_kw=0.09,
        min_kwh=0.4 * kwh,
        shortest_run_minutes=rng.choice([0, 30]),
    )


def _shifted(tank: Tank, first: int) -> Tank:
    assert isinstance(tank.draw_kw, tuple)
    return replace(tank, draw_kw=tank.draw_kw[first : first + SLOTS])


@cache
def _usual_draws_kw(shared: Path) -> list[list[float]]:
    """Return each measured home's mean draw in each quarter of the day."""
    with (shared / "data/hot-water/quebec-8homes-15min.csv").open() as file:
        litres = np.array([row[2:] for row in list(csv.reader(file))[1:]], dtype=float)
    by_quarter = litres.reshape(-1, 96, litres.shape[1]).mean(axis=0)
    return list((4 * KWH_PER_LITRE * by_quarter.T).round(3).tolist())
