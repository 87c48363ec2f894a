"""What there is to plan. Field names are the keys of the problem file."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from .slots import Slots, Window

# A lone number stands for a value that never changes.
Series = tuple[float, ...] | float
Method = Literal["nominal", "budget", "expected"]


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
class Target:
    """The least that a battery should hold at a time."""

    at: datetime
    kwh: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Override:
    """A power that the household ordered, charging positive, kept as far as the level allows."""

    until: datetime
    kw: float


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


@dataclass(frozen=True, kw_only=True, slots=True)
class PeakCharge:
    """The grid's fee for each kW by which the busiest metering period passes `paid_kw`."""

    price_per_kw: float
    paid_kw: float = 0.0
    mean_minutes: int = 60
    # Imported between the start of the first period and the problem's start.
    used_kwh: float = 0.0
    # When the next billing month begins, with no peak paid for yet.
    resets_at: datetime | None = None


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
    appliance_limit_kw: Series | None = None
    peak_charge: PeakCharge | None = None
    co2_weight: float = 0.0
    carbon_price: float = 0.0
    export_co2_credit: bool = False
    robustness: Robustness = Robustness()
    appliances: tuple[Appliance, ...] = ()
    batteries: tuple[Battery, ...] = ()
    # The IANA zone whose midnights part the days of `max_switches_per_day`.
    # Without it, a day is 24 hours from `start`.
    time_zone: str | None = None

    @property
    def slots(self) -> Slots:
        return Slots(self.start, self.slot_minutes, len(self.import_price))

    def per_slot(self, series: Series) -> tuple[float, ...]:
        """Return a series with one value for each slot."""
        if isinstance(series, int | float):
            return (float(series),) * len(self.import_price)
        return series
