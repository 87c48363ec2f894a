"""A month's peaks, and what they cost."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from .tariff import PeakRule, Tariff

# From the start of each metering period, in UTC, to its mean import in kW.
Means = Mapping[datetime, float]


class Peak(NamedTuple):
    """A period's mean import times its weight, and when the period began."""

    kw: float
    start: datetime


def month_of(moment: datetime, zone: tzinfo) -> tuple[datetime, datetime]:
    """Return the start and end of the local month around a moment, in UTC."""
    first = moment.astimezone(zone).date().replace(day=1)
    following = (first + timedelta(days=31)).replace(day=1)
    start, end = (datetime.combine(day, time(), zone).astimezone(UTC) for day in (first, following))
    return start, end


def period_start(moment: datetime, minutes: int, zone: tzinfo) -> datetime:
    """Return when the period around a moment began. Periods follow the local clock."""
    local = moment.astimezone(zone)
    elapsed = timedelta(
        minutes=local.minute % minutes, seconds=local.second, microseconds=local.microsecond
    )
    return moment.astimezone(UTC) - elapsed


def peaks_of(tariff: Tariff, rule: PeakRule, means: Means, zone: tzinfo) -> list[Peak]:
    """Return every period that counts as a peak, the highest first."""
    highest: dict[date | datetime, Peak] = {}
    for start, kw in means.items():
        local = start.astimezone(zone)
        peak = Peak(kw * tariff.weight(rule, local), start)
        key = local.date() if rule.one_per_day else start
        highest[key] = max(highest.get(key, peak), peak)
    return sorted(highest.values(), reverse=True)


def billed_kw(rule: PeakRule, peaks_kw: Iterable[float]) -> float:
    """Return the power that a month with these peaks is billed for. Missing peaks count as 0."""
    highest = _highest(rule, peaks_kw)
    # Rounding keeps a mean that is exactly on a step from falling a hair short of it.
    return round(highest[-1] if rule.nth_highest else sum(highest) / rule.count, 9)


def step_at(rule: PeakRule, kw: float) -> int:
    """Return the number of the step that a billed power falls in, from 0."""
    return bisect_right([from_kw for from_kw, _ in rule.steps], kw) - 1


def peak_fee(rule: PeakRule, peaks_kw: Iterable[float]) -> float:
    """Return what a month with these peaks costs."""
    kw = billed_kw(rule, peaks_kw)
    if rule.steps:
        return rule.steps[step_at(rule, kw)][1]
    return rule.price_per_kw * max(kw - rule.free_kw, 0.0)


def repeatable_kw(rule: PeakRule, peaks_kw: Iterable[float], limit_kw: float) -> float:
    """Return how high all further peaks may be, if the billed power is not to pass a limit.

    With days of 6 and 3 kW so far, a mean of three stays within 5 kW if the rest keep to 4.5.
    """
    if rule.nth_highest:
        return limit_kw
    count, highest = rule.count, _highest(rule, peaks_kw)
    return min((count * limit_kw - sum(highest[:kept])) / (count - kept) for kept in range(count))


def _highest(rule: PeakRule, peaks_kw: Iterable[float]) -> list[float]:
    return sorted([*peaks_kw, *[0.0] * rule.count], reverse=True)[: rule.count]
