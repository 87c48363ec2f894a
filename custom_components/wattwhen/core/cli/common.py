"""What the commands that solve a problem file share."""

import argparse
import math
from collections.abc import Sequence
from datetime import datetime, tzinfo
from zoneinfo import ZoneInfo

from ..problem import Problem


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the problem file, `--json` and `--time-limit`."""
    parser.add_argument("problem", help="a problem file, or a diagnostics download")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        default=30.0,
        metavar="SECONDS",
        help="settle for the best plan found by then (default: 30)",
    )


def zone_of(problem: Problem) -> tzinfo | None:
    """Return the zone in which to show a problem's times."""
    return ZoneInfo(problem.time_zone) if problem.time_zone else problem.start.tzinfo


def clock_time(moment: datetime, problem: Problem) -> str:
    """Return a moment as a person reads it."""
    return f"{moment.astimezone(zone_of(problem)):%a %d %b %H:%M}"


def table(rows: Sequence[Sequence[str]]) -> str:
    """Return rows with their columns lined up."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number of seconds, not {text!r}")
    return seconds
