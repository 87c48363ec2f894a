"""Counts what a day's hours save against the same energy spread over the allowed hours."""

from datetime import date, time

from ...const import SLOT
from ...helpers.clock import DAY, DailyHours, on_day
from ..savings import Use
from .memory import DailyMemory


def uses_of(day: date, memory: DailyMemory, allowed: DailyHours) -> tuple[Use, Use]:
    """Return what a day drew in each slot, and its baseline."""
    start, end = on_day(day, time()), on_day(day + DAY, time())
    slots = [start + n * SLOT for n in range((end - start) // SLOT)]
    kwh, since = memory.followed_kwh, memory.added_at or start
    is_allowed = [allowed.include(each + SLOT / 2) and each + SLOT > since for each in slots]
    each_kwh = round(sum(kwh.values()) / max(sum(is_allowed), 1), 6)
    return (
        Use(start=start, kwh=tuple(kwh.get(each, 0.0) for each in slots)),
        Use(start=start, kwh=tuple(each_kwh * each for each in is_allowed)),
    )
