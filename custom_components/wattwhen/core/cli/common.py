"""What the commands that solve a problem file share."""

import argparse
import math
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime, tzinfo
from zoneinfo import ZoneInfo

from ..plan import Unmet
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
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(cell: str, width: int) -> str:
        return cell + " " * (width - _width(cell))

    return "\n".join("  ".join(map(padded, row, widths)).rstrip() for row in cells)


def not_met(unmet: Iterable[Unmet]) -> str:
    """Return a list of missed wishes, each with its reason."""
    return "\n".join(["Not met:", *(printable(f"  {each.name}: {each.reason}") for each in unmet)])


def printable(text: str) -> str:
    """Spell out the characters in a name that a terminal would act on."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _width(text: str) -> int:
    letters = (c for c in text if not unicodedata.combining(c))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in letters)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds < math.inf:
        raise argparse.ArgumentTypeError(f"must be a number of seconds, not {text!r}")
    return seconds
