"""Where a month stands with a peak charge, and the charge as a plan meets it."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from functools import cache, lru_cache
from statistics import fmean
from typing import Self

from ..peak_charge import PeakCharge
from ..peak_levels import billed_kw, next_rise, repeatable_kw, step_at
from ..slots import Series, Slots, Window
from .peaks import Means, Peak, month_of, peaks_of, period_start
from .tariff import PeakRule, Tariff

MARGIN_KW = 0.2
# A plan takes the next step rather than import this many kWh above the safe power. Each of them
# then weighs more than the usual gap between a cheap hour and a dear one.
UNSAFE_KWH_PER_STEP = 50
# What ordinary life brings is judged from this many days, and from no fewer than a week.
USUAL_DAYS = 35
FEWEST_DAYS = 7
CONFIDENCE = 0.9
DAY = timedelta(days=1)


@dataclass(frozen=True)
class Standing:
    """What the meter has shown under one rule."""

    rule: PeakRule
    # The month's highest, and today's.
    peaks: tuple[Peak, ...] = ()
    # Each recent day's highest peak without the planned devices, the highest first.
    usual_kw: tuple[float, ...] = ()
    # For each hour of the local clock, how far above its mean that load has been.
    surprise_kw: tuple[float, ...] = ()

    @classmethod
    def of(
        cls,
        tariff: Tariff,
        rule: PeakRule,
        now: datetime,
        zone: tzinfo,
        *,
        imported: Means,
        unplanned: Means,
        since: datetime | None = None,
    ) -> Self:
        """Sum up the meter's periods. `unplanned` is the import less the planned devices'.

        The billing month began at `since`, or else with the calendar's.
        """
        first, today = since or month_of(now, zone)[0], now.astimezone(zone).date()
        peaks = peaks_of(tariff, rule, {t: kw for t, kw in imported.items() if t >= first}, zone)
        # One more than counts, since the period under way may be among them.
        kept = peaks[: rule.count + 1]
        if rule.one_per_day:
            kept += [p for p in peaks[len(kept) :] if p.start.astimezone(zone).date() == today]
        recent = {t: kw for t, kw in unplanned.items() if t >= now - USUAL_DAYS * DAY}
        days = peaks_of(tariff, replace(rule, one_per_day=True), recent, zone)
        usual = (day.kw for day in days if day.start.astimezone(zone).date() != today)
        return cls(rule, tuple(kept), tuple(usual), _surprises(recent, zone))

    def within(self, month: Window) -> list[Peak]:
        return [peak for peak in self.peaks if month[0] <= peak.start < month[1]]

    def expected_kw(self, days: int) -> list[float]:
        """Return the peaks that so many days of ordinary life pass, in nine months out of ten.

        Expecting too little only holds a plan back, while expecting too much gives a step away.
        """
        seen = len(self.usual_kw)
        if seen < FEWEST_DAYS:
            return []
        ranks = (_rank_passed(n, days, seen) for n in range(1, min(self.rule.count, days) + 1))
        return [self.usual_kw[rank - 1] for rank in ranks if rank]

    def free_kw(self, now: datetime, zone: tzinfo, margin_kw: float) -> float:
        """Return how high the period under way may be, at no cost now or on the days to come."""
        rule, month = self.rule, month_of(now, zone)
        begun = period_start(now, rule.mean_minutes, zone)
        # The period under way must not raise its own limit as it goes.
        earlier = [peak for peak in self.within(month) if peak.start != begun]
        day = now.astimezone(zone).date()
        today = (peak.kw for peak in earlier if peak.start.astimezone(zone).date() == day)
        today_kw = max(today, default=0.0) if rule.one_per_day else 0.0
        known = [peak.kw for peak in earlier]
        known += self.expected_kw((month[1] - now) // DAY)
        level = billed_kw(rule, known)
        if not rule.steps:
            return max(repeatable_kw(rule, known, max(level, rule.free_kw)), today_kw)
        safe = _safe_kw(rule, known, margin_kw)
        return max((*safe, math.inf)[step_at(rule, level)], today_kw - margin_kw)


def peak_charges(
    tariff: Tariff,
    slots: Slots,
    zone: tzinfo,
    standings: Mapping[PeakRule, Standing],
    *,
    used_kwh: Callable[[PeakRule], float] = lambda _: 0.0,
    margin_kw: float = MARGIN_KW,
) -> tuple[PeakCharge, ...]:
    """Return a charge for each rule of each month that the slots touch.

    `used_kwh` tells what the first period of a rule has imported before the slots begin.
    """
    charges, begins = [], slots.start
    while begins < slots.end:
        month = month_of(begins, zone)
        for rule in tariff.peak_rules(begins.astimezone(zone).date()):
            standing = standings.get(rule, Standing(rule))
            charge = charge_in(month, tariff, standing, slots, zone, margin_kw)
            if begins == slots.start:
                charge = replace(charge, used_kwh=round(used_kwh(rule), 6))
            charges.append(charge)
        begins = month[1]
    return tuple(charges)


def charge_in(
    month: Window,
    tariff: Tariff,
    standing: Standing,
    slots: Slots,
    zone: tzinfo,
    margin_kw: float = MARGIN_KW,
) -> PeakCharge:
    """Return one rule's charge, for those of the slots that lie in a billing month."""
    rule, ends = standing.rule, month[1]
    peaks = [Peak(round(kw, 6), start) for kw, start in standing.within(month)]
    expected = [round(kw, 3) for kw in standing.expected_kw(max((ends - slots.end) // DAY, 0))]
    charge = PeakCharge(
        price_per_kw=None if rule.steps else rule.price_per_kw,
        paid_kw=rule.free_kw,
        mean_minutes=rule.mean_minutes,
        resets_at=ends,
        steps=rule.steps,
        weights=_weights(month, tariff, rule, slots, zone),
    )
    if rule.count == 1 and not rule.steps:
        paid_kw = max([rule.free_kw, *(peak.kw for peak in peaks)])
        higher = tuple(kw for kw in expected if kw > paid_kw)
        return replace(charge, paid_kw=paid_kw, expected_peaks_kw=higher)
    today = slots.start.astimezone(zone).date()
    if rule.one_per_day:
        under_way = [peak for peak in peaks if peak.start.astimezone(zone).date() == today]
    else:
        begun = period_start(slots.start, rule.mean_minutes, zone)
        under_way = [peak for peak in peaks if peak.start == begun]
    charge = replace(
        charge,
        count=rule.count,
        nth_highest=rule.nth_highest,
        one_per_day=rule.one_per_day,
        earlier_peaks_kw=tuple(peak.kw for peak in peaks if peak not in under_way)[: rule.count],
        today_kw=under_way[0].kw if under_way and rule.one_per_day else 0.0,
        expected_peaks_kw=tuple(expected),
    )
    if not rule.steps:
        return charge
    if standing.surprise_kw:
        # The margin already covers so much of it.
        beyond = [round(max(kw - margin_kw, 0.0), 3) for kw in standing.surprise_kw]
        hours = (time.astimezone(zone).hour for time in slots.times())
        charge = replace(charge, surprise_kw=tuple(beyond[hour] for hour in hours))
    return _with_margin(charge, rule, margin_kw)


# Cached because the same slots are asked for on the event loop whenever any input is read.
@lru_cache(maxsize=16)
def _weights(month: Window, tariff: Tariff, rule: PeakRule, slots: Slots, zone: tzinfo) -> Series:
    """Return what each slot's period counts for. Outside the month that is nothing."""
    inside = range(*map(slots.first_from, month))

    def weight_at(moment: datetime) -> float:
        if not rule.weights:
            return 1.0
        return tariff.weight(rule, period_start(moment, rule.mean_minutes, zone).astimezone(zone))

    times = enumerate(slots.times())
    weights = tuple(weight_at(moment) if slot in inside else 0.0 for slot, moment in times)
    return weights[0] if len(set(weights)) == 1 else weights


def _with_margin(charge: PeakCharge, rule: PeakRule, margin_kw: float) -> PeakCharge:
    known = [*charge.earlier_peaks_kw, charge.today_kw, *charge.expected_peaks_kw]
    rise = next_rise(rule, billed_kw(rule, known))
    return replace(
        charge,
        safe_kw=_safe_kw(rule, known, margin_kw),
        today_safe_kw=round(max(charge.today_kw - margin_kw, 0.0), 3),
        unsafe_cost=round(rise / UNSAFE_KWH_PER_STEP, 6),
    )


def _safe_kw(rule: PeakRule, known_kw: list[float], margin_kw: float) -> tuple[float, ...]:
    """For each step but the last, the power that every further peak may reach inside it.

    One day could go higher, but would leave less for all the others.
    """
    levels = (repeatable_kw(rule, known_kw, top) - margin_kw for top, _ in rule.steps[1:])
    return tuple(round(max(level, 0.0), 3) for level in levels)


def _surprises(unplanned: Means, zone: tzinfo) -> tuple[float, ...]:
    by_hour: list[list[float]] = [[] for _ in range(24)]
    for start, kw in unplanned.items():
        by_hour[start.astimezone(zone).hour].append(kw)
    return tuple(max(kws) - fmean(kws) if kws else 0.0 for kws in by_hour) if unplanned else ()


@cache
def _rank_passed(n: int, days: int, seen: int) -> int | None:
    """Return the highest rank among the days seen that n of the coming days will likely pass.

    If all days are alike, every order of them is as likely. The n-th highest coming day is above
    the one of a rank if n of the n + rank − 1 highest of all are coming days (hypergeometric).
    """
    for rank in range(1, seen + 1):
        top = n + rank - 1
        ways = sum(math.comb(days, k) * math.comb(seen, top - k) for k in range(n, top + 1))
        if ways >= CONFIDENCE * math.comb(days + seen, top):
            return rank
    return None
