"""`wattwhen backtest`: what planning would have saved a home."""

import argparse
import csv
import json
import sys
from dataclasses import replace
from datetime import time, timedelta, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

from ..devices.switched import Switched
from ..errors import BadInputError
from ..tables.units import PRICE_UNITS
from .common import printable, table
from .options import number, time_of_day, time_zone, whole_number
from .output import check_results, progress_bar, writing

if TYPE_CHECKING:
    from ..backtest.period import Backtest
    from ..backtest.records import History


def add_command(subparsers: Any) -> None:
    """Add the command to the parser."""
    parser = subparsers.add_parser(
        "backtest",
        help="replay a home over past prices",
        description="Replays a problem's devices day by day, and compares five ways to run them.",
    )
    parser.add_argument("problem", type=Path, help="a problem file or a diagnostics download")
    _add_files(parser.add_argument_group("what happened").add_argument)
    _add_home(parser.add_argument_group("the home").add_argument)
    add = parser.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print JSON")
    add("--csv", type=Path, metavar="FILE", help="write each day's cost and CO2")
    add("--chart", type=Path, metavar="FILE", help="draw the savings; needs the plot extra")
    add("--cores", type=whole_number(1, 1024), metavar="N", help="default: all")
    parser.set_defaults(run=run)


def _add_files(add: Any) -> None:
    add("--prices", type=Path, metavar="FILE", required=True, help="a CSV file of spot prices")
    add("--co2", type=Path, metavar="FILE", help="CO2 intensity in g/kWh")
    add("--base-load", type=Path, metavar="FILE", help="the load that is not planned")
    add("--solar", type=Path, metavar="FILE", help="solar production")
    for name in ("price", "co2", "base-load", "solar"):
        add(f"--{name}-column", metavar="NAME", help="the column or area, if there are several")
    add("--price-unit", choices=PRICE_UNITS, help="for a file that names none")


def _add_home(add: Any) -> None:
    add("--time-zone", type=time_zone, metavar="ZONE", help="of the home, and of bare file times")
    add("--fee", type=number(-1e4, 1e4), default=0.0, help="per kWh bought, before VAT")
    add("--vat", type=number(0, 100), default=0.0, metavar="PERCENT", help="on price and fee")
    add("--tariff", type=Path, metavar="FILE", help="a tariff file or a diagnostics download")
    add(
        "--exchange-rate",
        type=number(1e-4, 1e4),
        metavar="RATE",
        help="multiplies the file's prices, into the currency of the tariff or fee",
    )
    add(
        "--habit",
        choices=("uniform", "late", "early", "punctual"),
        default="uniform",
        help="how starts stray; default: uniformly within each appliance's spread",
    )
    add("--spread", type=number(0, 240), metavar="MINUTES", help="for every appliance")
    add(
        "--usual-start",
        type=time_of_day,
        default=time(19),
        metavar="HH:MM",
        help="when appliances start with no planning; default: 19:00",
    )
    add("--seed", type=whole_number(0, 2**32), default=0, help="default: 0")


def run(args: argparse.Namespace) -> int:
    """Run the back-test and report it."""
    from ..backtest.household import Household
    from ..backtest.period import backtest
    from ..backtest.routine import MARKET_ZONE
    from ..backtest.summary import summarise
    from ..files import read_problem
    from ..scheduler import validate

    inputs = [args.problem, args.prices, args.co2, args.base_load, args.solar, args.tariff]
    check_results(args.chart, args.csv, inputs=inputs)
    problem = read_problem(args.problem)
    validate(problem)
    if args.spread is not None:
        spread = tuple(replace(each, spread_minutes=args.spread) for each in problem.appliances)
        problem = replace(problem, appliances=spread)
    zone = args.time_zone or (ZoneInfo(problem.time_zone) if problem.time_zone else None)
    history = _read_history(args, zone)
    household = Household(habit=args.habit, usual_start=args.usual_start, seed=args.seed)
    with progress_bar("Replaying") as progress:
        result = backtest(
            problem,
            history,
            household,
            zone=zone or MARKET_ZONE,
            cores=args.cores,
            progress=progress,
        )
    summary = summarise(result)
    print(json.dumps(summary, indent=2) if args.json else _as_text(summary, args))
    if args.habit == "uniform" and {each.spread_minutes for each in problem.appliances} == {0}:
        print("No appliance has a spread, so nobody strays. Try --spread 120.", file=sys.stderr)
    if left_out := [each.name for each in problem.devices if isinstance(each, Switched)]:
        print(f"On/off devices are not replayed: {str(left_out)[1:-1]}.", file=sys.stderr)
    _write_results(result, args)
    return 0


def _read_history(args: argparse.Namespace, zone: tzinfo | None) -> "History":
    from ..backtest.records import History
    from ..tables.series import read_base_load, read_co2, read_prices, read_solar
    from ..tariffs import read_tariff

    if args.tariff and (args.fee or args.vat):
        raise BadInputError("--tariff: holds the fees and VAT, so leave out --fee and --vat")
    tariff = read_tariff(args.tariff) if args.tariff else None
    currency = tariff.currency if tariff else None
    prices = read_prices(args.prices, column=args.price_column, unit=args.price_unit, zone=zone)
    if args.exchange_rate:
        prices = replace(prices, values=prices.values * args.exchange_rate, currency=currency)
    elif currency and prices.currency not in (None, currency):
        raise BadInputError(
            f"{args.prices}: is in {prices.currency}, but the tariff is in {currency}; "
            f"give the {currency} per {prices.currency} as --exchange-rate"
        )
    co2 = args.co2 and read_co2(args.co2, column=args.co2_column, zone=zone)
    load = args.base_load and read_base_load(
        args.base_load, column=args.base_load_column, zone=zone
    )
    solar = args.solar and read_solar(args.solar, column=args.solar_column, zone=zone)
    for path, series in ((args.base_load, load), (args.solar, solar)):
        if series and max(series.start - prices.start, prices.end - series.end) > timedelta(days=1):
            print(
                f"{path} covers {series.start:%F} to {series.end:%F}. Other days borrow from the "
                "same weeks of another year, or else from the nearest days.",
                file=sys.stderr,
            )
    return History(
        prices=prices,
        co2=co2,
        base_load_kw=load,
        solar_kw=solar,
        fee=args.fee,
        vat=args.vat / 100,
        tariff=tariff,
    )


def _as_text(summary: dict[str, Any], args: argparse.Namespace) -> str:
    strategies = summary["strategies"]
    columns = {"cost": "Cost", "saving": "Saving", "gain_over_nominal": "Over nominal"}
    if strategies["unplanned"]["co2_kg"] is not None:
        columns |= {"co2_kg": "CO2, kg", "co2_saving_kg": "CO2 saved"}
    rows = [[name, *(_cell(row, key) for key in columns)] for name, row in strategies.items()]
    rate = f" × {args.exchange_rate:g}" if args.exchange_rate else ""
    added = f"+ {args.fee:g} per kWh + {args.vat:g} % VAT"
    terms = f"under the tariff in {printable(args.tariff.name)}" if args.tariff else added
    lines = [
        (
            f"{summary['days']} days from {summary['first_day']} to {summary['last_day']}, at the "
            f"file's prices{rate} {terms}. Habit: {args.habit}."
        ),
        "",
        table([[summary["currency"] or "", *columns.values()], *rows]),
        "",
        (
            f"With no planning, appliances start at {args.usual_start:%H:%M} or as near as "
            "allowed. ± is a 95 % confidence interval."
        ),
    ]
    if summary["skipped_days"]:
        lines.append(f"{summary['skipped_days']} days were skipped, for gaps in the files.")
    if unmet := strategies["expected"]["unmet_days"]:
        lines.append(f"On {unmet} days a wish could not be met.")
    return "\n".join(lines)


def _cell(row: dict[str, Any], key: str) -> str:
    bounds = row[f"{key}_interval"]
    if key in ("cost", "co2_kg") or not bounds or bounds[0] == bounds[1]:
        return f"{row[key]:.2f}"
    return f"{row[key]:.2f} ± {(bounds[1] - bounds[0]) / 2:.2f}"


def _write_results(result: "Backtest", args: argparse.Namespace) -> None:
    if args.csv:
        with writing(args.csv), args.csv.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            writer.writerow(["date", "strategy", "cost", "co2_kg"])
            for at, day in enumerate(result.days):
                for name, outcome in result.outcomes.items():
                    cost, co2_kg = (f"{value:.6f}" for value in outcome.bills[at])
                    writer.writerow([day, name, cost, co2_kg if result.has_co2 else ""])
    if args.chart:
        from ..backtest.charts import backtest_chart

        with writing(args.chart):
            backtest_chart(result).savefig(args.chart)
