"""The paper's Figure 6: 10,000 apartments in June 2013.

All apartments get the same plan, and there are enough of them for each shift to occur as often as
its odds say. So the fleet's load is exact: each run convolved with its shifts, times its count.
"""

import csv
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from wattwhen.backtest import charts
from wattwhen.backtest.routine import MARKET_ZONE
from wattwhen.backtest.workers import in_parallel
from wattwhen.files import read_problem
from wattwhen.problem import Problem, Robustness
from wattwhen.programme import energy_per_slot, total_kwh
from wattwhen.scheduler import solve
from wattwhen.slots import Slots
from wattwhen.tables.series import Floats, read_base_load, read_co2, read_prices

from ..tables import heading, row

APARTMENTS = 10_000
DAILY_KWH = 9.9
# Of that, for the dishwasher, and again for the washer and dryer together.
SHARE = 0.04
WEIGHTS = (0, 0.25, 0.5, 0.75, 1)
JUNE = Slots(datetime(2013, 6, 1, tzinfo=MARKET_ZONE), 10, 30 * 144)
PER_DAY = 144
SHIFTS = 12
METHODS = {
    "Non-robust": Robustness(method="nominal"),
    "Robust": Robustness(method="budget", gamma=18),
    "Expected": Robustness(method="expected"),
}
_COLOURS = dict(zip([*METHODS, "Bound"], charts.COLOURS.values(), strict=True))


@dataclass(frozen=True)
class Fleet:
    """The fleet's kWh in each slot of June, by λ and approach, and what each kWh costs."""

    price: Floats
    co2: Floats
    reference: Floats
    automated: dict[tuple[float, str], Floats]
    batteries: dict[float, Floats]
    solve_seconds: dict[str, list[float]]

    def saving(self, load: Floats) -> tuple[float, float]:
        """Return the EUR and the kilograms saved against the reference."""
        return (self.reference - load) @ self.price, (self.reference - load) @ self.co2 / 1000


def simulate(shared: Path) -> Fleet:
    """Plan every day at each λ. Exports earn what imports cost, so batteries plan on their own."""
    paper = read_problem(shared / "problems/paper.json")
    price = read_prices(shared / "data/grid/prices-SE3-201306-hourly.csv").per_slot(JUNE)
    stand_in = replace(JUNE, start=JUNE.start.replace(year=2023))
    co2 = read_co2(shared / "data/grid/co2-SE3-2023_2024.csv").per_slot(stand_in)
    days = [_day(paper, day, price, co2) for day in range(30)]
    counts, base = _runs_per_day(paper), _base_load(shared)
    automated, batteries, seconds = {}, {}, {name: [] for name in METHODS}
    for weight, (name, method) in product(WEIGHTS, METHODS.items()):
        problems = [replace(d, co2_weight=weight, robustness=method, batteries=()) for d in days]
        plans = list(in_parallel(solve, problems))
        seconds[name] += [plan.solve_seconds for plan in plans]
        runs = np.concatenate(
            [sum(counts[r.name] * np.array(r.energy_kwh) for r in p.appliances) for p in plans]
        )
        shifted = np.mean([np.roll(runs, shift) for shift in range(-SHIFTS, SHIFTS + 1)], axis=0)
        automated[weight, name] = base + shifted
        if method.method == "nominal":
            automated[weight, "Bound"] = base + runs
    for weight in WEIGHTS:
        plans = [solve(replace(day, co2_weight=weight, appliances=())) for day in days]
        batteries[weight] = APARTMENTS * np.concatenate([plan.grid_kwh for plan in plans])
    return Fleet(price, co2, base + _habitual_runs(shared, paper), automated, batteries, seconds)


def _day(paper: Problem, day: int, price: Floats, co2: Floats) -> Problem:
    start, span = JUNE.time(day * PER_DAY), slice(day * PER_DAY, (day + 1) * PER_DAY)
    windows = ((start + timedelta(hours=8), start + timedelta(days=1)),)
    prices = tuple(price[span].tolist())
    return replace(
        paper,
        start=start,
        import_price=prices,
        export_price=prices,
        co2=tuple(co2[span].tolist()),
        appliances=tuple(replace(each, windows=windows) for each in paper.appliances),
    )


def _runs_per_day(paper: Problem) -> dict[str, float]:
    kwh = {each.name: total_kwh(each.phases) for each in paper.appliances}
    fleet_kwh = APARTMENTS * DAILY_KWH * SHARE
    washes = fleet_kwh / (kwh["washer"] + kwh["dryer"])
    return {"dishwasher": fleet_kwh / kwh["dishwasher"], "washer": washes, "dryer": washes}


def _base_load(shared: Path) -> Floats:
    """Return a real flat's mean summer day, scaled to the paper's apartments."""
    flat = read_base_load(shared / "data/homes/load/konstanz-res5_2016_hourly.csv")
    summer = Slots(datetime(2016, 5, 1, tzinfo=MARKET_ZONE), 10, 120 * PER_DAY)
    day = np.nanmean(flat.per_slot(summer).reshape(-1, PER_DAY), axis=0)
    return np.tile(day / day.sum() * APARTMENTS * DAILY_KWH * (1 - 2 * SHARE), 30)


def _habitual_runs(shared: Path, paper: Problem) -> Floats:
    """Return the runs when they start as in real homes, between 08:00 and 24:00."""
    with (shared / "data/homes/behaviour/starts.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["suspect"] == "0"]
    phases = {each.name: each.phases for each in paper.appliances}
    runs = {"dishwasher": phases["dishwasher"], "washer": phases["washer"] + phases["dryer"]}
    day = np.zeros(PER_DAY)
    for kind, programme in runs.items():
        times = [datetime.fromisoformat(row["start_local"]) for row in rows if row["kind"] == kind]
        slots = [at.hour * 6 + at.minute // 10 for at in times if at.hour >= 8]
        odds = np.bincount(slots, minlength=PER_DAY) / len(slots)
        for later, kwh in enumerate(energy_per_slot(programme, 10)):
            day += _runs_per_day(paper)[kind] * kwh * np.roll(odds, later)
    return np.tile(day, 30)


def describe(fleet: Fleet) -> Figure:
    """Print a fleet's tables, and return its chart."""
    cost, kg = fleet.reference @ fleet.price, fleet.reference @ fleet.co2 / 1000
    print(
        f"Reference: {cost:.0f} EUR, {kg:.0f} kg, peak {megawatts(fleet.reference).max():.1f} MW."
    )
    print(f"Price and CO₂ correlate by {np.corrcoef(fleet.price, fleet.co2)[0, 1]:.2f}.")
    heading("λ", *_COLOURS, "The battery adds")
    for weight in WEIGHTS:
        loads = [fleet.automated[weight, name] for name in _COLOURS]
        loads.append(fleet.reference + fleet.batteries[weight])
        row(weight, *("{:.0f} EUR, {:.0f} kg".format(*fleet.saving(load)) for load in loads))
    heading("Peak at λ = 0, MW", *_COLOURS)
    for label, batteries in (("Automated", 0), ("With a battery", fleet.batteries[0])):
        peaks = (megawatts(fleet.automated[0, name] + batteries).max() for name in _COLOURS)
        row(label, *(f"{peak:.1f}" for peak in peaks))
    return _chart(fleet)


def megawatts(kwh: Floats) -> Floats:
    """Return the mean power of each slot."""
    return kwh / JUNE.hours / 1000


def _chart(fleet: Fleet) -> Figure:
    figure = Figure(figsize=(10, 7), dpi=110, layout="constrained")
    axes = figure.subplot_mosaic("ab;cc", height_ratios=[4, 3])
    for key, title, share in (("a", "Automated", 0), ("b", "Automated, with a battery", 1)):
        for name, colour in _COLOURS.items():
            points = [
                fleet.saving(fleet.automated[weight, name] + share * fleet.batteries[weight])
                for weight in WEIGHTS
            ]
            axes[key].plot(*zip(*points, strict=True), "o-", ms=4, c=colour, label=name)
        for weight, point in zip(WEIGHTS, points, strict=True):
            axes[key].annotate(f"λ = {weight}", point, (9, 4), textcoords="offset points", size=8)
        axes[key].set(title=title, xlabel="Bill saved in June, EUR", ylabel="CO₂ saved, kg")
        axes[key].margins(0.15)
    axes["a"].legend(frameon=False)
    loads = {
        "With a battery": (fleet.automated[0, "Robust"] + fleet.batteries[0], "#CC79A7"),
        "Automated": (fleet.automated[0, "Robust"], _COLOURS["Robust"]),
        "Reference": (fleet.reference, "black"),
    }
    for name, (load, colour) in loads.items():
        day = megawatts(load[13 * PER_DAY : 14 * PER_DAY])
        axes["c"].stairs(day, np.arange(PER_DAY + 1) / 6, baseline=None, color=colour, label=name)
    axes["c"].set(title="The fleet's load on 14 June (robust, λ = 0)", xlabel="Hour", ylabel="MW")
    axes["c"].set(xlim=(0, 24), xticks=range(0, 25, 3))
    axes["c"].legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    for panel in axes.values():
        charts.style(panel)
    return figure
