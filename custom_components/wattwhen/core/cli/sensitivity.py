"""`wattwhen sensitivity`: one day's cost over Γ and the start spread, when starts stray."""

import argparse
import json
import math
import sys
from datetime import UTC, tzinfo
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .common import table, zone_of
from .options import number, time_zone, whole_number
from .output import check_results, progress_bar, writing

if TYPE_CHECKING:
    from ..backtest.sensitivity import Case


def add_command(subparsers: Any) -> None:
    """Add the command to the parser."""
    parser = subparsers.add_parser(
        "sensitivity",
        help="cost a problem's plans when starts stray, for several budgets and spreads",
        description="Plans with the budget method, then shifts the starts by Latin hypercubes.",
    )
    add = parser.add_argument
    add("problem", type=Path, help="a problem file or a diagnostics download")
    add(
        "--gamma",
        type=whole_number(0, 10_000),
        nargs="+",
        help="default: 0 3 6 12 18 24 and the number of slots",
    )
    add(
        "--spread",
        type=number(0, 720),
        nargs="+",
        default=[30.0, 60.0, 120.0],
        metavar="MINUTES",
        help="rounded up to whole slots; default: 30 60 120",
    )
    add("--seed", type=whole_number(0, 2**32), default=0, help="default: 0")
    add("--time-zone", type=time_zone, metavar="ZONE", help="in which to show starts")
    add("--json", action="store_true", help="print JSON")
    add("--chart", type=Path, metavar="FILE", help="draw costs and schedules; needs the plot extra")
    add("--cores", type=whole_number(1, 1024), metavar="N", help="default: all")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Run the cases and report them."""
    from ..backtest.sensitivity import sensitivity
    from ..files import read_problem

    check_results(args.chart, inputs=[args.problem])
    problem = read_problem(args.problem)
    gammas = sorted(set(args.gamma or (0, 3, 6, 12, 18, 24, problem.slots.count)))
    # Starts stray by whole slots, so a smaller spread would look free.
    slot = max(problem.slot_minutes, 1)
    spreads = sorted({float(math.ceil(spread / slot) * slot) for spread in args.spread})
    with progress_bar("Planning") as progress:
        cases = sensitivity(
            problem, spreads, gammas, seed=args.seed, cores=args.cores, progress=progress
        )
    for wish in cases[0].plan.unmet:
        print(f"Not met: {wish.name!r}: {wish.reason}", file=sys.stderr)
    zone = args.time_zone or zone_of(problem) or UTC
    print(
        json.dumps({"cases": list(map(_as_dict, cases))}, indent=2)
        if args.json
        else _as_table(cases, zone)
    )
    if args.chart:
        from ..backtest.charts import sensitivity_chart

        widest = {case.gamma: case for case in cases if case.spread_minutes == spreads[-1]}
        own = next((gamma for gamma in gammas[1:] if gamma == problem.robustness.gamma), gammas[-1])
        shown = [widest[gamma] for gamma in sorted({gammas[0], own})]
        with writing(args.chart):
            sensitivity_chart(problem, cases, shown, zone).savefig(args.chart)
    return 0


def _as_dict(case: "Case") -> dict[str, Any]:
    return {
        "spread_minutes": case.spread_minutes,
        "gamma": case.gamma,
        "z": case.plan.z,
        "cost": round(case.plan.cost, 6),
        "mean_cost": round(case.mean_cost, 6),
        "worst_cost": round(case.worst_cost, 6),
        "starts": {run.name: run.start.isoformat() for run in case.plan.appliances},
    }


def _as_table(cases: list["Case"], zone: tzinfo) -> str:
    rows = [
        [
            f"{case.spread_minutes:g} min",
            str(case.gamma),
            *(f"{cost:.4f}" for cost in (case.plan.cost, case.mean_cost, case.worst_cost)),
            f"{case.plan.z or 0:.5f}",
            *(f"{run.start.astimezone(zone):%H:%M}" for run in case.plan.appliances),
        ]
        for case in cases
    ]
    names = [run.name for run in cases[0].plan.appliances]
    heading = ["Spread", "Gamma", "On time", "Mean", "Worst", "z", *names]
    return f"{table([heading, *rows])}\n\nStarts are in {zone}."
