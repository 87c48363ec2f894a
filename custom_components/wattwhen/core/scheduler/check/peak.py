"""The peak charge, billed as a meter would."""

from collections import defaultdict
from zoneinfo import ZoneInfo

from ...plan import Plan
from ...problem import Problem
from .findings import minutes_in


def peak_bill(problem: Problem, plan: Plan) -> float:
    """Return the money that the plan adds to the peak charge."""
    if (charge := problem.peak_charge) is None:
        return 0.0
    step, length = problem.slot_minutes, charge.mean_minutes
    zone = ZoneInfo(problem.time_zone) if problem.time_zone else problem.start.tzinfo
    local = problem.start.astimezone(zone)
    past = (local.hour * 60 + local.minute) % length
    # The kWh in each metering period, by the minute at which the period begins.
    metered = defaultdict(float, {-past: charge.used_kwh})
    for k, grid in enumerate(plan.grid_kwh):
        minute, end = k * step, (k + 1) * step
        while minute < end:
            begins = minute - (minute + past) % length
            until = min(begins + length, end)
            metered[begins] += max(grid, 0) * (until - minute) / step
            minute = until
    this_month, next_month = charge.paid_kw, 0.0
    for begins, energy in metered.items():
        if charge.resets_at is not None and begins >= minutes_in(problem, charge.resets_at):
            next_month = max(next_month, energy * 60 / length)
        else:
            this_month = max(this_month, energy * 60 / length)
    return charge.price_per_kw * (this_month - charge.paid_kw + next_month)
