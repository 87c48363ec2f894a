"""The hours, weekdays and months in which a part of a tariff applies."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time
from itertools import product
from typing import Literal, get_args

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Month = Literal["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
MONTHS: tuple[Month, ...] = get_args(Month)
WORKING_DAYS = WEEKDAYS[:5]


@dataclass(frozen=True, kw_only=True)
class When:
    """From `start` until before `end` by the local clock, which may be across midnight.

    Equal times mean all day, and no choice of weekdays or months means all of them.
    """

    start: time = time(0)
    end: time = time(0)
    weekdays: tuple[Weekday, ...] = ()
    months: tuple[Month, ...] = ()
    holidays_as_sundays: bool = False

    def applies(self, local: datetime, *, holiday: bool) -> bool:
        clock = local.time()
        if self.start < self.end:
            in_hours = self.start <= clock < self.end
        else:
            in_hours = clock >= self.start or clock < self.end
        weekday = "sun" if holiday and self.holidays_as_sundays else WEEKDAYS[local.weekday()]
        return (
            in_hours
            and weekday in (self.weekdays or WEEKDAYS)
            and MONTHS[local.month - 1] in (self.months or MONTHS)
        )


def first_hidden(rows: Iterable[When]) -> int | None:
    """Return the number, from 0, of a row that never counts, since earlier ones apply first."""
    # For each kind of day, a bit for each minute that some row has taken.
    taken = dict.fromkeys(product(MONTHS, WEEKDAYS, (False, True)), 0)
    for n, row in enumerate(rows):
        start, end = (1 << clock.hour * 60 + clock.minute for clock in (row.start, row.end))
        minutes = end - start if start < end else (1 << 1440) - 1 - (start - end)
        counts = False
        for (month, weekday, holiday), before in taken.items():
            counted_as = "sun" if holiday and row.holidays_as_sundays else weekday
            if month in (row.months or MONTHS) and counted_as in (row.weekdays or WEEKDAYS):
                counts |= bool(minutes & ~before)
                taken[month, weekday, holiday] = before | minutes
        if not counts:
            return n
    return None
