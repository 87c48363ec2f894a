"""The peak charges, billed as a meter would."""

from collections import defaultdict
from datetime import UTC, timedelta
from zoneinfo import ZoneInfo

from ...peak_charge import PeakCharge
from ...plan import Plan
from ...problem import Problem


def peak_bill(problem: Problem, plan: Plan) -> float:
    """Return the money that the plan adds to the peak charges."""
    return sum(_added(problem, plan, charge) for charge in problem.peak_charges)


def _added(problem: Problem, plan: Plan, charge: PeakCharge) -> float:
    start = problem.start.astimezone(UTC)
    zone = ZoneInfo(problem.time_zone) if problem.time_zone else None
    today = start.astimezone(zone).date() if zone else 0
    this_month: dict[object, float] = {today: charge.today_kw} if charge.one_per_day else {}
    next_month: dict[object, float] = {}
    for minute, kw in _means(problem, plan, charge).items():
        begins = start + timedelta(minutes=minute)
        day = begins.astimezone(zone).date() if zone else max(minute, 0) // 1440
        key = day if charge.one_per_day else minute
        peaks = next_month if charge.resets_at and begins >= charge.resets_at else this_month
        peaks[key] = max(peaks.get(key, 0.0), kw)
    known = [*charge.earlier_peaks_kw, *charge.expected_peaks_kw]
    return (
        _fee(charge, [*known, *this_month.values()], charge.paid_kw)
        - _fee(charge, [*known, charge.today_kw], charge.paid_kw)
        + _fee(charge, list(next_month.values()), 0.0)
        - _fee(charge, [], 0.0)
    )


def _means(problem: Problem, plan: Plan, charge: PeakCharge) -> dict[int, float]:
    """Return each metering period's weighted mean kW, by the minute at which it begins."""
    step, length = problem.slot_minutes, charge.mean_minutes
    zone = ZoneInfo(problem.time_zone) if problem.time_zone else problem.start.tzinfo
    local, weights = problem.start.astimezone(zone), problem.per_slot(charge.weights)
    past = (local.hour * 60 + local.minute) % length
    metered = defaultdict(float, {-past: weights[0] * charge.used_kwh})
    for k, grid in enumerate(plan.grid_kwh):
        minute, end = k * step, (k + 1) * step
        while minute < end:
            begins = minute - (minute + past) % length
            until = min(begins + length, end)
            metered[begins] += weights[k] * max(grid, 0) * (until - minute) / step
            minute = until
    return {begins: kwh * 60 / length for begins, kwh in metered.items()}


def _fee(charge: PeakCharge, peaks_kw: list[float], least_kw: float) -> float:
    highest = sorted(peaks_kw + [0.0] * charge.count)[-charge.count :]
    kw = max(highest[0] if charge.nth_highest else sum(highest) / charge.count, least_kw)
    if charge.steps:
        return max(fee for from_kw, fee in charge.steps if from_kw <= kw + 1e-6)
    return (charge.price_per_kw or 0.0) * kw
