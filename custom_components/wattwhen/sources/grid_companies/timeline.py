"""Turns prices that each have their own dates into a tariff's versions."""

from collections.abc import Callable, Iterable, Set
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple, TypedDict

from ...core.tariffs import WEEKDAYS, Version, Weekday
from ..feed import SourceError
from .price_list import LeftOut

# Last month's peaks and the savings of recent runs are still reckoned with earlier prices.
KEPT_PAST = timedelta(days=62)
KEPT_AHEAD = timedelta(days=400)
MAX_VERSIONS = 150


class Span(NamedTuple):
    """The days from `start` until before `end`, which is date.max if there is no end."""

    start: date
    end: date

    def covers(self, day: date) -> bool:
        return self.start <= day < self.end


class Terms(NamedTuple):
    """What a company charges on some day, and the rules of that day that cannot be expressed."""

    version: Version
    left_out: Set[LeftOut] = frozenset()


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """A tariff's versions, as a client read them."""

    name: str
    versions: tuple[Version, ...]
    left_out: Set[LeftOut]
    valid_until: date | None
    has_tax: bool


class Days(TypedDict):
    """The fields of a fee or weight that say on which days it applies."""

    weekdays: tuple[Weekday, ...]
    holidays_as_sundays: bool


def timeline(
    name: str,
    published: Iterable[Span],
    others: Iterable[Span],
    terms_on: Callable[[date], Terms],
    today: date,
    *,
    has_tax: bool = True,
) -> Timeline:
    """Return a version for each day on which the terms change.

    `published` is when the company's own fee is known, and `others` when other parts apply. On
    days without the company's fee, the version before stays in force.
    """
    published = list(published)
    if not published:
        raise SourceError("list_gone")
    if not any(span.covers(today) for span in published):
        raise SourceError("list_expired")
    first, last = today - KEPT_PAST, today + KEPT_AHEAD
    changes = {day for span in (*published, *others) for day in span if first < day < last}
    days = [day for day in sorted({first, *changes}) if any(s.covers(day) for s in published)]
    current = max(day for day in days if day <= today)
    versions: list[Version] = []
    left_out: set[LeftOut] = set()
    previous = None
    for day in days:
        terms = terms_on(day)
        if day >= current:
            left_out |= terms.left_out
        if terms.version != previous:
            # The first version stands for all earlier days, so a refresh does not move its date.
            versions.append(replace(terms.version, valid_from=day if versions else None))
        previous = terms.version
    end = min(
        span.end
        for span in published
        if span.end > today and not any(other.covers(span.end) for other in published)
    )
    return Timeline(
        name=name,
        versions=tuple(versions[:MAX_VERSIONS]),
        left_out=left_out,
        valid_until=end if end < last else None,
        has_tax=has_tax,
    )


def days_of(ordinary: Set[Weekday], on_holidays: Set[Weekday]) -> Days | None:
    """Express a choice of days: the weekdays that count as a rule, and those that do on holidays.

    A tariff can ignore holidays or treat them as Sundays. For any other choice, return None.
    """
    weekdays = tuple(day for day in WEEKDAYS if day in ordinary)
    if ordinary == on_holidays:
        return Days(weekdays=() if weekdays == WEEKDAYS else weekdays, holidays_as_sundays=False)
    if on_holidays == (set(WEEKDAYS) if "sun" in ordinary else set()):
        return Days(weekdays=weekdays, holidays_as_sundays=True)
    return None
