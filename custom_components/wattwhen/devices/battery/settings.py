"""What the household entered in a home battery's form."""

from dataclasses import dataclass

from ...core.orders import ALL_MODES, MODES, Mode
from ..rechargeable.settings import RechargeableSettings


@dataclass(frozen=True, kw_only=True)
class BatterySettings(RechargeableSettings):
    """Adds what its inverter can do."""

    can_store_sun: bool = False
    hybrid_inverter_kw: float | None = None
    # These two are not asked for. They follow from the make of a connected inverter.
    can_hold: bool = True
    takes_power: bool = True

    @property
    def modes(self) -> tuple[Mode, ...]:
        return ALL_MODES if self.can_store_sun else MODES

    @property
    def reserve_kwh(self) -> float:
        return self.kwh(self.reserve_percent)

    @property
    def top_kwh(self) -> float:
        return self.kwh(self.max_percent)

    def taken(self, change_kwh: float) -> float:
        """Return the energy that went in or, if negative, came out, for a change in the level."""
        efficiency = self.one_way_efficiency
        return change_kwh / efficiency if change_kwh > 0 else change_kwh * efficiency
