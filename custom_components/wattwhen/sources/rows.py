"""Reads lists of times and values, however an integration spells them."""

import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util

from .quarters import PER_DAY, Period, Quarters, from_periods, quarter_at

START_KEYS = (
    *("start", "start_time", "startsAt", "starts_at", "from", "valid_from", "period_start"),
    *("time", "timestamp", "datetime", "hour", "date"),
)
END_KEYS = ("end", "end_time", "endsAt", "ends_at", "till", "to", "until", "valid_to")

# Three days in five-minute steps are 864 rows.
MAX_ROWS = 3000
MAX_VALUE = 1e9
PAST_DAYS = 28
FUTURE_DAYS = 8
HOUR = 3600.0
# Seconds since 1970 between the years 2001 and 2096: any other number is not a time.
EPOCH_RANGE = (1e9, 4e9)


class Row(NamedTuple):
    """One entry of a list. Times are seconds since 1970."""

    start: float
    end: float | None
    value: float | None


def number(raw: object) -> float | None:
    """Return a finite number, or None for anything else."""
    if isinstance(raw, str):
        raw = raw.replace(",", ".")
    if isinstance(raw, bool) or not isinstance(raw, int | float | str):
        return None
    try:
        value = float(raw)
    except ValueError, OverflowError:
        return None
    return value if abs(value) <= MAX_VALUE else None


def moment(raw: object) -> float | None:
    """Return a time as seconds since 1970. One without a zone is on the household's clock."""
    try:
        if isinstance(raw, str):
            raw = datetime.fromisoformat(raw.strip())
        if isinstance(raw, datetime):
            zone = raw.tzinfo or dt_util.get_default_time_zone()
            raw = raw.replace(tzinfo=zone).timestamp()
        if not isinstance(raw, int | float):
            return None
        seconds = raw / 1000 if raw > EPOCH_RANGE[1] else raw
    except ValueError, OverflowError:
        return None
    return float(seconds) if EPOCH_RANGE[0] <= seconds <= EPOCH_RANGE[1] else None


def read_rows(raw: object, value_keys: Sequence[str]) -> list[Row]:
    """Read a list of records or of pairs, or a mapping from times to values."""
    if not isinstance(raw, Mapping | list | tuple) or len(raw) > MAX_ROWS:
        return []
    entries = raw.items() if isinstance(raw, Mapping) else raw
    return [row for entry in entries if (row := _read_row(entry, value_keys))]


def to_quarters(rows: Sequence[Row]) -> Quarters:
    """Return the known values of the quarter-hours around now."""
    now = quarter_at(dt_util.utcnow())
    within = range(now - PAST_DAYS * PER_DAY, now + FUTURE_DAYS * PER_DAY)
    return from_periods(_periods(_in_order(rows)), within)


def _read_row(entry: object, value_keys: Sequence[str]) -> Row | None:
    if isinstance(entry, Mapping):
        start, end = _first(entry, START_KEYS), _first(entry, END_KEYS)
        value = _first(entry, value_keys)
    elif isinstance(entry, list | tuple) and len(entry) == 2:
        start, end, value = entry[0], None, entry[1]
    else:
        return None
    seconds = moment(start)
    return None if seconds is None else Row(seconds, moment(end), number(value))


def _first(entry: Mapping[Any, object], keys: Sequence[str]) -> object:
    return next((entry[key] for key in keys if key in entry), None)


def _in_order(rows: Sequence[Row]) -> list[Row]:
    """Sort rows, and part those to which the repeated autumn hour gave the same time."""
    starts = {row.start for row in rows}
    distinct: dict[float, Row] = {}
    for row in rows:
        later = row.start + HOUR
        if row.start in distinct and later not in starts and _clocks_go_back(row.start):
            distinct[later] = Row(later, None, row.value)
        else:
            distinct[row.start] = row
    return [distinct[start] for start in sorted(distinct)]


def _clocks_go_back(start: float) -> bool:
    return dt_util.as_local(datetime.fromtimestamp(start + HOUR, UTC)).fold == 1


def _periods(rows: Sequence[Row]) -> list[Period]:
    """Give each row an end. A distance that no neighbour shares is a gap, not a long row."""
    distances = [later.start - row.start for row, later in pairwise(rows)]
    periods = []
    for index, row in enumerate(rows):
        if row.value is None:
            continue
        room = distances[index] if index < len(distances) else math.inf
        beside = distances[max(index - 1, 0) : index] + distances[index + 1 : index + 2]
        if row.end is not None and row.end > row.start:
            length = row.end - row.start
        else:
            length = room if room in beside else min(beside, default=HOUR)
        periods.append((row.start, row.start + min(length, room), row.value))
    return periods
