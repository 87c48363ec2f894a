"""`wattwhen tradeoffs`: what each weight on CO₂ costs."""

import argparse
import json
from dataclasses import asdict
from typing import Any

from ..files import read_problem
from .common import add_problem_arguments, clock_time, not_met, table, zone_of


def add_command(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser("tradeoffs", help="compare plans from cheapest to cleanest")
    add_problem_arguments(parser)
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    problem = read_problem(arguments.problem)
    from ..tradeoffs import compare_tradeoffs

    tradeoffs = compare_tradeoffs(problem, time_limit=arguments.time_limit)
    if arguments.json:
        options = [
            {
                "co2_weight": each.co2_weight,
                "cost": each.cost,
                "co2_kg": each.co2_kg,
                "starts": {name: start.isoformat() for name, start in each.starts.items()},
                "unmet": [asdict(wish) for wish in each.unmet],
            }
            for each in tradeoffs
        ]
        print(json.dumps({"options": options}))
        return 0
    names = [appliance.name for appliance in problem.appliances]
    rows = [["CO₂ weight", "Cost", "CO₂ kg", *names]]
    for each in tradeoffs:
        starts = {name: clock_time(start, problem) for name, start in each.starts.items()}
        figures = [f"{each.co2_weight:g}", f"{each.cost:.3f}", f"{each.co2_kg:.2f}"]
        rows.append([*figures, *(starts.get(name, "not planned") for name in names)])
    print(f"{table(rows)}\n\nTimes are in {zone_of(problem)}.")
    if unmet := dict.fromkeys(wish for each in tradeoffs for wish in each.unmet):
        print(f"\n{not_met(unmet)}")
    return 0
