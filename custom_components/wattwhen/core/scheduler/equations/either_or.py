"""Either-or rules, as lazy constraints: they get binaries only in slots where they are broken.

Most solutions keep these rules unasked, and a model with no binaries solves many times faster.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import IDLE, Floats, Ints
from ..solver.handover import Handover
from ..solver.highs import Solver
from .balance import Balance
from .cuts import add_flow_covers, add_lowest_power_cuts

# HiGHS's own tolerance for a whole number.
WHOLE = 1e-6


@dataclass(frozen=True)
class BoundChange:
    """Tighter bounds for some columns."""

    columns: Ints
    lower: Floats | float = 0.0
    upper: Floats | float = np.inf

    def apply(self, solver: Solver) -> None:
        lower = np.maximum(solver.lower[self.columns], self.lower)
        solver.set_bounds(self.columns, lower, np.minimum(solver.upper[self.columns], self.upper))


class Rule(Protocol):
    """Something that a linear program cannot state."""

    # Whether the two branches of one violated slot leave out no plan. If they may, the rule is
    # branched on only in the dive, and is otherwise left to HiGHS's integer solver.
    exact_branches: bool

    def violated(self, values: Floats) -> Ints:
        """Return the slots in which a solution breaks the rule."""

    def branches(self, values: Floats, slots: Ints) -> list[BoundChange]:
        """Return bounds that keep the rule in those slots, the nearest to the solution first."""

    def fixed_as_in(self, values: Floats, slots: Ints) -> BoundChange:
        """Return bounds that hold a solution's choices, in slots where it keeps the rule."""

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        """State the rule exactly in those slots, with binaries."""

    def add_cuts(self, solver: Solver, balance: Balance, values: Floats) -> int:
        """Add valid inequalities that a solution breaks, if any are known. Return how many."""
        return 0


class NeverBoth(Rule):
    """Of two flows, at most one runs in a slot (12). The first `exempt` slots are free."""

    exact_branches = True

    def __init__(self, one: Ints, other: Ints, exempt: int = 0) -> None:
        self.columns, self.exempt = np.array([one, other]), exempt

    def violated(self, values: Floats) -> Ints:
        slots = np.flatnonzero(values[self.columns].min(axis=0) > IDLE)
        return slots[slots >= self.exempt]

    def branches(self, values: Floats, slots: Ints) -> list[BoundChange]:
        slots = slots[slots >= self.exempt]
        smaller = values[self.columns[:, slots]].argmin(axis=0)
        return [BoundChange(self.columns[side, slots], upper=0) for side in (smaller, 1 - smaller)]

    def fixed_as_in(self, values: Floats, slots: Ints) -> BoundChange:
        return self.branches(values, slots)[0]

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        slots = [k for k in slots if k >= self.exempt]
        one, other = (handover.variables(columns, slots) for columns in self.columns)
        block.first = pyo.Var(slots, domain=pyo.Binary)

        @block.Constraint(slots)
        def only_one(block: Any, k: int) -> Any:
            """one[k] ≤ its upper bound · first[k]   (11, 12; kWh)."""
            return one[k] <= one[k].ub * block.first[k]

        @block.Constraint(slots)
        def only_other(block: Any, k: int) -> Any:
            """other[k] ≤ its upper bound · (1 − first[k])   (11, 12; kWh)."""
            return other[k] <= other[k].ub * (1 - block.first[k])

    def add_cuts(self, solver: Solver, balance: Balance, values: Floats) -> int:
        if not len(slots := self.violated(values)):
            return 0
        pair = [balance.flow(columns) for columns in self.columns]
        return add_flow_covers(solver, balance, pair, slots, values)


class OneWayMeter(NeverBoth):
    """A slot never both exports and imports."""

    def __init__(
        self, exported: Ints, imported: Ints, supplied: Sequence[Ints], surplus: Floats
    ) -> None:
        super().__init__(exported, imported)
        self._supplied, self._surplus = supplied, surplus

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        super().state(block, handover, slots)
        exported = handover.variables(self.columns[0], slots)
        supplied = [handover.variables(columns, slots) for columns in self._supplied]

        @block.Constraint(slots)
        def house_first_cut(block: Any, k: int) -> Any:
            """A valid inequality, which keeps fractional solutions from selling far too much.

            exported[k] ≤ surplus[k] · first[k] + Σ supplied[k]   (kWh)
            """
            given = sum(flow[k] for flow in supplied)
            return exported[k] <= float(self._surplus[k]) * block.first[k] + given


class SemiContinuous(Rule):
    """A flow is zero, or else `least_kwh` or more, as with a charger's lowest power."""

    exact_branches = True

    def __init__(self, columns: Ints, least_kwh: float, exempt: int = 0) -> None:
        self.columns, self.least, self.exempt = columns, least_kwh, exempt

    def violated(self, values: Floats) -> Ints:
        flow = values[self.columns]
        slots = np.flatnonzero((flow > IDLE) & (flow < self.least - IDLE))
        return slots[slots >= self.exempt]

    def branches(self, values: Floats, slots: Ints) -> list[BoundChange]:
        columns = self.columns[slots[slots >= self.exempt]]
        nearest = values[columns] > self.least / 2
        return [
            BoundChange(columns, np.where(on, self.least, 0.0), np.where(on, np.inf, 0.0))
            for on in (nearest, ~nearest)
        ]

    def fixed_as_in(self, values: Floats, slots: Ints) -> BoundChange:
        return self.branches(values, slots)[0]

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        slots = [k for k in slots if k >= self.exempt]
        flow = handover.variables(self.columns, slots)
        block.on = pyo.Var(slots, domain=pyo.Binary)

        @block.Constraint(slots)
        def at_least(block: Any, k: int) -> Any:
            """flow[k] ≥ least · on[k]   (kWh)."""
            return flow[k] >= self.least * block.on[k]

        @block.Constraint(slots)
        def or_off(block: Any, k: int) -> Any:
            """flow[k] ≤ its upper bound · on[k]   (kWh)."""
            return flow[k] <= flow[k].ub * block.on[k]

    def add_cuts(self, solver: Solver, balance: Balance, values: Floats) -> int:
        if not len(slots := self.violated(values)):
            return 0
        flow = balance.flow(self.columns)
        return add_lowest_power_cuts(solver, balance, flow, self.least, slots, values)


class Integrality(Rule):
    """The blocks' own binaries and integers are whole. Its "slots" count those variables."""

    exact_branches = True

    def __init__(self, columns: Ints) -> None:
        self._columns = columns

    def violated(self, values: Floats) -> Ints:
        own = values[self._columns]
        return np.flatnonzero(np.abs(own - own.round()) > WHOLE)

    def branches(self, values: Floats, slots: Ints) -> list[BoundChange]:
        columns = self._columns[slots]
        below = np.floor(values[columns])
        nearest = values[columns] - below > 0.5
        return [
            BoundChange(columns, np.where(up, below + 1, -np.inf), np.where(up, np.inf, below))
            for up in (nearest, ~nearest)
        ]

    def fixed_as_in(self, values: Floats, slots: Ints) -> BoundChange:
        whole = values[self._columns].round()
        return BoundChange(self._columns, whole, whole)

    def state(self, block: Any, handover: Handover, slots: list[int]) -> None:
        """Add nothing, since an integer solve always keeps these variables whole."""
