"""The household's wall clock, turned into UTC."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from homeassistant.const import WEEKDAYS
from homeassistant.util import dt as dt_util

from ..const import SLOT, SLOT_MINUTES
from ..core.slots import Slots, Window

MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)


def local_day(moment: datetime) -> date:
    """Return the date on the household's calendar."""
    return dt_util.as_local(moment).date()


def weekday(day: date) -> str:
    """Return a day's name as the forms store it."""
    return WEEKDAYS[day.weekday()]


def on_day(day: date, clock: time) -> datetime:
    """Return when the wall clock shows a time on a day."""
    return datetime.combine(day, clock, dt_util.get_default_time_zone()).astimezone(UTC)


def next_time(clock: time, after: datetime) -> datetime:
    """Return when the wall clock next shows a time."""
    today = on_day(local_day(after), clock)
    return today if today > after else on_day(local_day(after) + DAY, clock)


def slot_start(moment: datetime) -> datetime:
    """Round down to the start of a slot."""
    return Slots.containing(moment, SLOT_MINUTES, 1).start


def slot_from(moment: datetime) -> datetime:
    """Round up to the start of a slot."""
    start = slot_start(moment)
    return start if start == moment else start + SLOT


def minute_from(moment: datetime) -> datetime:
    """Round up to a whole minute."""
    return (moment + timedelta(seconds=59.999999)).replace(second=0, microsecond=0)


@dataclass(frozen=True)
class DailyHours:
    """The same hours on every day. They may cross midnight; equal times mean all day."""

    opens: time
    closes: time

    @property
    def all_day(self) -> bool:
        return self.opens == self.closes

    def on(self, day: date) -> Window:
        """Return the hours that open on a day."""
        last_day = day if self.opens < self.closes else day + DAY
        return on_day(day, self.opens), on_day(last_day, self.closes)

    def between(
        self, since: datetime, until: datetime, at_least: timedelta = timedelta()
    ) -> list[Window]:
        """Return these hours within a period, each day's kept open for `at_least`."""
        if self.all_day:
            return [(since, until)] if since < until else []
        first = local_day(since) - DAY
        days = (self.on(first + n * DAY) for n in range((local_day(until) - first).days + 1))
        windows = (
            (max(opens, since), min(max(closes, slot_from(opens) + at_least), until))
            for opens, closes in days
        )
        return [(opens, closes) for opens, closes in windows if opens < closes]

    def include(self, moment: datetime) -> bool:
        return bool(self.between(moment, moment + timedelta(seconds=1)))
