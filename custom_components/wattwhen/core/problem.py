"""What there is to plan. Field names are the keys of the problem file."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal, Self

from .devices import Named, by_field
from .devices.appliance import Appliance, Phase
from .devices.battery import Battery, Inverter, Override, Target
from .devices.daily_load import DailyLoad
from .devices.tank import Tank
from .peak_charge import PeakCharge
from .slots import Series, Slots

__all__ = [
    "Appliance",
    "Battery",
    "DailyLoad",
    "Inverter",
    "Method",
    "Override",
    "PeakCharge",
    "Phase",
    "Problem",
    "Robustness",
    "Series",
    "Tank",
    "Target",
]

Method = Literal["nominal", "budget", "expected"]
# The field for each kind of device.
_KINDS: dict[str, type] = {
    "appliances": Appliance,
    "batteries": Battery,
    "tanks": Tank,
    "daily_loads": DailyLoad,
}


@dataclass(frozen=True, kw_only=True, slots=True)
class Robustness:
    """How early and late starts are priced in."""

    method: Method = "expected"
    gamma: int | Literal["auto", "all"] = "auto"


@dataclass(frozen=True, kw_only=True, slots=True)
class Problem:
    """A home over one horizon, whose length is that of `import_price`."""

    start: datetime
    slot_minutes: int
    import_price: tuple[float, ...]
    export_price: Series = 0.0
    co2: Series | None = None
    base_load_kw: Series = 0.0
    solar_kw: Series = 0.0
    import_limit_kw: Series | None = None
    export_limit_kw: Series | None = None
    # If false, all spare sun is exported up to the limit, even at a loss, as inverters do.
    may_curtail: bool = True
    appliance_limit_kw: Series | None = None
    peak_charge: PeakCharge | tuple[PeakCharge, ...] | None = None
    co2_weight: float = 0.0
    # The most money that `co2_weight` may give up for a kg less CO₂.
    max_price_per_kg: float | None = None
    carbon_price: float = 0.0
    export_co2_credit: bool = False
    robustness: Robustness = Robustness()
    appliances: tuple[Appliance, ...] = ()
    batteries: tuple[Battery, ...] = ()
    tanks: tuple[Tank, ...] = ()
    daily_loads: tuple[DailyLoad, ...] = ()
    # Groups of appliances, by name, of which only one may run at a time.
    no_overlap: tuple[tuple[str, ...], ...] = ()
    # The IANA zone whose midnights part the days of daily limits and daily hours.
    # Without it, a day is 24 hours from `start`.
    time_zone: str | None = None
    # Devices of kinds that are registered from outside the package. Files do not hold them.
    other_devices: tuple[Named, ...] = field(default=(), metadata={"in_file": False})

    @property
    def devices(self) -> tuple[Named, ...]:
        return tuple(each for name in (*_KINDS, "other_devices") for each in getattr(self, name))

    def with_devices(self, devices: Iterable[Named]) -> Self:
        """Return a copy with these devices instead, each in the field for its kind."""
        return replace(self, **by_field(devices, _KINDS))

    @property
    def curtails_freely(self) -> bool:
        """Whether the plan may leave sun unused for any reason. No order to an inverter does."""
        return self.may_curtail and not any(each.inverter for each in self.batteries)

    @property
    def peak_charges(self) -> tuple[PeakCharge, ...]:
        charge = self.peak_charge
        return (charge,) if isinstance(charge, PeakCharge) else tuple(charge or ())

    @property
    def slots(self) -> Slots:
        return Slots(self.start, self.slot_minutes, len(self.import_price))

    def per_slot(self, series: Series) -> tuple[float, ...]:
        """Return a series with one value for each slot."""
        if isinstance(series, int | float):
            return (float(series),) * len(self.import_price)
        return series
