"""Reads the hours, weekdays and holidays on which an Eltariff component applies."""

import re
from collections.abc import Sequence
from datetime import date, time, timedelta
from typing import Any

from ...core.tariffs import WEEKDAYS, Weekday, When, public_holidays
from .client import day_of
from .price_list import LeftOut
from .timeline import days_of

SUNDAY = 6
DATE = re.compile(r"\d{4}-\d\d-\d\d")
# Some replies use these without defining them. Monday is day 1.
USUAL_PATTERNS: dict[str, Any] = {
    "all": {"days": range(1, 8)},
    "weekdays": {"days": range(1, 6)},
    "weekends": {"days": (6, 7)},
    "holidays": {},
}


class InexpressibleError(Exception):
    """A component has a rule that a tariff cannot express."""

    def __init__(self, kind: LeftOut) -> None:
        super().__init__(kind)
        self.kind = kind


class Calendar:
    """Reads when components apply, and gathers the dates that they treat as holidays."""

    def __init__(self, patterns: Any, day: date) -> None:
        listed = {each.get("reference") or each["name"]: each for each in patterns or ()}
        self._patterns = USUAL_PATTERNS | listed
        self._day = day
        # The references that stand for holidays. A tariff has one list of them for all its rules.
        self._holiday_names: frozenset[str] = frozenset()
        # Whether some window's rule about holidays could not be followed exactly.
        self.has_odd_holidays = False

    def windows(self, periods: Sequence[Any], kind: LeftOut) -> list[When]:
        """Return the windows of some recurring periods. None at all means always."""
        if not periods:
            return [When()]
        if any(period.get("frequency", "P1D") != "P1D" for period in periods):
            raise InexpressibleError(kind)
        active = (each for period in periods for each in period["activePeriods"])
        return [window for each in active if (window := self._window(each, kind))]

    def holidays(self) -> tuple[date, ...]:
        """Return the company's own holidays, or none if it goes by the country's."""
        listed = [self._dates(name) for name in self._holiday_names]
        dates = {day for days in listed for day in days}
        if dates and not all(listed):
            # The company adds dates to the country's holidays, which a list would replace.
            for year in {day.year for day in dates}:
                days = (date(year, 1, 1) + timedelta(days=n) for n in range(366))
                dates |= {day for day in days if day.year == year and day in public_holidays("SE")}
        return tuple(
            sorted(
                day for day in dates if day.year >= self._day.year - 1 and day.weekday() != SUNDAY
            )
        )

    def _window(self, active: Any, kind: LeftOut) -> When | None:
        references = active.get("calendarPatternReferences") or {}
        included, with_holidays = self._days(references.get("include") or ["all"], kind)
        excluded, without_holidays = self._days(references.get("exclude") or [], kind)
        ordinary = on_holidays = included - excluded
        if without_holidays:
            on_holidays = set()
        elif with_holidays:
            on_holidays = set(WEEKDAYS) - excluded
        if (days := days_of(ordinary, on_holidays)) is None:
            # Only the rule about holidays is left out, and the window stands on other days.
            self.has_odd_holidays = True
            days = days_of(ordinary, ordinary)
        if not (ordinary and days):
            return None
        if days["holidays_as_sundays"]:
            names = without_holidays or with_holidays
            self.has_odd_holidays |= self._holiday_names not in (names, frozenset())
            self._holiday_names |= names
        return When(start=_time(active["fromIncluding"]), end=_time(active["toExcluding"]), **days)

    def _days(self, names: Sequence[str], kind: LeftOut) -> tuple[set[Weekday], frozenset[str]]:
        """Return the weekdays that some references stand for, and those that stand for dates."""
        if any(name not in self._patterns and not DATE.fullmatch(name) for name in names):
            raise InexpressibleError(kind)
        numbers = {name: self._patterns.get(name, {}).get("days") or () for name in names}
        # Days of the month, for instance, are no weekdays.
        if any(
            days and (self._patterns[name].get("frequency", "P1W") != "P1W" or self._dates(name))
            for name, days in numbers.items()
        ):
            raise InexpressibleError(kind)
        weekdays = {WEEKDAYS[number - 1] for days in numbers.values() for number in days}
        dated = (name for name in names if name == "holidays" or self._dates(name))
        return weekdays, frozenset(name for name in dated if not numbers[name])

    def _dates(self, name: str) -> list[date]:
        if name not in self._patterns:
            return [day_of(name)]
        return [day_of(day) for day in self._patterns[name].get("dates") or ()]


def _time(text: str) -> time:
    """A day's end is also written as 24:00:00, or as its last second."""
    return time(0) if text.startswith(("24:00", "23:59")) else time.fromisoformat(text)
