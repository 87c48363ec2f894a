"""The monthly charges on the highest mean imports.

Each charge has a block for each month. `mean[h]` is period h's weighted mean import, a group g is
what gives one peak, and N is the charge's count. The billed power is `incurred + excess`.
"""

from typing import Any

import pyomo.core as pyo

from ...peak_levels import step_at
from ..inputs.arrays import Floats
from ..inputs.inputs import Inputs
from ..inputs.peak_months import BELOW_STEP_KW, Month, Period
from ..solver.vectors import Total
from .terms import Terms

# The period that is furthest above the safe power weighs as this many hours more, so that what
# cannot be kept below it is spread evenly.
WORST_HOURS = 5
# A group's number, a power that its peak is at least, and the most that this power can be.
Candidate = tuple[int, Any, float]


def add_peak_charge(block: Any, inputs: Inputs, grid: Any) -> Terms:
    """State each month's billed power, and what it adds to the fee."""
    months = inputs.months
    most_imported = grid.imported.limits[:, 1].tolist()
    block.month = pyo.Block(range(len(months)))
    cost = risk = 0.0
    for month, own in zip(months, block.month.values(), strict=True):
        charge, candidates = month.charge, _candidates(month, grid.imported, most_imported)
        own.excess = pyo.Var(bounds=(0, None))
        if charge.count == 1:
            _add_highest(own, month, candidates)
        else:
            (_add_nth_highest if charge.nth_highest else _add_mean)(own, month, candidates)
        if not charge.steps:
            cost += (charge.price_per_kw or 0.0) * own.excess
            continue
        cost += _add_steps(own, month, max(most for *_, most in candidates))
        if month.safe_kw and charge.unsafe_cost:
            unplanned = (-inputs.surplus).clip(0).tolist()
            risk += _add_margin(own, month, grid.imported, most_imported, unplanned)
    return Terms(cost=cost, steering=inputs.weights.money * risk)


def peak_cost(inputs: Inputs, imported: Floats) -> float:
    """Return the money that a plan's imports add to the peak charges."""
    return sum(month.added_fee(month.billed_kw(imported)) for month in inputs.months)


def _mean_kw(period: Period, imported: Any) -> Any:
    shares = period.kw_per_kwh
    return period.head_start_kw + Total(imported, list(shares.values()), at=list(shares))


def _candidates(month: Month, imported: Any, most_imported: list[float]) -> list[Candidate]:
    found: list[Candidate] = []
    for g, group in enumerate(month.groups):
        if group.known_kw:
            found.append((g, group.known_kw, group.known_kw))
        found += [(g, _mean_kw(h, imported), h.mean_kw(most_imported)) for h in group.periods]
    return found


def _add_highest(block: Any, month: Month, candidates: list[Candidate]) -> None:
    possible = [kw for _, kw, most in candidates if most > month.incurred_kw]

    @block.Constraint(range(len(possible)))
    def highest(block: Any, n: int) -> Any:
        """mean[h] ≤ incurred + excess   (kW)."""
        return possible[n] <= month.incurred_kw + block.excess


def _add_mean(block: Any, month: Month, candidates: list[Candidate]) -> None:
    """The mean of the N highest needs no binaries: the best `threshold` is the N-th highest."""
    block.threshold = pyo.Var(bounds=(0, None))
    block.above = pyo.Var(range(len(month.groups)), bounds=(0, None))

    @block.Constraint(range(len(candidates)))
    def above_threshold(block: Any, n: int) -> Any:
        """mean[h] ≤ threshold + above[g],  for each h in g   (kW)."""
        g, kw, _ = candidates[n]
        return kw <= block.threshold + block.above[g]

    @block.Constraint()
    def mean_of_highest(block: Any) -> Any:
        """threshold + Σ above[g] / N ≤ incurred + excess   (kW)."""
        mean = block.threshold + sum(block.above.values()) / month.charge.count
        return mean <= month.incurred_kw + block.excess


def _add_nth_highest(block: Any, month: Month, candidates: list[Candidate]) -> None:
    possible = [each for each in candidates if each[2] > month.incurred_kw]
    if not possible:
        return
    block.exempt = pyo.Var(sorted({g for g, *_ in possible}), domain=pyo.Binary)

    @block.Constraint(range(len(possible)))
    def billed_or_exempt(block: Any, n: int) -> Any:
        """mean[h] ≤ incurred + excess + (most[h] − incurred) · exempt[g]   (kW)."""
        g, kw, most = possible[n]
        return kw <= month.incurred_kw + block.excess + (most - month.incurred_kw) * block.exempt[g]

    @block.Constraint()
    def few_exempt(block: Any) -> Any:
        """Σ exempt[g] ≤ N − 1."""
        return sum(block.exempt.values()) <= month.charge.count - 1


def _add_steps(block: Any, month: Month, most_kw: float) -> Any:
    """State which steps are passed, of those above the present one that can be reached."""
    steps, incurred = month.charge.steps, month.incurred_kw
    first = step_at(month.charge, incurred)
    higher = [j for j in range(first + 1, len(steps)) if steps[j][0] - BELOW_STEP_KW < most_kw]
    block.passed = pyo.Var(higher, domain=pyo.Binary)
    if not higher:
        return 0.0
    top = {j - 1: max(steps[j][0] - BELOW_STEP_KW, incurred) for j in higher}
    top[higher[-1]] = most_kw + BELOW_STEP_KW

    @block.Constraint()
    def within_step(block: Any) -> Any:
        """incurred + excess ≤ top[first] + Σ (top[j] − top[j − 1]) · passed[j]   (kW)."""
        gained = sum((top[j] - top[j - 1]) * block.passed[j] for j in higher)
        return incurred + block.excess <= top[first] + gained

    @block.Constraint(higher[1:])
    def in_order(block: Any, j: int) -> Any:
        """passed[j] ≤ passed[j − 1]."""
        return block.passed[j] <= block.passed[j - 1]

    return sum((steps[j][1] - steps[j - 1][1]) * block.passed[j] for j in higher)


def _add_margin(
    block: Any, month: Month, imported: Any, most_imported: list[float], unplanned: list[float]
) -> Any:
    """State how far each period is above the power that is safe in the plan's step."""
    first = step_at(month.charge, month.incurred_kw)
    if first == len(month.safe_kw):
        return 0.0
    periods: list[tuple[Period, float, list[float]]] = []
    for group in month.groups:
        safe_kw = [max(kw, group.safe_kw) for kw in month.safe_kw]
        for period in group.periods:
            # A surprise keeps devices out of a period. It is no reason in itself to take a step.
            room_kw = max(safe_kw[first] - period.mean_kw(unplanned), 0.0)
            surprise_kw = min(period.surprise_kw, room_kw)
            most = period.mean_kw(most_imported) + surprise_kw
            if most > safe_kw[first]:
                # In the last step, everything is safe.
                periods.append((period, surprise_kw, [*(min(kw, most) for kw in safe_kw), most]))
    block.unsafe = pyo.Var(range(len(periods)), bounds=(0, None))
    block.worst = pyo.Var(bounds=(0, None))

    @block.Constraint(range(len(periods)))
    def margin(block: Any, n: int) -> Any:
        """A period keeps to the safe power of the plan's step, or pays.

        mean[h] + surprise[h] ≤ safe[first] + Σ (safe[j] − safe[j − 1]) · passed[j]
            + unsafe[h]   (kW)
        """
        period, surprise_kw, safe = periods[n]
        gained = sum((safe[j] - safe[j - 1]) * passed for j, passed in block.passed.items())
        return _mean_kw(period, imported) + surprise_kw <= safe[first] + gained + block.unsafe[n]

    @block.Constraint(range(len(periods)))
    def most_unsafe(block: Any, n: int) -> Any:
        """unsafe[h] ≤ worst   (kW)."""
        return block.unsafe[n] <= block.worst

    unsafe_kwh = month.charge.mean_minutes / 60 * sum(block.unsafe.values())
    return month.charge.unsafe_cost * (unsafe_kwh + WORST_HOURS * block.worst)
