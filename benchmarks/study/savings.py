"""What planning saves on real prices, by zone, habit and method."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
from matplotlib.figure import Figure

from wattwhen.backtest import charts
from wattwhen.backtest.household import Household
from wattwhen.backtest.period import Backtest, backtest
from wattwhen.backtest.records import History
from wattwhen.backtest.summary import interval
from wattwhen.files import read_problem
from wattwhen.learning.kinds import PRESETS
from wattwhen.problem import Appliance, Problem
from wattwhen.tables.series import Floats, read_co2, read_prices

from ..tables import heading, row

ZONES = {
    "SE3": ZoneInfo("Europe/Stockholm"),
    "DK1": ZoneInfo("Europe/Copenhagen"),
    "FI": ZoneInfo("Europe/Helsinki"),
}
TARIFF = {"fee": 0.10, "vat": 0.25}


def appliance_home(zone: str) -> Problem:
    """Return the three presets, each run daily between 08:00 and 24:00, and nothing else."""
    midnight = datetime(2025, 10, 6, tzinfo=ZONES[zone])
    appliances = tuple(
        Appliance(
            name=kind,
            phases=PRESETS[kind],
            windows=((midnight + timedelta(hours=8), midnight + timedelta(days=1)),),
            after="washer" if kind == "dryer" else None,
            spread_minutes=120,
        )
        for kind in ("dishwasher", "washer", "dryer")
    )
    return Problem(start=midnight, slot_minutes=15, import_price=(0.0,) * 96, appliances=appliances)


def prices_file(shared: Path, zone: str) -> Path:
    """Return a zone's file of quarter-hour prices."""
    return shared / f"data/grid/prices-{zone}-20251001_20260822-15min.csv"


def appliances(shared: Path) -> dict[str, Figure]:
    """Report the appliances alone, against each usual hour."""
    homes = {zone: appliance_home(zone) for zone in ZONES}
    results = _compare(shared, homes, ("uniform", "late", "punctual"), seeds=3)
    hours = (8, 12, 17, 19, 22)
    heading("Zone", *(f"Against {hour:02}:00" for hour in hours))
    for zone, home in homes.items():
        planned = results[zone, "uniform"].costs("expected").sum()
        history = History(prices=read_prices(prices_file(shared, zone)), **TARIFF)
        usual = (
            backtest(home, history, household, zone=ZONES[zone], strategies=["unplanned"], cores=1)
            for household in (Household(usual_start=time(hour)) for hour in hours)
        )
        row(
            zone,
            *(f"{100 * (1 - planned / each.costs('unplanned').sum()):.1f} %" for each in usual),
        )
    return {"appliances": _chart(results)}


def battery_home(shared: Path) -> dict[str, Figure]:
    """Report a whole home with a battery."""
    home = read_problem(shared / "problems/household.json")
    spread = tuple(replace(each, spread_minutes=120) for each in home.appliances)
    homes = dict.fromkeys(ZONES, replace(home, appliances=spread))
    return {"battery": _chart(_compare(shared, homes, ("uniform", "late"), seeds=1))}


def climate(shared: Path) -> None:
    """Report cost against CO₂, in the zones and years for which both are to be had."""
    heading("Zone", "Cost or climate", "Bill saved, %", "CO₂ saved, %", "CO₂ saved, kg")
    for zone in ("SE3", "DK1"):
        history = History(
            prices=read_prices(shared / f"data/grid/prices-{zone}-2023_2024-hourly.csv"),
            co2=read_co2(shared / f"data/grid/co2-{zone}-2023_2024.csv"),
            **TARIFF,
        )
        for weight in (0, 0.5, 1):
            home = replace(appliance_home(zone), co2_weight=weight)
            result = backtest(home, history, Household(), strategies=["unplanned", "expected"])
            before = result.co2_kg("unplanned")
            saved = before - result.co2_kg("expected")
            bill = _within(100 * result.gains("expected") / result.costs("unplanned").sum())
            row(zone, weight, bill, _within(100 * saved / before.sum()), _within(saved))


def _compare(
    shared: Path, homes: dict[str, Problem], habits: tuple[str, ...], *, seeds: int
) -> dict[tuple[str, str], Backtest]:
    gains = ("budget", "expected", "punctual")
    heading(
        "Zone",
        "Habit",
        "Unplanned, EUR",
        "`expected` saves, EUR",
        "%",
        *(f"`{name}` over `nominal`, EUR" for name in gains),
        "`expected` over `budget`, EUR",
    )
    results = {}
    for zone, home in homes.items():
        history = History(prices=read_prices(prices_file(shared, zone)), **TARIFF)
        for habit in habits:
            households = (
                Household(habit=habit, seed=seed)
                for seed in range(1 if habit == "punctual" else seeds)
            )
            result = _mean([backtest(home, history, each, zone=ZONES[zone]) for each in households])
            before, saved = result.costs("unplanned").sum(), result.gains("expected")
            row(
                zone,
                habit,
                f"{before:.0f}",
                _within(saved, 0),
                f"{100 * saved.sum() / before:.1f}",
                *(_within(result.gains(name, over="nominal"), 2) for name in gains),
                _within(result.gains("expected", over="budget"), 2),
            )
            results[zone, habit] = result
    print(f"\n{len(result.days)} days, {result.days[0]} to {result.days[-1]}.")
    return results


def _mean(results: list[Backtest]) -> Backtest:
    """Average each day over households that differ only in their luck."""
    outcomes = {
        name: replace(first, bills=np.mean([each.outcomes[name].bills for each in results], axis=0))
        for name, first in results[0].outcomes.items()
    }
    return replace(results[0], outcomes=outcomes)


def _within(by_day: Floats, decimals: int = 1) -> str:
    return f"{by_day.sum():.{decimals}f} ± {np.ptp(interval(by_day)) / 2:.{decimals}f}"


def _chart(results: dict[tuple[str, str], Backtest]) -> Figure:
    figure, axes = charts.panels(3, len(ZONES), 7.5, sharey="row", height_ratios=[3, 2, 2])
    for zone, (saved, uniform, late) in zip(ZONES, axes.reshape(3, -1).T, strict=True):
        charts.draw_savings(saved, results[zone, "uniform"])
        charts.draw_gains(uniform, results[zone, "uniform"])
        charts.draw_gains(late, results[zone, "late"])
        saved.set_title(zone)
    axes[0].legend(frameon=False)
    labels = (
        "Saved against 19:00, EUR\n(starts within ±2 h)",
        "Over nominal, EUR\n(starts within ±2 h)",
        "Over nominal, EUR\n(usually late)",
    )
    for panel, label in zip(axes[:: len(ZONES)], labels, strict=True):
        panel.set_ylabel(label)
    return figure
