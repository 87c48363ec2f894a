"""`wattwhen cycles`: the runs that the integration would find in a plug's readings."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..learning.cycles import Cycle, find_cycles
from ..learning.kinds import KINDS
from .common import table
from .options import time_zone

if TYPE_CHECKING:
    from ..tables.traces import Trace


def add_command(subparsers: Any) -> None:
    """Add the command to the parser."""
    parser = subparsers.add_parser(
        "cycles",
        help="find an appliance's runs in a plug's readings",
        description="Replays a plug's readings through the integration's own detector.",
    )
    parser.add_argument(
        "trace", type=Path, help="a CSV file of times and watts, or Home Assistant's history export"
    )
    parser.add_argument("--kind", choices=KINDS, default="other", help="default: other")
    parser.add_argument(
        "--column", metavar="NAME", help="the column or entity, if there are several"
    )
    parser.add_argument("--unit", choices=("W", "kW"), help="default: as the heading says, or W")
    parser.add_argument(
        "--time-zone", type=time_zone, metavar="ZONE", help="the zone of times that name none"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Print the runs."""
    from ..tables.traces import read_trace

    trace = read_trace(args.trace, column=args.column, unit=args.unit, zone=args.time_zone)
    cycles = find_cycles(args.kind, trace.readings)
    if trace.hourly_means:
        print(f"Left out {trace.hourly_means} hourly means at the start.", file=sys.stderr)
    if not cycles and 0 < (peak := max(watts or 0 for _, watts in trace.readings)) < 10:
        print(f"The highest reading is {peak:g} W. If that is kW, add --unit kW.", file=sys.stderr)
    print(_as_json(trace, cycles) if args.json else _as_table(trace, cycles))
    return 0


def _as_json(trace: "Trace", cycles: list[Cycle]) -> str:
    rows = [
        {
            "start": trace.spell(cycle.start),
            "end": trace.spell(cycle.end),
            "energy_kwh": round(cycle.energy_kwh, 4),
        }
        for cycle in cycles
    ]
    return json.dumps(rows, indent=2)


def _as_table(trace: "Trace", cycles: list[Cycle]) -> str:
    if not cycles:
        return "No finished runs."
    rows = [
        (
            trace.spell(cycle.start),
            trace.spell(cycle.end),
            f"{(cycle.end - cycle.start).total_seconds() / 60:.0f}",
            f"{cycle.energy_kwh:.2f}{'' if cycle.complete else ' (partly seen)'}",
        )
        for cycle in cycles
    ]
    return table([("Start", "End", "Minutes", "kWh"), *rows])
