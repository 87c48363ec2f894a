"""What to do, and when. Field names are the keys of the plan file."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from .devices import Named, by_field
from .devices.appliance import PlannedPhase, PlannedRun
from .devices.battery import PlannedBattery
from .devices.daily_load import PlannedDailyLoad
from .devices.switched import PlannedSwitching
from .devices.tank import PlannedTank

__all__ = ["Cause", "Plan", "PlannedBattery", "PlannedPhase", "PlannedRun", "Unmet"]

# Why something that was asked for is not done, for callers that word it in the user's language.
Cause = Literal[
    "window",
    "order",
    "power_limit",
    "target",
    "final_level",
    "import_limit",
    "overlap",
    "time_limit",
]
# A home without these kinds gets the same plan file as before there were any.
_ONLY_IF_ANY = {"only_if_any": True}
# The field for each kind of device.
_KINDS: dict[str, type] = {
    "appliances": PlannedRun,
    "batteries": PlannedBattery,
    "tanks": PlannedTank,
    "daily_loads": PlannedDailyLoad,
}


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
    tanks: tuple[PlannedTank, ...] = field(default=(), metadata=_ONLY_IF_ANY)
    daily_loads: tuple[PlannedDailyLoad, ...] = field(default=(), metadata=_ONLY_IF_ANY)
    unmet: tuple[Unmet, ...] = ()
    gamma: int | None = None
    z: float | None = None
    # What one more kWh adds to the objective in each slot, where `expected` was priced by that.
    marginal_weights: tuple[float, ...] | None = None
    # The objective before the batteries with an inverter were given their orders.
    searched_objective: float | None = field(
        default=None, compare=False, metadata={"in_file": False}
    )
    # Devices of kinds that are registered from outside the package. Files do not hold them.
    other_devices: tuple[Named, ...] = field(default=(), metadata={"in_file": False})

    @property
    def devices(self) -> tuple[Named, ...]:
        return tuple(each for name in (*_KINDS, "other_devices") for each in getattr(self, name))

    def with_devices(self, devices: Iterable[Named]) -> Self:
        """Return a copy with these devices instead, each in the field for its kind."""
        return replace(self, **by_field(devices, _KINDS))

    @property
    def switched(self) -> tuple[PlannedSwitching, ...]:
        """The devices that are only switched on and off, of every kind."""
        return tuple(each for each in self.devices if isinstance(each, PlannedSwitching))

    def device(self, name: str) -> Named | None:
        """Return a device's part of the plan, or None if it is left out."""
        return next((each for each in self.devices if each.name == name), None)
