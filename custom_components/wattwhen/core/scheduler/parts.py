"""What the scheduler asks of a kind of device. No stage but the planner knows the kinds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from ..devices import Named
from ..plan import Unmet
from .columns.pool import Pool
from .equations.either_or import Rule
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
class Links:
    """What a part has beyond its linear equations."""

    pools: Sequence[Pool] = ()
    rules: Sequence[Rule] = ()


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
