"""Which columns and rows are which, so that two models of the same home can be matched."""

from typing import Any

import numpy as np

from ..inputs.arrays import Ints
from .vectors import VectorConstraint, VectorVar

# For each variable or constraint, by name: its columns or rows, and their slots if they have any.
Layout = dict[str, tuple[Ints, Ints | None]]
# A component with no more entries than this is taken to be indexed by something else than slots.
FEW = 8
UNKNOWN = -1


def slots_of(component: Any) -> Ints | None:
    """Return the slot of each of a Pyomo component's entries, if they seem to have one."""
    if len(component) <= FEW:
        return None
    if isinstance(component, VectorVar | VectorConstraint):
        return component.indices
    keys = list(component)
    return np.array(keys) if isinstance(keys[0], int) else None


def matched(now: Layout, before: Layout, slots_passed: int, count: int) -> Ints:
    """Return, for each of `count` columns or rows, the one that it was before, or UNKNOWN.

    A wrong match does no harm, since all that is carried over is a guess.
    """
    was = np.full(count, UNKNOWN)
    for name in now.keys() & before.keys():
        (places, slots), (old_places, old_slots) = now[name], before[name]
        if slots is None or old_slots is None or not len(old_slots):
            was[places[: len(old_places)]] = old_places[: len(places)]
            continue
        # The slots that are new at the end take after the last one that was known.
        wanted = np.minimum(slots + slots_passed, old_slots[-1])
        nearest = np.searchsorted(old_slots, wanted).clip(max=len(old_slots) - 1)
        was[places] = np.where(old_slots[nearest] == wanted, old_places[nearest], UNKNOWN)
    return was
