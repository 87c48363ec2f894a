"""What the household entered for a car, with every default in one place."""

from dataclasses import dataclass
from datetime import time

from homeassistant.const import WEEKDAYS

from ...const import MAINS_VOLTS
from ...helpers.answers import FromForm
from ..rechargeable.settings import RechargeableSettings

# Chargers cannot signal less than this to a car.
LOWEST_AMPERES = 6
HIGHEST_SINGLE_PHASE_KW = 7.4
# No car lets its own limit be set lower, so a lower one is a mistake.
LOWEST_LIMIT_PERCENT = 20


@dataclass(frozen=True, kw_only=True)
class Departure(FromForm):
    """A weekday on which the car leaves at another time or level than usual."""

    weekday: str
    departure: time | None = None
    target_percent: float | None = None


@dataclass(frozen=True, kw_only=True)
class CarSettings(RechargeableSettings):
    """A car. `efficiency_percent` is for one way, which is how chargers state it."""

    plugged_sensor: str | None = None
    # The household's corrections to how that sensor is read.
    unplugged_states: tuple[str, ...] = ()
    plugged_states: tuple[str, ...] = ()
    power_sensor: str | None = None
    energy_sensor: str | None = None
    # The level at which the car stops charging by itself. A sensor goes before the number.
    limit_percent: float | None = None
    limit_sensor: str | None = None
    target_percent: float = 80.0
    minimum_percent: float | None = None
    departure: time = time(7)
    back_at: time | None = None
    departure_days: tuple[str, ...] = tuple(WEEKDAYS)
    other_departures: tuple[Departure, ...] = ()
    arrival_percent: float = 30.0
    reserve_percent: float = 30.0
    charger_phases: int | None = None
    min_charge_kw: float | None = None
    discharge_from: time = time(0)
    discharge_until: time = time(0)

    @property
    def meters(self) -> list[str]:
        return [each for each in (self.power_sensor, self.energy_sensor) if each]

    @property
    def one_way_efficiency(self) -> float:
        return self.efficiency_percent / 100

    @property
    def kw_per_ampere(self) -> float:
        phases = self.charger_phases or (3 if self.charge_kw > HIGHEST_SINGLE_PHASE_KW else 1)
        return MAINS_VOLTS * phases / 1000

    def in_whole_amperes(self, kw: float) -> float:
        """Return what is sure to flow of a power, if the charger rounds its current."""
        return min(kw, round(kw / self.kw_per_ampere) * self.kw_per_ampere) or kw

    @property
    def lowest_kw(self) -> float:
        if self.min_charge_kw is not None:
            return self.min_charge_kw
        return min(LOWEST_AMPERES * self.kw_per_ampere, self.charge_kw)
