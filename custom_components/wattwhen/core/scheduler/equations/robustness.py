"""What early and late starts add to the objective: equations 23 to 25, and the expected cost."""

from collections import Counter
from typing import Any

import numpy as np
import pyomo.core as pyo

from ...problem import Appliance
from ...slots import Slots
from ..inputs.arrays import Floats


def deviations(weights: Floats, appliance: Appliance, slots: Slots) -> Floats:
    """Return how much dearer than each slot the slots within the spread M are.

    mean[k] = the mean of C[k − M], …, C[k + M]
    d[k] = max(mean[k] − C[k], 0) · C[k] / mean[k]   (23; per kWh)
    """
    spread = round(appliance.spread_minutes / slots.minutes)
    slot = np.arange(slots.count)
    first, end = np.maximum(slot - spread, 0), np.minimum(slot + spread + 1, slots.count)
    sums = np.append(0, np.cumsum(weights))
    mean = (sums[end] - sums[first]) / (end - first)
    dearer = np.where(mean - weights > 1e-12, mean - weights, 0.0)
    # The paper's ratio needs positive prices: otherwise it changes sign or divides by zero.
    return dearer * weights / np.maximum(mean, weights) if weights.min() > 0 else dearer


def add_budget(block: Any, slots: Slots) -> None:
    """State ROB-Γ (25). At the optimum, Γ·z + Σq is the sum of the Γ largest exposures."""
    block.z = pyo.Var(bounds=(0, None))
    block.q = pyo.Var(range(slots.count), bounds=(0, None))

    @block.Constraint(range(slots.count))
    def covers_exposure(block: Any, k: int) -> Any:
        """Σ d[k] · energy[run, k] · share[run] ≤ z + q[k]   (25; the objective's unit)."""
        return block.z + block.q[k] >= 0


def budget_premium(exposure: Floats, gamma: int) -> tuple[float, float]:
    """Return the sum of the Γ largest exposures, and z: what one more Γ would add (29)."""
    ranked = np.append(np.sort(exposure)[::-1], 0.0)
    return float(ranked[:gamma].sum()), float(ranked[min(gamma, len(exposure))])


def shift_odds(appliance: Appliance, slots: Slots) -> dict[int, float]:
    """Return the probability of starting each number of slots late."""
    spread = round(appliance.spread_minutes / slots.minutes)
    odds: dict[int, float] = Counter(range(-spread, spread + 1))  # type: ignore[assignment]
    if appliance.start_offsets is not None:
        odds = {}
        for minutes, weight in appliance.start_offsets:
            shift = round(minutes / slots.minutes)
            odds[shift] = odds.get(shift, 0.0) + weight
    total = sum(odds.values())
    return {shift: weight / total for shift, weight in odds.items() if weight > 0}


def expected_premiums(prices: Floats, odds: dict[int, float]) -> Floats:
    """Return the mean extra cost of a kWh in each slot, in one row for each start.

        premium[start, k] = Σ odds[shift] · C[k + max(shift, −start)] − C[k]   (per kWh)

    No shift starts a run before slot 0, so the first starts each have a row of their own.
    The last row serves all later starts.
    """
    count = len(prices)
    slot, earliest = np.arange(count), min(max(-min(odds), 0), count - 1)
    # Slots past the horizon cost its mean.
    extended = np.append(prices, prices.mean())

    def shifted(shift: int) -> Floats:
        return np.asarray(extended[np.clip(slot + shift, 0, count)])

    # A run planned for slot 2 can start at most 2 slots early: larger shifts are cut short.
    in_full = sum((odds[shift] * shifted(shift) for shift in odds if shift > 0), np.zeros(count))
    cut_short = sum(odds[shift] for shift in odds if shift <= 0)
    mean = np.empty((earliest + 1, count))
    for start in range(earliest + 1):
        mean[start] = in_full + cut_short * shifted(-start)
        in_full += odds.get(-start, 0.0) * shifted(-start)
        cut_short -= odds.get(-start, 0.0)
    return np.asarray(mean - prices)
