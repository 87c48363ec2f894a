"""The settings that a home battery and a car share."""

from dataclasses import dataclass

from ...core.orders import MODES, Mode
from ...helpers.answers import FromForm


@dataclass(frozen=True, kw_only=True)
class RechargeableSettings(FromForm):
    """Size, powers and limits. `efficiency_percent` is for the round trip."""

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
    def modes(self) -> tuple[Mode, ...]:
        return MODES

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
