"""How much more than planned could be imported before the peak charges rise."""

import math

import numpy as np

from ...peak_levels import counted_kw, next_rise, repeatable_kw, step_at
from ...problem import Problem
from .arrays import Flags, Floats
from .peak_months import BELOW_STEP_KW, Month, months_of


def free_import(problem: Problem, imported: Floats) -> tuple[Floats, Floats]:
    """Return the most kWh that each slot could import, and about what a kWh more would cost.

    All slots can go that high at once, with no higher charge than `imported` has. Where no charge
    applies, the first is infinite and the second 0.
    """
    return free_import_in(months_of(problem), imported)


def free_import_in(
    months: list[Month], imported: Floats, needed: Floats | None = None
) -> tuple[Floats, Floats]:
    """Do the same for months that are at hand.

    In a period with room for what is `needed`, each slot gets that and an even share of the rest.
    """
    most, cost, kwh = [math.inf] * len(imported), [0.0] * len(imported), imported.tolist()
    needed_kwh = kwh if needed is None else needed.tolist()
    for month in months:
        charge, free_kw = month.charge, _free_kw(month, imported)
        rise = next_rise(charge, month.billed_kw(imported))
        per_kw = (charge.price_per_kw or rise) / (1 if charge.nth_highest else charge.count)
        for group in month.groups:
            # Up to a day's peak is free on that day, but to fill it would leave no margin.
            own_kw = group.safe_kw if month.safe_kw else group.peak_kw(imported)
            for period in group.periods:
                margin_kw = period.surprise_kw * bool(month.safe_kw)
                most_kw = max(max(free_kw, own_kw) - margin_kw, period.mean_kw(kwh))
                given = needed_kwh if period.mean_kw(needed_kwh) <= most_kw else kwh
                each_kwh = (most_kw - period.mean_kw(given)) / sum(period.kw_per_kwh.values())
                for k, kw_per_kwh in period.kw_per_kwh.items():
                    most[k] = min(most[k], given[k] + each_kwh)
                    cost[k] += per_kw * kw_per_kwh
    return np.array(most), np.array(cost)


def period_starts(problem: Problem) -> Flags:
    """Mark the slots that share no metering period with the slot before."""
    starts = np.full(problem.slots.count, True)
    for month in months_of(problem):
        for period in (period for group in month.groups for period in group.periods):
            starts[list(period.kw_per_kwh)[1:]] = False
    return starts


def _free_kw(month: Month, imported: Floats) -> float:
    """Return the power that every period may reach."""
    charge, billed = month.charge, month.billed_kw(imported)
    peaks = [group.peak_kw(imported) for group in month.groups]
    if not charge.steps:
        return max(repeatable_kw(charge, peaks, billed), counted_kw(charge, peaks)[-1])
    step = step_at(charge, billed)
    if step == len(charge.steps) - 1:
        return math.inf
    free_kw = repeatable_kw(charge, peaks, charge.steps[step + 1][0] - BELOW_STEP_KW)
    return min(free_kw, month.safe_kw[step]) if month.safe_kw else free_kw
