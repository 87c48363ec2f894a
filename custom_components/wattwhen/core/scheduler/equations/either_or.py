"""Either-or rules, which get their binaries only in the slots where a solution breaks them.

Most solutions keep these rules unasked, and a model with no binaries solves many times faster.
"""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import Floats, Ints
from ..solver.highs import Solver

# A flow below this many kWh is no flow.
IDLE = 1e-7


@dataclass(frozen=True)
class Narrowing:
    """Tighter bounds for some columns."""

    columns: Ints
    lower: Floats | float = 0.0
    upper: Floats | float = np.inf

    def apply(self, solver: Solver) -> None:
        lower = np.maximum(solver.lower[self.columns], self.lower)
        solver.set_bounds(self.columns, lower, np.minimum(solver.upper[self.columns], self.upper))


class Rule(Protocol):
    """Something that a linear program cannot state."""

    # Whether every plan takes one of the two ways out of a single broken slot.
    slot_by_slot: bool

    def broken(self, values: Floats) -> Ints:
        """Return the slots in which a solution breaks the rule."""

    def ways_out(self, values: Floats, slots: Ints) -> list[Narrowing]:
        """Return bounds that keep the rule in those slots, the nearest to the solution first."""

    def kept(self, values: Floats, slots: Ints) -> Narrowing:
        """Return bounds that hold a solution's choices in slots where it keeps the rule."""

    def state(self, block: Any, slots: list[int]) -> None:
        """State the rule exactly in those slots."""


class NeverBoth:
    """Of two flows, at most one runs in a slot (12). The first `exempt` slots are free."""

    slot_by_slot = True

    def __init__(self, solver: Solver, one: Any, other: Any, exempt: int = 0) -> None:
        self._one, self._other, self._exempt = one, other, exempt
        self._columns = np.array([solver.columns(one), solver.columns(other)])

    def broken(self, values: Floats) -> Ints:
        slots = np.flatnonzero(values[self._columns].min(axis=0) > IDLE)
        return slots[slots >= self._exempt]

    def ways_out(self, values: Floats, slots: Ints) -> list[Narrowing]:
        smaller = values[self._columns[:, slots]].argmin(axis=0)
        return [Narrowing(self._columns[side, slots], upper=0) for side in (smaller, 1 - smaller)]

    def kept(self, values: Floats, slots: Ints) -> Narrowing:
        return self.ways_out(values, slots)[0]

    def state(self, block: Any, slots: list[int]) -> None:
        one, other = self._one, self._other
        block.first = pyo.Var(slots, domain=pyo.Binary)

        @block.Constraint(slots)
        def only_one(block: Any, k: int) -> Any:
            return one[k] <= one[k].ub * block.first[k]

        @block.Constraint(slots)
        def only_other(block: Any, k: int) -> Any:
            return other[k] <= other[k].ub * (1 - block.first[k])


class OneWayMeter(NeverBoth):
    """A slot never both exports and imports."""

    def __init__(self, solver: Solver, grid: Any, batteries: list[Any], surplus: Floats) -> None:
        super().__init__(solver, grid.exported, grid.imported)
        self._batteries, self._surplus = batteries, surplus.tolist()

    def state(self, block: Any, slots: list[int]) -> None:
        super().state(block, slots)

        @block.Constraint(slots)
        def house_first(block: Any, k: int) -> Any:
            """Implied by whole values, but it keeps fractional ones from selling far too much."""
            discharged = sum(battery.discharge[k] for battery in self._batteries)
            return self._one[k] <= self._surplus[k] * block.first[k] + discharged


class LowestPower:
    """A charger runs at its lowest power or more, or not at all."""

    slot_by_slot = True

    def __init__(self, solver: Solver, charge: Any, least_kwh: float, exempt: int) -> None:
        self._charge, self._least, self._exempt = charge, least_kwh, exempt
        self._columns = solver.columns(charge)

    def broken(self, values: Floats) -> Ints:
        charge = values[self._columns]
        slots = np.flatnonzero((charge > IDLE) & (charge < self._least - IDLE))
        return slots[slots >= self._exempt]

    def ways_out(self, values: Floats, slots: Ints) -> list[Narrowing]:
        columns = self._columns[slots]
        nearest = values[columns] > self._least / 2
        return [
            Narrowing(columns, np.where(on, self._least, 0.0), np.where(on, np.inf, 0.0))
            for on in (nearest, ~nearest)
        ]

    def kept(self, values: Floats, slots: Ints) -> Narrowing:
        return self.ways_out(values, slots)[0]

    def state(self, block: Any, slots: list[int]) -> None:
        charge = self._charge
        block.on = pyo.Var(slots, domain=pyo.Binary)

        @block.Constraint(slots)
        def at_least(block: Any, k: int) -> Any:
            return charge[k] >= self._least * block.on[k]

        @block.Constraint(slots)
        def or_off(block: Any, k: int) -> Any:
            return charge[k] <= charge[k].ub * block.on[k]
