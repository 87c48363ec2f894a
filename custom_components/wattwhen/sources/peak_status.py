"""What the household is shown of the month's peak charge."""

import math
from dataclasses import dataclass, replace
from datetime import datetime

from homeassistant.util import dt as dt_util

from ..core.peak_levels import billed_kw, step_at
from ..core.tariffs import Standing, Tariff
from ..core.tariffs.peaks import month_of, peak_fee, period_start


@dataclass(frozen=True, kw_only=True)
class PeakStatus:
    """The month so far, and the metering period under way."""

    billed_kw: float
    fee: float
    peaks_kw: tuple[float, ...]
    # The step's bounds in kW. The last step has no upper one.
    step: tuple[float, float | None] | None
    # The mean power that adds nothing to the fee, and what is left of it in this period.
    # Both are infinite while peaks do not count.
    limit_kw: float
    room_kwh: float


def peak_status(
    tariff: Tariff, standing: Standing, now: datetime, used_kwh: float, margin_kw: float
) -> PeakStatus:
    """Sum up one rule, given what the period under way has imported."""
    rule, zone = standing.rule, dt_util.get_default_time_zone()
    peaks = [peak.kw for peak in standing.within(month_of(now, zone))][: rule.count]
    # Until the month has as many peaks as count, those so far say more than zeros for the rest.
    so_far = replace(rule, count=max(len(peaks), 1))
    billed = billed_kw(so_far, peaks)
    step = None
    if rule.steps:
        bounds = [*(from_kw for from_kw, _ in rule.steps), None]
        number = step_at(rule, billed)
        step = rule.steps[number][0], bounds[number + 1]
    weight = tariff.weight(rule, period_start(now, rule.mean_minutes, zone).astimezone(zone))
    limit_kw = standing.free_kw(now, zone, margin_kw) / weight if weight else math.inf
    return PeakStatus(
        billed_kw=round(billed, 3),
        fee=round(peak_fee(so_far, peaks), 2),
        peaks_kw=tuple(round(kw, 3) for kw in peaks),
        step=step,
        limit_kw=round(limit_kw, 3),
        room_kwh=round(limit_kw * rule.mean_minutes / 60 - used_kwh, 3),
    )
