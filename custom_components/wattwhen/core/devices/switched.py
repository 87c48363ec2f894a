"""What all on/off devices share. Field names are the keys of the files."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime

from ..slots import Window


@dataclass(frozen=True, kw_only=True, slots=True)
class Switched:
    """A device that is on or off for whole slots."""

    name: str
    windows: tuple[Window, ...] | None = None
    shortest_run_minutes: float = 0.0
    shortest_pause_minutes: float = 0.0
    # Whether it is on as the plan begins, and for how long it has been so. By default it has
    # served its shortest run or pause, and a longest pause counts from the plan's start.
    running: bool = False
    minutes_since_switch: float | None = None
    # The household wants it on until then, whatever the price, its windows and its pauses.
    on_until: datetime | None = None
    # Money for each start. It spares the relay, and nobody pays it.
    start_cost: float = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedSwitching(ABC):
    """Whether a device is switched on in each slot."""

    name: str
    on: tuple[bool, ...]

    @property
    @abstractmethod
    def drawn_kwh(self) -> tuple[float, ...]:
        """The electricity that it takes in each slot."""
