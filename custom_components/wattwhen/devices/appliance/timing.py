"""What the settings say about when a run may take place."""

from datetime import date, datetime, time, timedelta

from ...const import HORIZON_SLOTS, SLOT
from ...core.slots import Window
from ...helpers.clock import (
    DAY,
    DailyHours,
    local_day,
    next_time,
    on_day,
    slot_from,
    slot_start,
    weekday,
)
from .memory import Run
from .settings import ApplianceSettings

# How far past the allowed hours a run that falls due late may end.
OVERRUN = timedelta(minutes=30)
# A start that is this near stays: a quarter of an hour, and the minute that a plan may take.
LOCKED_FOR = timedelta(minutes=16)


def with_room(
    hours: DailyHours, since: datetime, until: datetime, length: timedelta
) -> list[Window]:
    """Return the allowed hours within a period that can hold a run, in whole slots.

    Hours that are shorter than the run are stretched, so that it still starts inside them.
    """
    windows = [(slot_from(a), slot_start(b)) for a, b in hours.between(since, until, length)]
    return [(opens, closes) for opens, closes in windows if closes - opens >= length]


def on_weekday(settings: ApplianceSettings, day: date, length: timedelta) -> Run:
    """Return the recurring run whose hours open on a day."""
    hours, clock = settings.hours, settings.ready_by
    if hours.all_day and clock is not None:
        hours = DailyHours(clock, clock)
    opens, closes = hours.on(day)
    first_end = slot_from(opens) + length
    ready_by = None if clock is None else next_time(clock, first_end - timedelta(seconds=1))
    until = max(min(closes, ready_by or closes), first_end)
    return Run(since=opens, until=until, day=day, ready_by=ready_by)


def next_recurring(
    settings: ApplianceSettings, served: date | None, now: datetime, length: timedelta
) -> Run | None:
    """Return the run of the first chosen weekday that still has room, if it is in sight."""
    horizon = slot_start(now) + HORIZON_SLOTS * SLOT
    for day in (local_day(now) + n * DAY for n in range(-1, 3)):
        if weekday(day) in settings.weekdays and (served is None or day > served):
            run = on_weekday(settings, day, length)
            if with_room(settings.hours, max(run.since, now), min(run.until, horizon), length):
                return run
    return None


def day_served_by(settings: ApplianceSettings, start: datetime, length: timedelta) -> date | None:
    """Return the day whose hours hold a start."""
    days = (on_weekday(settings, local_day(start) - n * DAY, length) for n in (0, 1))
    return next((run.day for run in days if run.since <= start < run.until), None)


def standing_deadline(settings: ApplianceSettings, first_end: datetime) -> datetime | None:
    """Return the first of the settings' ready-by times that a run can be finished by."""
    if settings.ready_by is None:
        return None
    return next_time(settings.ready_by, first_end - timedelta(seconds=1))


def nearest(clock: time, run: Run) -> datetime:
    """Return when the wall clock shows a time, as near as can be to a run's hours."""
    middle = run.since + (run.until - run.since) / 2
    times = (on_day(local_day(middle) + n * DAY, clock) for n in (-1, 0, 1))
    return min(times, key=lambda moment: abs(moment - middle))


def end_of_day(hours: DailyHours, start: datetime, length: timedelta) -> datetime | None:
    """Return when the first day's hours end that have room for a run from `start`, if ever."""
    if hours.all_day:
        return None
    return with_room(hours, start, start + 2 * DAY + length, length)[0][1]
