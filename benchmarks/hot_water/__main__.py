"""Prints the figures of docs/hot-water.md. The exit status is 1 if Wattwhen misses its limits."""

import argparse
import asyncio
import sys
import tempfile
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from statistics import fmean

from homeassistant.core import HomeAssistant
from pytest_homeassistant_custom_component.common import async_test_home_assistant

from ..tables import heading, row
from .homes import HELD_OUT, TUNING, Home, Rule, live, read_homes
from .integration import Wattwhen
from .layers import LAYERS, LayeredTank
from .rules import CheapestHours, PerfectKnowledge

# The least share of what perfect knowledge saves, and the most cold days in a year.
LEAST_SHARE, MOST_COLD_DAYS = 0.55, 3


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--homes", choices=("tuning", "held-out"), default="held-out")
    add("--zone", choices=("SE3", "DK1", "FI"), default="SE3")
    add("--litres", type=float, default=300)
    add("--sensor", type=int, choices=range(1, LAYERS + 1), default=6, help="its layer, from below")
    add("--no-meter", action="store_true", help="leave the power sensor out")
    add("--days", type=int, help="of each home, with the 14 that are only watched; default: all")
    add("--every", type=int, choices=(15, 30, 60, 120), default=120, help="minutes between plans")
    add("--data", type=Path, default=Path(__file__).parents[3] / "shared/data")
    return parser


async def compare(args: argparse.Namespace, hass: HomeAssistant) -> bool:
    """Print a row for each rule, and tell whether Wattwhen keeps its limits."""
    numbers = TUNING if args.homes == "tuning" else HELD_OUT
    homes = read_homes(args.data, numbers, args.zone, args.days)
    seen = {"sensor_layer": args.sensor - 1, "metered": not args.no_meter}
    every = timedelta(minutes=args.every)
    rules: dict[str, Callable[[Home], Rule]] = {
        "Thermostat": lambda home: CheapestHours(home, 24),
        "Cheapest 6 hours": lambda home: CheapestHours(home, 6),
        "Cheapest 8 hours": lambda home: CheapestHours(home, 8),
        "Perfect knowledge": PerfectKnowledge,
        "Wattwhen": lambda home: Wattwhen(hass, home, args.litres, every=every, **seen),
    }
    years = {
        name: [live(home, LayeredTank(args.litres), rule(home)) for home in homes]
        for name, rule in rules.items()
    }
    bills = {name: fmean(year.euros for year in each) for name, each in years.items()}
    saved = {name: bills["Thermostat"] - bill for name, bill in bills.items()}
    print(f"Days: {[home.days for home in homes]}. Thermostat: {bills['Thermostat']:.0f} EUR.")
    heading("Rule", "EUR saved", "Share", "Cold days (worst)", "Switches a day", "Cool hours")
    for name, each in years.items():
        cold = [year.cold_days for year in each]
        share = 100 * saved[name] / saved["Perfect knowledge"]
        row(
            name,
            f"{saved[name]:.0f}",
            f"{share:.0f} %",
            f"{fmean(cold):.1f} ({max(cold):.0f})",
            f"{fmean(year.switches_per_day for year in each):.1f}",
            f"{max(year.longest_cool_hours for year in each):.0f}",
        )
    is_warm = fmean(year.cold_days for year in years["Wattwhen"]) <= MOST_COLD_DAYS
    return is_warm and saved["Wattwhen"] >= LEAST_SHARE * saved["Perfect knowledge"]


async def main(arguments: list[str] | None = None) -> int:
    """Run the comparison, if the data is there."""
    args = _parser().parse_args(arguments)
    if not args.data.is_dir():
        print(f"Skipped: the real data is not in {args.data}.")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        async with async_test_home_assistant(config_dir=folder) as hass:
            try:
                return int(not await compare(args, hass))
            finally:
                await hass.async_stop(force=True)


if __name__ == "__main__":
    sys.exit(asyncio.run(main()))
