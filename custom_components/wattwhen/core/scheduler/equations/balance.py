"""The balance (15) as a table, with a row for each flow and a column for each slot."""

from collections.abc import Sequence

import numpy as np

from ..inputs.arrays import Flags, Floats, Ints

# The table's first rows. The devices' flows follow.
IMPORTED, EXPORTED, CURTAILED = range(3)
# Stands for the solver's column where a flow has none, as curtailment at night.
ABSENT = -1


class Balance:
    """Σ sign[flow] · kwh[flow, k] + the runs' energy[k] = surplus[k]   (15; kWh)."""

    def __init__(
        self, flows: Sequence[tuple[Ints, int]], surplus: Floats, most_by_runs: Floats | float
    ) -> None:
        """Each flow is its columns, and 1 if it takes energy from the wiring or −1 if it gives."""
        self.columns: Ints = np.array([columns for columns, _ in flows])
        self.sign: Floats = np.array([[sign] for _, sign in flows], dtype=float)
        self.surplus, self.most_by_runs = surplus, most_by_runs + np.zeros(len(surplus))
        # Whether two flows may not both run in a slot.
        self.apart: Flags = np.zeros((len(flows), *self.columns.shape), bool)

    def flow(self, columns: Ints) -> int:
        """Return the row of the flow that has these columns."""
        return int(np.flatnonzero(self.columns[:, 0] == columns[0])[0])

    def keep_apart(self, one: int, other: int, first_slot: int) -> None:
        self.apart[one, other, first_slot:] = self.apart[other, one, first_slot:] = True

    def table(self, by_column: Floats) -> Floats:
        """Lay out one number for each of the solver's columns, such as its value or its bound."""
        return np.where(self.columns == ABSENT, 0.0, by_column[self.columns])

    def by_runs(self, kwh: Floats) -> Floats:
        """Return what the appliances draw, which is all that the flows leave over."""
        return np.asarray(self.surplus - (self.sign * kwh).sum(axis=0))
