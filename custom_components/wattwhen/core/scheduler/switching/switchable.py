"""One on/off device, as the shortest path and the model see it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...devices.switched import PlannedSwitching, Switched
from ...plan import Unmet
from ..inputs.arrays import TRACE, Flags, Floats, Ints, inside_any
from ..inputs.inputs import Inputs
from .rhythm import Rhythm

if TYPE_CHECKING:
    from .prices import Prices


@dataclass(frozen=True)
class Path:
    """The slots in which a device is on, and the kWh that it then draws."""

    on: Flags
    kwh: Floats
    # How far it misses what is asked of the device. Zero for most paths.
    miss: float
    # What its starts weigh, in the objective's unit.
    steering: float


class Switchable(ABC):
    """A device has a level, such as its heat or its hours so far, which each slot changes."""

    # The level as the plan begins, and how many classes `bucket` sorts levels into.
    first_level: float
    buckets: int
    # Its kWh in each slot, in the solver.
    columns: Ints
    # The path that is picked in the end.
    path: Path

    def __init__(
        self, device: Switched, kw: float, inputs: Inputs, longest_pause: float | None = None
    ) -> None:
        self.slots = slots = inputs.problem.slots
        self.full_kwh = kw * slots.hours
        self.rhythm = Rhythm(device, slots.minutes, longest_pause)
        self.start_weight = device.start_cost * inputs.weights.money
        until = 0 if device.on_until is None else slots.first_from(device.on_until)
        self.wanted: Flags = np.arange(slots.count) < until
        # A relay has no half power, so the whole of it must fit under the import limit.
        fits = self.fits(inputs.import_limit + inputs.surplus)
        # The household's wish ends a pause that is under way.
        rested = np.arange(slots.count) >= self.rhythm.resting
        rested |= np.logical_or.accumulate(self.wanted & fits)
        self.open: Flags = ((inside_any(slots, device.windows) & rested) | self.wanted) & fits

    def fits(self, room_kwh: Floats) -> Flags:
        return room_kwh >= self.full_kwh - TRACE / 100

    @abstractmethod
    def state(self, block: Any) -> tuple[Any, Any]:
        """State the linear relaxation. Return its variable of kWh in each slot, and its miss."""

    @abstractmethod
    def step(self, k: int, level: Floats, on: Flags) -> tuple[Floats, Floats, Floats]:
        """Return the level after slot k, the kWh drawn in it, and what is missed in it."""

    @abstractmethod
    def follow(self, on: Flags) -> tuple[Floats, float]:
        """Return the kWh in each slot of one path, and the sum of what `step` misses along it."""

    @abstractmethod
    def bucket(self, level: Floats) -> Ints:
        """Sort levels into classes, within which only the best path is followed further."""

    def own_path(self, prices: "Prices") -> Flags | None:
        """Return its cheapest slots, if it has a quicker way to them than labels."""
        return None

    def stored_kwh(self, level: Floats) -> Floats | float:
        """Return the energy that a level saves later on, by which paths in a class are compared."""
        return 0.0

    @abstractmethod
    def planned(self) -> PlannedSwitching:
        """Return its path, as the plan file has it."""

    @abstractmethod
    def unmet(self) -> Iterator[Unmet]:
        """Name what no path could do, and what its own path had to give up."""
