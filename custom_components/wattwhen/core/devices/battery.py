"""A battery or car, and its planned flows. Field names are the keys of the files."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from ..slots import Series, Window

Mode = Literal["serve_house", "hold", "charge", "export", "store_sun"]
# No inverter follows a setpoint this small.
NEGLIGIBLE_KW = 0.05


@dataclass(frozen=True, kw_only=True, slots=True)
class Target:
    """The least that a battery should hold at a time."""

    at: datetime
    kwh: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Override:
    """A power that the household ordered, charging positive, kept as far as the level allows."""

    until: datetime
    kw: float
    # For a battery with an `inverter`: a mode that follows the house. `kw` is then a rough mean.
    mode: Literal["serve_house", "store_sun"] | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Inverter:
    """What takes a home battery's orders. Only what it can be ordered to do is planned."""

    can_hold: bool = True
    can_store_sun: bool = False
    # If false, it charges and exports only at full power.
    takes_power: bool = True
    # A hybrid inverter's highest output, which the sun and the battery share.
    shared_kw: float | None = None
    # The order that it follows now, which is changed only for a gain.
    running_mode: Mode = "serve_house"
    running_kw: float = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class Battery:
    """A home battery or, with windows and targets, a car."""

    name: str
    capacity_kwh: float
    initial_kwh: float
    charge_kw: float
    discharge_kw: float
    min_kwh: float = 0.0
    max_kwh: float | None = None
    final_kwh: float | None = None
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    retention_per_hour: float = 1.0
    wear_cost: float = 0.0
    # Money for each kW that the charging power rises from one slot to the next. A little of it
    # keeps a charger from stopping and starting for next to nothing.
    ramp_cost: float = 0.0
    # Money for each kWh charged in a slot, beside its price. Like `ramp_cost`, nobody pays it.
    charge_cost: Series = 0.0
    max_switches_per_day: int | None = None
    # What the first day has used of that limit, and which way the battery last went.
    switches_used: int = 0
    last_direction: Literal["charge", "discharge"] | None = None
    min_charge_kw: float = 0.0
    charge_windows: tuple[Window, ...] | None = None
    discharge_windows: tuple[Window, ...] | None = None
    targets: tuple[Target, ...] = ()
    may_charge_from_grid: bool = True
    may_export: bool = True
    override: Override | None = None
    # With it, energy left at the end has a value, and `final_kwh` has no default.
    inverter: Inverter | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedBattery:
    """A battery's flows on the house side, and what it holds at each slot's end."""

    name: str
    charge_kwh: tuple[float, ...]
    discharge_kwh: tuple[float, ...]
    stored_kwh: tuple[float, ...]
    # For a battery with an `inverter`: each slot's order. Only `charge` and `export` have a power.
    modes: tuple[Mode, ...] | None = None
    order_kw: tuple[float, ...] | None = None
