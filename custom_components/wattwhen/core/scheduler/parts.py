"""What the scheduler asks of a kind of device. No stage but the planner knows the kinds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..devices import Named
from ..plan import Unmet
from .columns.pool import Pool
from .equations.either_or import Rule
from .equations.slot_costs import Margins
from .equations.terms import Priority, Terms
from .inputs.arrays import IDLE, Floats, Ints
from .solver.handover import Handover


@dataclass(frozen=True)
class SharedRows:
    """Where the equations that all devices share are in the solver."""

    # A row or a column for each slot.
    balance: Ints
    imported: Ints
    exported: Ints
    # A column for each slot that has sun.
    curtailed: Ints
    # The row that totals the misses of each priority.
    total_miss: Ints


@dataclass(frozen=True)
class Style:
    """How far a rounding trusts the LP's solution. The weights are in the objective's unit."""

    # For each kWh by which it moves another device's flow.
    stiffness: float
    # For each squared kWh by which its own level is off the LP's, in each slot.
    pull: float


class Rounding(Protocol):
    """A device that can turn its share of an LP's solution into flows that keep its rules."""

    @property
    def rules(self) -> Sequence[Rule]:
        """Its own either-or rules."""

    @property
    def gives(self) -> bool:
        """Whether it can give energy as well as take it."""

    def rounded(self, margins: Margins, style: Style) -> Floats:
        """Return the solution with other flows for the device and for the meter."""


@dataclass(frozen=True)
class Links:
    """What a part has beyond its linear equations."""

    pools: Sequence[Pool] = ()
    rules: Sequence[Rule] = ()
    roundings: Sequence[Rounding] = ()


@dataclass(frozen=True)
class Outcome:
    """The best solution, and what the search gave up to reach it."""

    values: Floats
    # A part names a miss only if its priority is here. Any other miss then fails the check.
    conceded: frozenset[Priority]
    # Time ran out before these concessions were proven necessary.
    unproven: frozenset[Priority]

    def kwh(self, columns: Ints) -> Floats:
        """Return energies without the solver's rounding errors."""
        values = self.values[columns]
        return np.where(values > IDLE, values.round(8), 0.0)


@dataclass(frozen=True)
class Reading:
    """A part's share of the plan."""

    devices: Sequence[Named]
    unmet: Sequence[Unmet] = ()


class Part(Protocol):
    """All of a home's devices of one kind, in the model. The methods are called in this order."""

    def state(self, block: Any) -> Terms:
        """Write the equations in an empty Pyomo block."""

    def link(self, block: Any, handover: Handover, shared: SharedRows) -> Links:
        """Note which columns the block's variables became. The block is dropped after this."""

    def read(self, outcome: Outcome) -> Reading:
        """Return what the devices are to do."""
