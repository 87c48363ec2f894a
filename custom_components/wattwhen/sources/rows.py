"""Reads lists of times and values, however an integration spells them."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util

from .quarters import HOUR_SECONDS, PER_DAY, Period, Quarters, from_periods, quarter_at

# What the name of a record's time says of it.
START_NAME = re.compile("start|from|begin", re.IGNORECASE)
END_NAME = re.compile("end|till|until|^to$|(valid|time|date)_?to$", re.IGNORECASE)
OTHER_TIME_NAME = re.compile("update|create|publish|fetch", re.IGNORECASE)
PRICE_NAME = re.compile("price|pris|preis|prijs|hinta|kwh", re.IGNORECASE)
# A time of day. GE-Spot numbers the two passes of the repeated autumn hour.
CLOCK = re.compile(r"(\d\d:\d\d)(?:_[12])?")

# A list may hold its whole history. Solcast's two years in half-hours are 35,000 entries.
MAX_ENTRIES = 50_000
# Of those, the ones nearest to the present are used: ten days' worth in five-minute steps.
MAX_ROWS = 3000
MAX_VALUE = 1e9
PAST_DAYS = 28
FUTURE_DAYS = 8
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


def moment(raw: object, day: date | None = None, name: str | None = None) -> float | None:
    """Return a time as seconds since 1970.

    One without a zone is on the household's clock, unless its field's name says UTC.
    """
    try:
        if isinstance(raw, str):
            clock = day and CLOCK.fullmatch(raw)
            raw = datetime.fromisoformat(f"{day}T{clock[1]}" if clock else raw.strip())
        if isinstance(raw, datetime):
            in_utc = name and "utc" in name.lower()
            zone = raw.tzinfo or (UTC if in_utc else dt_util.get_default_time_zone())
            raw = raw.replace(tzinfo=zone).timestamp()
        if not isinstance(raw, int | float):
            return None
        seconds = raw / 1000 if raw > EPOCH_RANGE[1] else raw
    except ValueError, OverflowError:
        return None
    return float(seconds) if EPOCH_RANGE[0] <= seconds <= EPOCH_RANGE[1] else None


def read_rows(raw: object, value_keys: Sequence[str], day: date | None = None) -> list[Row]:
    """Read a list of records or of pairs, or a mapping from times to values.

    With no `value_keys`, a record's value is the field named like a price, or its only other
    one. With a `day`, times may be times of that day.
    """
    if not isinstance(raw, Mapping | list | tuple) or len(raw) > MAX_ENTRIES:
        return []
    rows, columns = [], None
    for entry in raw.items() if isinstance(raw, Mapping) else raw:
        if isinstance(entry, list | tuple) and len(entry) == 2:
            start, end, value = entry[0], None, entry[1]
        elif isinstance(entry, Mapping) and (
            columns := columns or _columns(entry, value_keys, day)
        ):
            start, end, value = map(entry.get, columns)
        else:
            continue
        start_name, end_name, _ = columns or (None, None, None)
        if (seconds := moment(start, day, start_name)) is not None:
            rows.append(Row(seconds, moment(end, day, end_name), number(value)))
    if len(rows) <= MAX_ROWS:
        return rows
    now = dt_util.utcnow().timestamp()
    return sorted(rows, key=lambda row: abs(row.start - now))[:MAX_ROWS]


def to_quarters(rows: Sequence[Row]) -> Quarters:
    """Return the known values of the quarter-hours around now."""
    now = quarter_at(dt_util.utcnow())
    within = range(now - PAST_DAYS * PER_DAY, now + FUTURE_DAYS * PER_DAY)
    return from_periods(_periods(_in_order(rows)), within)


def _columns(
    record: Mapping[Any, object], value_keys: Sequence[str], day: date | None
) -> tuple[str, str | None, str] | None:
    """Return the names of a record's start, end and value."""
    names = [name for name in record if isinstance(name, str)]
    times = [name for name in names if moment(record[name], day) is not None]
    ends = [name for name in times if END_NAME.search(name)]
    starts = [name for name in times if START_NAME.search(name)] or [
        name for name in times if name not in ends and not OTHER_TIME_NAME.search(name)
    ]
    others = [name for name in names if name not in times]
    if value_keys:
        values = [key for key in value_keys if key in others]
    else:
        prices = [name for name in others if PRICE_NAME.search(name)]
        values = [name for name in prices or others if number(record[name]) is not None]
        values = values if prices or len(values) == 1 else []
    if not (starts and values):
        return None
    # Of `date: 2026-01-14` and `time: 2026-01-14T10:00`, the longer one is the start.
    start = max(starts, key=lambda name: len(str(record[name])))
    return start, next(iter(ends), None), values[0]


def _in_order(rows: Sequence[Row]) -> list[Row]:
    """Sort rows. Of two with one time in the repeated autumn hour, the second is an hour later."""
    starts = {row.start for row in rows}
    distinct: dict[float, Row] = {}
    for row in rows:
        later = row.start + HOUR_SECONDS
        if row.start in distinct and later not in starts and _clocks_go_back(row.start):
            distinct[later] = Row(later, None, row.value)
        else:
            distinct[row.start] = row
    return [distinct[start] for start in sorted(distinct)]


def _clocks_go_back(start: float) -> bool:
    return dt_util.as_local(datetime.fromtimestamp(start + HOUR_SECONDS, UTC)).fold == 1


def _periods(rows: Sequence[Row]) -> list[Period]:
    """Give each row an end. A row lasts until the next, unless that is further than usual."""
    distances = [later.start - row.start for row, later in pairwise(rows)]
    periods = []
    for index, row in enumerate(rows):
        if row.value is None:
            continue
        room = distances[index] if index < len(distances) else math.inf
        beside = distances[max(index - 2, 0) : index] + distances[index + 1 : index + 3]
        if row.end is not None and row.end > row.start:
            length = row.end - row.start
        else:
            length = room if beside.count(room) > 1 else min(beside, default=HOUR_SECONDS)
        periods.append((row.start, row.start + min(length, room), row.value))
    return periods
