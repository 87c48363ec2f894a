"""What the household entered in the forms, typed and with every default in one place."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import time
from typing import Any, Literal

from homeassistant.const import WEEKDAYS
from homeassistant.helpers import config_validation as cv
from mashumaro import DataClassDictMixin
from mashumaro.config import BaseConfig

from ..const import MAINS_VOLTS
from ..core.learning.kinds import Kind
from ..core.problem import Method, Phase, Robustness
from ..helpers.clock import DailyHours

# Chargers cannot signal less than this to a car.
LOWEST_AMPERES = 6
HIGHEST_SINGLE_PHASE_KW = 7.4


def without_sections(data: Mapping[str, Any]) -> dict[str, Any]:
    """Lift the fields of a form's sections to the top."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        flat |= value if isinstance(value, Mapping) else {key: value}
    return flat


class _FromForm(DataClassDictMixin):
    class Config(BaseConfig):
        # Forms accept "7:00", which is no ISO time.
        serialization_strategy = {time: {"deserialize": cv.time}}  # noqa: RUF012


@dataclass(frozen=True, kw_only=True)
class PlanningSettings(_FromForm):
    """How the whole home is planned."""

    method: Method = "expected"
    protected_slots: int | None = None
    carbon_price: float = 0.0
    export_co2_credit: bool = False
    appliance_limit_kw: float | None = None

    @property
    def robustness(self) -> Robustness:
        gamma: int | Literal["auto"] = (
            "auto" if self.protected_slots is None else self.protected_slots
        )
        return Robustness(method=self.method, gamma=gamma)


@dataclass(frozen=True, kw_only=True)
class ApplianceSettings(_FromForm):
    """One appliance."""

    kind: Kind
    power_sensor: str | None = None
    state_sensor: str | None = None
    weekdays: tuple[str, ...] = tuple(WEEKDAYS)
    allowed_from: time = time(7)
    allowed_until: time = time(23)
    ready_by: time | None = None
    after: str | None = None
    always_ready: bool = False
    phases: tuple[Phase, ...] = ()
    spread_minutes: float | None = None
    usual_start: time | None = None

    @property
    def hours(self) -> DailyHours:
        return DailyHours(self.allowed_from, self.allowed_until)

    @property
    def sees_starts(self) -> bool:
        return bool(self.power_sensor or self.state_sensor)

    @property
    def flexible(self) -> bool:
        return any(phase.flexible for phase in self.phases)

    @property
    def metered(self) -> bool:
        """Whether its plug shows whole cycles. A flexible run is cut up by its pauses."""
        return bool(self.power_sensor) and not self.flexible


@dataclass(frozen=True, kw_only=True)
class BatterySettings(_FromForm):
    """A home battery. `efficiency_percent` is for the round trip."""

    level_sensor: str | None = None
    capacity_kwh: float
    charge_kw: float
    discharge_kw: float = 0.0
    reserve_percent: float = 10.0
    max_percent: float = 100.0
    efficiency_percent: float = 90.0
    wear_cost: float = 0.0
    may_charge_from_grid: bool = True
    may_export: bool = False
    max_switches_per_day: int | None = None

    @property
    def one_way_efficiency(self) -> float:
        return float((self.efficiency_percent / 100) ** 0.5)

    def stored(self, kwh: float) -> float:
        """Return how the level changes as energy goes in or, if negative, comes out."""
        return kwh * self.one_way_efficiency if kwh > 0 else kwh / self.one_way_efficiency

    def kwh(self, percent: float) -> float:
        return self.capacity_kwh * percent / 100

    def percent(self, kwh: float) -> float:
        return min(100 * kwh / self.capacity_kwh, 100.0)


@dataclass(frozen=True, kw_only=True)
class Departure(_FromForm):
    """A weekday on which the car leaves at another time or level than usual."""

    weekday: str
    departure: time | None = None
    target_percent: float | None = None


@dataclass(frozen=True, kw_only=True)
class CarSettings(BatterySettings):
    """A car. `efficiency_percent` is for one way, which is how chargers state it."""

    plugged_sensor: str | None = None
    power_sensor: str | None = None
    target_percent: float = 80.0
    departure: time = time(7)
    departure_days: tuple[str, ...] = tuple(WEEKDAYS)
    other_departures: tuple[Departure, ...] = ()
    arrival_percent: float = 30.0
    reserve_percent: float = 30.0
    charger_phases: int | None = None
    min_charge_kw: float | None = None
    discharge_from: time = time(0)
    discharge_until: time = time(0)

    @property
    def one_way_efficiency(self) -> float:
        return self.efficiency_percent / 100

    @property
    def kw_per_ampere(self) -> float:
        phases = self.charger_phases or (3 if self.charge_kw > HIGHEST_SINGLE_PHASE_KW else 1)
        return MAINS_VOLTS * phases / 1000

    @property
    def lowest_kw(self) -> float:
        if self.min_charge_kw is not None:
            return self.min_charge_kw
        return min(LOWEST_AMPERES * self.kw_per_ampere, self.charge_kw)
