"""A month's peaks, and what they cost."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import NamedTuple

from ..peak_levels import billed_kw, step_at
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
        minutes=(local.hour * 60 + local.minute) % minutes,
        seconds=local.second,
        microseconds=local.microsecond,
    )
    return moment.astimezone(UTC) - elapsed


def means_of(
    grid_kwh: Iterable[tuple[datetime, float]], minutes: int, zone: tzinfo
) -> dict[datetime, float]:
    """Return each period's mean import in kW, from the net import of the slots within it."""
    means: defaultdict[datetime, float] = defaultdict(float)
    for start, kwh in grid_kwh:
        means[period_start(start, minutes, zone)] += max(kwh, 0.0) * 60 / minutes
    return means


def peaks_of(tariff: Tariff, rule: PeakRule, means: Means, zone: tzinfo) -> list[Peak]:
    """Return every period that counts as a peak, the highest first."""
    highest: dict[date | datetime, Peak] = {}
    for start, kw in means.items():
        local = start.astimezone(zone)
        peak = Peak(kw * tariff.weight(rule, local), start)
        key = local.date() if rule.one_per_day else start
        highest[key] = max(highest.get(key, peak), peak)
    return sorted(highest.values(), reverse=True)


def peak_fee(rule: PeakRule, peaks_kw: Iterable[float]) -> float:
    """Return what a month with these peaks costs."""
    kw = max(billed_kw(rule, peaks_kw), rule.free_kw)
    if rule.steps:
        return rule.steps[step_at(rule, kw)][1]
    return rule.price_per_kw * (kw - rule.free_kw)
