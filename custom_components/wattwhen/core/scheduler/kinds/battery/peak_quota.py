"""What a car may charge in each metering period without raising the peak that the LP chose.

The LP spreads a car thinly over an hour. At its lowest power, it has to make do with fewer slots.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ....problem import Problem
from ...equations.balance import IMPORTED
from ...equations.slot_costs import Margins
from ...inputs.arrays import IDLE, Flags, Floats, Ints
from ...inputs.peak_room import free_import, period_starts

# A period's room is counted in twelfths, which one to four slots can share evenly.
PARTS = 12
USUAL_PARTS = np.array([2, 3, 4, 6, 8, 9, 12])


@dataclass(frozen=True)
class Room:
    """Each array has an entry for each slot."""

    # Whether a period begins.
    starts: Flags
    # The kWh that the slots of its period share. It is infinite where the car could not use more.
    shared: Floats
    # Spare sun, which is lost if the car does not take it in this very slot.
    sun: Floats

    def amounts(self) -> Floats:
        """Return the kWh in each slot that use the room with nothing left over."""
        return np.asarray(self.sun[:, None] + self.shared[:, None] * USUAL_PARTS / PARTS)

    def parts_for(self, kwh: Floats) -> Ints:
        """Return how many parts some amounts take, given with a row for each of the first slots."""
        sun, shared = self.sun[: len(kwh), None], self.shared[: len(kwh), None]
        return np.asarray(np.ceil(PARTS * (kwh - sun).clip(0) / shared - 1e-3), int)

    def widened(self, kwh: float) -> Self:
        """Spread more room evenly over the periods."""
        periods = np.count_nonzero(self.starts & (self.shared < np.inf))
        return replace(self, shared=self.shared + kwh / periods)


def room_under_peaks(problem: Problem, margins: Margins, flow: int) -> Room | None:
    """Return the room for one flow of the balance, or None if no peak holds it back."""
    if not problem.peak_charges:
        return None
    balance = margins.balance
    kwh, most = balance.table(margins.values), balance.table(margins.upper)
    sun = (balance.surplus - balance.by_runs(kwh)).clip(0)
    if most[IMPORTED + 1 :][balance.sign[IMPORTED + 1 :, 0] < 0].any():
        # A battery can carry the sun to another slot of the period.
        sun = np.zeros(len(sun))
    spare = free_import(problem, kwh[IMPORTED])[0] - kwh[IMPORTED]
    starts = period_starts(problem)
    period = starts.cumsum() - 1
    shared = np.bincount(period, (kwh[flow] - sun).clip(0) + spare)[period]
    binds = shared < np.bincount(period, (most[flow] - sun).clip(0))[period]
    return Room(starts, np.where(binds, shared.clip(IDLE), np.inf), sun) if binds.any() else None
