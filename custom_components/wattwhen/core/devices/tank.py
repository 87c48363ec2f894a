"""A water tank, and its planned heating. Field names are the keys of the files."""

from dataclasses import dataclass

from ..slots import Series
from .switched import PlannedSwitching, Switched

MAX_TANKS = 4


@dataclass(frozen=True, kw_only=True, slots=True)
class Tank(Switched):
    """A store of heat. While it is on, it heats at full power until its thermostat opens."""

    capacity_kwh: float
    initial_kwh: float
    heater_kw: float
    draw_kw: Series = 0.0
    loss_kw: float = 0.0
    min_kwh: Series = 0.0
    final_kwh: float | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedTank(PlannedSwitching):
    """The heat that goes into a tank in each slot, and what it holds at each slot's end."""

    heat_kwh: tuple[float, ...]
    stored_kwh: tuple[float, ...]

    @property
    def drawn_kwh(self) -> tuple[float, ...]:
        return self.heat_kwh
