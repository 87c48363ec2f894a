"""Times and numbers as people give them to actions."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime, time, timedelta
from typing import Any

import probatio
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from .clock import DAY, local_day, next_time, on_day
from .refusal import refusal

FURTHEST = timedelta(days=7)
MOMENT = probatio.Any(cv.time, cv.datetime, msg="expected a time, or a date and time")


def number(low: float, high: float) -> Callable[[Any], float]:
    """Return a validator that NaN does not pass."""

    def validate(value: Any) -> float:
        if not low <= (figure := float(probatio.Coerce(float)(value))) <= high:
            raise probatio.Invalid(f"expected a number from {low:g} to {high:g}")
        return figure

    return validate


def duration(low: timedelta, high: timedelta) -> Callable[[Any], timedelta]:
    """Return a validator that also refuses what is too large, or not a number, to be a period."""

    def validate(value: Any) -> timedelta:
        try:
            period: timedelta | None = cv.time_period(value)
        except OverflowError, ValueError:
            period = None
        if period is None or not low <= period <= high:
            raise probatio.Invalid(f"expected a duration from {low} to {high}")
        return period

    return validate


def _near(value: datetime, field: str, now: datetime) -> datetime:
    """Return a date and time in UTC, or refuse one that is too far from now."""
    # The year first: a date at the calendar's very end cannot even be converted.
    moment = dt_util.as_utc(value) if abs(value.year - now.year) <= 1 else None
    if moment is None or abs(moment - now) > FURTHEST:
        raise refusal("too_far", field=field, days=FURTHEST.days)
    return moment.astimezone(UTC)


def coming(value: time | datetime, field: str, now: datetime) -> datetime:
    """Return a moment in the future. A time of day is its next occurrence."""
    moment = next_time(value, now) if isinstance(value, time) else _near(value, field, now)
    if moment <= now:
        raise refusal("in_the_past", field=field)
    return moment


def latest(value: time | datetime, field: str, before: datetime) -> datetime:
    """Return a moment. A time of day is its last occurrence."""
    if isinstance(value, datetime):
        return _near(value, field, before)
    same_day = on_day(local_day(before), value)
    return same_day if same_day <= before else on_day(local_day(before) - DAY, value)


def limits(data: Mapping[str, Any], now: datetime) -> tuple[datetime | None, datetime | None]:
    """Return `earliest_start` and `ready_by`. Two times of day are one stretch of hours."""
    start, end = data.get("earliest_start"), data.get("ready_by")
    earliest = _near(start, "earliest_start", now) if isinstance(start, datetime) else None
    ready_by = None
    if isinstance(end, time):
        ready_by = next_time(end, max(earliest or now, now))
    elif end is not None:
        ready_by = coming(end, "ready_by", now)
    if isinstance(start, time):
        earliest = next_time(start, now)
        if ready_by:
            earliest = latest(start, "earliest_start", ready_by - timedelta(seconds=1))
    if earliest and ready_by and earliest >= ready_by:
        raise refusal("ready_before_start")
    return earliest, ready_by
