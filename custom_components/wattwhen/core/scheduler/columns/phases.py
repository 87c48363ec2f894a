"""A flexible programme's bounds, in whole slots: equations 2, 4 and 8."""

import math
from dataclasses import dataclass

from ...problem import Appliance, Phase


@dataclass(frozen=True)
class PhaseBounds:
    """One phase's energy, its kWh per slot, its possible lengths and the pauses before it."""

    energy: float
    least: float
    most: float
    lengths: range
    pauses: range


def bounds_of(appliance: Appliance, slot_minutes: int) -> list[PhaseBounds]:
    """Round each phase's lengths outwards to slots, and its pauses inwards."""
    return [_bounds(phase, slot_minutes, first=n == 0) for n, phase in enumerate(appliance.phases)]


def shortest_slots(appliance: Appliance, slot_minutes: int) -> int:
    """Return the length of the shortest run."""
    return sum(each.pauses[0] + each.lengths[0] for each in bounds_of(appliance, slot_minutes))


def _bounds(phase: Phase, slot_minutes: int, *, first: bool) -> PhaseBounds:
    hours, energy = slot_minutes / 60, phase.energy_kwh
    least = (phase.min_kw or 0.0) * hours
    most = energy if phase.max_kw is None else min(phase.max_kw * hours, energy)
    shortest = phase.minutes if phase.min_minutes is None else phase.min_minutes
    longest = phase.minutes if phase.max_minutes is None else phase.max_minutes
    low = max(_down(min(shortest, longest) / slot_minutes), 1)
    high = max(_up(max(shortest, longest) / slot_minutes), 1)
    # Only some of those lengths can hold the energy within the bounds on power.
    if energy > 0:
        low = max(low, _up(energy / most)) if most > energy / (high + 1) else high + 1
    if least > energy / (high + 1):
        high = min(high, _down(energy / least))
    least_pause = phase.min_pause_minutes or 0.0
    most_pause = least_pause if phase.max_pause_minutes is None else phase.max_pause_minutes
    wait = _up(least_pause / slot_minutes)
    # Bounds with no whole slot between them keep the least pause.
    pauses = range(wait, max(_down(most_pause / slot_minutes), wait) + 1)
    return PhaseBounds(energy, least, most, range(low, high + 1), range(1) if first else pauses)


def _down(slots: float) -> int:
    return math.floor(slots + 1e-9)


def _up(slots: float) -> int:
    return math.ceil(slots - 1e-9)
