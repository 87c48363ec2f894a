"""An appliance, and its planned run. Field names are the keys of the files."""

from dataclasses import dataclass
from datetime import datetime

from ..slots import Window


@dataclass(frozen=True, kw_only=True, slots=True)
class Phase:
    """One uninterrupted step of a programme. Any bound makes the programme flexible."""

    energy_kwh: float
    minutes: float
    name: str | None = None
    min_kw: float | None = None
    max_kw: float | None = None
    min_minutes: float | None = None
    max_minutes: float | None = None
    min_pause_minutes: float | None = None
    max_pause_minutes: float | None = None

    @property
    def flexible(self) -> bool:
        bounds = (
            self.min_kw,
            self.max_kw,
            self.min_minutes,
            self.max_minutes,
            self.min_pause_minutes,
            self.max_pause_minutes,
        )
        return any(bound is not None for bound in bounds)


@dataclass(frozen=True, kw_only=True, slots=True)
class Appliance:
    """One run of one machine."""

    name: str
    phases: tuple[Phase, ...]
    windows: tuple[Window, ...] | None = None
    after: str | None = None
    max_wait_minutes: float | None = None
    started: datetime | None = None
    spread_minutes: float = 0.0
    start_offsets: tuple[tuple[float, float], ...] | None = None
    # The start that the household has been told. It moves only to save more than `move_cost`
    # (money) or, when `locked`, only because it is no longer possible.
    published_start: datetime | None = None
    move_cost: float = 0.0
    locked: bool = False

    @property
    def flexible(self) -> bool:
        return any(phase.flexible for phase in self.phases)


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedPhase:
    """When one phase of a flexible programme runs."""

    start: datetime
    end: datetime
    name: str | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedRun:
    """One appliance's run, with its energy in each slot of the horizon."""

    name: str
    start: datetime
    end: datetime
    energy_kwh: tuple[float, ...]
    phases: tuple[PlannedPhase, ...] | None = None
    # True if its start was locked, and had to move all the same.
    lock_broken: bool | None = None
