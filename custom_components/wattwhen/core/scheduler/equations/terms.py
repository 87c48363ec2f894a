"""What one kind of device adds to the equations that all of them share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ..inputs.arrays import Floats


class Priority(IntEnum):
    """The soft constraints. When not all can be met, the earlier ones here are met first."""

    MINIMUM_LEVEL = 0
    OVERRIDE = 1
    IMPORT_LIMIT = 2
    APPLIANCES = 3
    # What on/off devices are asked for, such as hot water.
    SWITCHED = 4
    TARGETS = 5
    FINAL_LEVEL = 6


@dataclass(frozen=True, kw_only=True)
class Terms:
    """Pyomo variables and expressions, and bounds on them. Energies are kWh in each slot."""

    # Variables, each indexed by slot, that take energy from the house's wiring or give it.
    consumed: Sequence[Any] = ()
    supplied: Sequence[Any] = ()
    # The most that the devices can take, and the most of what they give that may be sold.
    most_consumed: Floats | float = 0.0
    most_sold: Floats | float = 0.0
    # Money beside the energy bill, such as wear. The plan's objective includes it.
    cost: Any = 0.0
    # Penalties in the objective's own unit that guide the search, but that nobody pays.
    steering: Any = 0.0
    # The most that tie-breaks add to any solution. The reported gap allows for it.
    most_tie_break: float = 0.0
    # How far the soft constraints of each priority are missed.
    misses: Mapping[Priority, Any] = field(default_factory=dict)
