"""Dates and times as files spell them, with day and month told apart by the whole column."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo

from ..errors import BadInputError

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_HOURS_EAST = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_PART = rf"\d{{1,2}}|(?:{'|'.join(_MONTHS)})[a-z]*"
_TIME = re.compile(
    rf"""(?P<a>\d{{4}}|{_PART}) (?P<mark>[-/. ]) (?P<b>{_PART}) (?:[-/. ]|,[ ]) (?P<c>\d{{1,4}})
    (?: (?:T|,?[ ]+) (?P<hour>\d\d?)
        (?: [:.] (?P<minute>\d\d) (?: [:.] (?P<second>\d\d (?:\.\d+)?) )? )?
        (?: [ ]? (?P<half>[ap])m )?
        (?: [ ]? \(? (?P<zone>{"|".join(_HOURS_EAST)}) \)? )?
        (?: [ ]? (?P<offset>[-+]\d\d (?::?\d\d)?) )?
        (?: [ ]-[ ] \d[-+/.:()\w ]* )?
    )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_EPOCH = re.compile(r"([12]\d{9})((?:\d{3}){1,3}|\.\d+)?", re.ASCII)
_CLOCK = re.compile(
    r"(\d\d?(?:(?::\d\d){1,2}(?: ?[ap]m)?|(?= ?-)))(?: ?- ?\d\d?(?::\d\d){0,2})?",
    re.IGNORECASE | re.ASCII,
)
_YEARS = range(1971, 2200)


def is_time(text: str) -> bool:
    """Tell whether a cell is a date, with or without a time of day."""
    return bool(_TIME.fullmatch(text) or _EPOCH.fullmatch(text))


def is_bare_date(text: str) -> bool:
    """Tell whether a cell is a date without a time of day."""
    return bool((match := _TIME.fullmatch(text)) and not match["hour"])


def clock_in(text: str) -> str | None:
    """Return the time of day in a cell such as `13:00` or `13 - 14`."""
    return match[1] if (match := _CLOCK.fullmatch(text)) else None


class Times:
    """Reads one column. `survey` every cell before reading any."""

    def __init__(self) -> None:
        # The first and last date if the day comes first (True) or the month does (False).
        self._spans: dict[bool, tuple[date, date]] = {}
        self._possible = {True, False}

    def survey(self, text: str) -> None:
        match = _TIME.fullmatch(text)
        if not match or _order_is_plain(match):
            return
        valid = set()
        for day_first in self._possible:
            with suppress(ValueError):
                day = _date(match, day_first)
                first, last = self._spans.get(day_first, (day, day))
                self._spans[day_first] = min(first, day), max(last, day)
                valid.add(day_first)
        self._possible = valid or self._possible

    def read(self, text: str) -> datetime:
        """Return a cell's time, naive if the cell names no zone. Of a range, its start."""
        if epoch := _EPOCH.fullmatch(text):
            return datetime.fromtimestamp(float(f"{epoch[1]}.{(epoch[2] or '').lstrip('.')}"), UTC)
        if match := _TIME.fullmatch(text):
            day_first = _order_is_plain(match) or self._day_comes_first(text)
            with suppress(ValueError):
                return _moment(match, day_first)
        raise BadInputError(f"{text[:40]!r} is not a time such as 2025-10-01 13:00")

    def _day_comes_first(self, text: str) -> bool:
        if len(self._possible) == 1 or len(self._spans) < 2:
            return True in self._possible
        by_day, by_month = (self._spans[key][1] - self._spans[key][0] for key in (True, False))
        # Read the wrong way round, days that follow each other lie months apart.
        if self._spans[True] == self._spans[False] or max(by_day, by_month) > 2 * min(
            by_day, by_month
        ):
            return by_day <= by_month
        raise BadInputError(
            f"in {text!r} either the day or the month could come first; write dates as 2025-10-01"
        )


def _order_is_plain(match: re.Match[str]) -> bool:
    """Tell whether a date has its year first, its month named, or points as in 31.12.2025."""
    named = not (match["a"] + match["b"]).isdigit()
    return named or len(match["a"]) == 4 or match["mark"] == "."


def _date(match: re.Match[str], day_first: bool) -> date:
    a, b, c = (
        int(part) if part.isdigit() else _MONTHS.index(part[:3].lower()) + 1
        for part in match.group("a", "b", "c")
    )
    if len(match["a"]) == 4 and match["a"].isdigit():
        year, month, day = a, b, c
    else:
        day, month = (a, b) if day_first and match["a"].isdigit() else (b, a)
        year = c + 2000 if c < 100 else c
    if year not in _YEARS:
        raise ValueError(year)
    return date(year, month, day)


def _moment(match: re.Match[str], day_first: bool) -> datetime:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = float(match["second"] or 0)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].lower() == "p" else 0)
    if hour * 60 + minute > 24 * 60 or minute >= 60 or second > 60:
        raise ValueError(hour)
    midnight = datetime.combine(_date(match, day_first), datetime.min.time())
    moment = midnight + timedelta(hours=hour, minutes=minute, seconds=second)
    return moment.replace(tzinfo=_zone(match, hour * 60 + minute))


def _zone(match: re.Match[str], clock_minutes: int) -> tzinfo | None:
    if offset := match["offset"]:
        minutes = int(offset[1:3]) * 60 + int(offset[3:].lstrip(":") or 0)
        is_iso = match["second"] or match.string[match.end("c")] == "T"
        if offset[0] == "-" and not is_iso and (minutes - clock_minutes) % 1440 in (15, 30, 60):
            # As in 13:00-14:00: the end of a range, not an offset.
            return None
        return timezone(timedelta(minutes=-minutes if offset[0] == "-" else minutes))
    if match["zone"]:
        return timezone(timedelta(hours=_HOURS_EAST[match["zone"].lower()]))
    return None
