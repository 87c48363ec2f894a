"""What to do, and when. Field names are the keys of the plan file."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

# Why a wish could not be met, for callers that word it in the user's language.
Cause = Literal["window", "order", "power_limit", "target", "final_level", "import_limit"]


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


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedBattery:
    """A battery's flows on the house side, and what it holds at each slot's end."""

    name: str
    charge_kwh: tuple[float, ...]
    discharge_kwh: tuple[float, ...]
    stored_kwh: tuple[float, ...]


@dataclass(frozen=True, kw_only=True, slots=True)
class Unmet:
    """Something that the plan fails to do for a device, or for `grid`, and why."""

    name: str
    reason: str
    cause: Cause


@dataclass(frozen=True, kw_only=True, slots=True)
class Plan:
    """The answer to a problem."""

    status: Literal["optimal", "feasible"]
    gap: float
    objective: float
    cost: float
    co2_kg: float | None
    solve_seconds: float
    grid_kwh: tuple[float, ...]
    appliances: tuple[PlannedRun, ...] = ()
    batteries: tuple[PlannedBattery, ...] = ()
    unmet: tuple[Unmet, ...] = ()
    gamma: int | None = None
    z: float | None = None
