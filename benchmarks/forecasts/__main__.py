"""Prints every figure in docs/forecasts.md. Exit status 1 means that a baseline won."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from custom_components.wattwhen.sources.forecast import BASE_LOAD, CO2, PRICES
from custom_components.wattwhen.sources.quarters import PER_DAY, PER_HOUR, start_of

from ..tables import heading, row
from .trials import hourly_means, mean_error, read, share_of_perfect, trials

CET = ZoneInfo("Europe/Berlin")
ZONES = {"FI": ZoneInfo("Europe/Helsinki"), "refit": ZoneInfo("Europe/London")}
# Not a divisor of a day, so that every hour has its turn.
CO2_EVERY = 13 * PER_HOUR


def zone_of(path: Path) -> ZoneInfo:
    """Return the clock that a file's household lives by."""
    return next((zone for name, zone in ZONES.items() if name in path.stem.split("-")), CET)


def prices(data: Path) -> bool:
    """Estimate each day from the market days before it."""
    heading(
        "Prices, EUR/MWh", "Days", "Error: last day", "Estimate", "With a week's history",
        "Saving: last day", "Estimate",
    )  # fmt: skip
    won = True
    for path in sorted(data.glob("grid/prices-*-202*.csv")):
        series, zone = read(path), zone_of(path)
        midnights = (q for q in series if f"{start_of(q, CET):%H:%M}" == "00:00")
        cases = trials(series, midnights)
        repeated = [case.last_day for case in cases]
        ours = [case.estimate(series, zone, PRICES) for case in cases]
        young = [case.estimate(series, zone, replace(PRICES, days=8)) for case in cases]
        errors = [mean_error(cases, each) for each in (repeated, ours, young)]
        shares = [f"{share_of_perfect(cases, each):.0%}" for each in (repeated, ours)]
        row(path.stem, len(cases), *(f"{error:.1f}" for error in errors), *shares)
        won &= errors[1] < errors[0]
    return won


def co2(data: Path) -> bool:
    """Estimate the next 24 hours from hourly statistics and the present reading."""
    heading("CO₂, g/kWh", "Trials", "Error: flat at now", "Flat at the mean", "Estimate", "Saving")
    won = True
    for path in sorted(data.glob("grid/co2-*.csv")):
        series = read(path)
        recorded = hourly_means(series)
        cases = trials(series, range(min(series), max(series), CO2_EVERY))
        ours = []
        for case in cases:
            now = case.first - 1
            ours.append(case.estimate(recorded | {now: series[now]}, CET, CO2))
        weeks = (
            [series[q] for q in range(c.first - CO2.days * PER_DAY, c.first) if q in series]
            for c in cases
        )
        flat = [case.last_day[-1] for case in cases], [sum(week) / len(week) for week in weeks]
        errors = [mean_error(cases, each) for each in (*flat, ours)]
        share = share_of_perfect(cases, ours)
        row(path.stem, len(cases), *(f"{error:.1f}" for error in errors), f"{share:.0%}")
        won &= errors[2] < min(errors[:2])
    return won


def base_load(data: Path) -> bool:
    """Estimate each day's hourly load from the weeks before it."""
    heading("Base load, W", "Days", "Error: one number", "Estimate")
    won = True
    for path in sorted(data.glob("homes/load/*.csv")):
        series = hourly_means(read(path))
        cases = trials(series, range(min(series), max(series), PER_DAY))
        ours = [case.estimate(series, zone_of(path), BASE_LOAD) for case in cases]
        flat = [sum(series.values()) / len(series)] * len(cases)
        errors = [mean_error(cases, each) for each in (flat, ours)]
        row(path.stem, len(cases), *(f"{error:.0f}" for error in errors))
        won &= errors[1] < errors[0]
    return won


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--data", type=Path, default=Path(__file__).parents[3] / "shared/data")
args = parser.parse_args()
if not args.data.is_dir():
    print(f"Skipped: the real data is not in {args.data}.")
    sys.exit(0)
missed = [part.__name__ for part in (prices, co2, base_load) if not part(args.data)]
sys.exit(f"\nA baseline won: {', '.join(missed)}" if missed else 0)
