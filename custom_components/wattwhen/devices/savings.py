"""Adds up what the home has saved, at real prices only."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol

import numpy as np

from ..const import SLOT, SLOT_HOURS, SLOT_MINUTES
from ..core.problem import Phase
from ..core.programme import energy_per_slot
from ..core.slots import Slots
from ..helpers.clock import local_day, slot_start
from ..sources import Outlook
from .stored import Stored

# Prices that have not come by then never will, and the use goes uncounted.
WAIT_FOR_PRICES = timedelta(days=3)
MOST_UNCOSTED = 400
# It stands among a month's devices, for what they save together on the peak charges.
PEAK_CHARGE = "peak_charge"
# The sun may have given this many times its forecast.
MOST_SUN = 2.0
# The share of a use that may be missing from the meter's readings.
MOST_UNSEEN = 0.2


@dataclass(frozen=True, kw_only=True)
class Use:
    """Energy per slot, from the start of a slot."""

    start: datetime
    kwh: tuple[float, ...]
    # Whose it is, by subentry ID, and whether no meter measured it.
    device: str | None = None
    estimated: bool = False

    @property
    def end(self) -> datetime:
        return self.start + len(self.kwh) * SLOT


@dataclass(kw_only=True)
class Saved:
    """What one device saved in one month. A loss is below zero."""

    money: float = 0.0
    co2_kg: float = 0.0
    # Some of the energy behind it was not measured.
    estimated: bool = False


class Metered(NamedTuple):
    """A slot's net import, and what it would have been with no planner."""

    real_kwh: float
    usual_kwh: float


@dataclass(kw_only=True)
class PeakMemory:
    """What it takes to know the month's peaks with no planner. Empty with no peak charge."""

    # How much more the meter would have counted in each slot of the last days.
    start: datetime | None = None
    more_kwh: list[float] = field(default_factory=list)
    # The uses (real, baseline) that are not in there, since the meter has yet to bear them out.
    unseen: list[tuple[Use, Use]] = field(default_factory=list)
    # Of the month's earlier slots, only those of its peaks are kept.
    highest: dict[datetime, Metered] = field(default_factory=dict)

    def more_at(self, moment: datetime) -> float:
        k = (moment - self.start) // SLOT if self.start else -1
        return self.more_kwh[k] if 0 <= k < len(self.more_kwh) else 0.0

    def add(self, start: datetime, more_kwh: Sequence[float]) -> None:
        if self.start:
            first = (start - self.start) // SLOT
            self.more_kwh += [0.0] * (first + len(more_kwh) - len(self.more_kwh))
            for k, kwh in enumerate(more_kwh, first):
                if k >= 0:
                    self.more_kwh[k] = round(self.more_kwh[k] + float(kwh), 3)

    def clear(self) -> None:
        self.start, self.more_kwh, self.unseen, self.highest = None, [], [], {}


@dataclass(kw_only=True)
class SavingsMemory(Stored):
    """The totals so far, and the uses (real, baseline) that await their prices."""

    currency: str | None = None
    money: float = 0.0
    co2_kg: float = 0.0
    uncosted: list[tuple[Use, Use]] = field(default_factory=list)
    # By local month, as in "2026-10", and then by subentry ID. The totals may be older.
    months: dict[str, dict[str, Saved]] = field(default_factory=dict)
    peaks: PeakMemory = field(default_factory=PeakMemory)

    def money_in(self, month: datetime, device_id: str) -> float:
        return self.months.get(month_of(month), {}).get(device_id, Saved()).money

    def money_of(self, device_id: str) -> float:
        return sum(
            (each[device_id].money for each in self.months.values() if device_id in each), 0.0
        )


class HomeBattery(Protocol):
    """Costs a use at the meter of a house whose battery is left to its inverter."""

    def will_cover(self, actual: Use, baseline: Use, now: datetime) -> bool: ...

    def saved(self, actual: Use, baseline: Use) -> Saved | None: ...


def month_of(moment: datetime) -> str:
    """Return the month on the household's calendar, as in "2026-10"."""
    return f"{local_day(moment):%Y-%m}"


def use_from(start: datetime, phases: Sequence[Phase]) -> Use:
    """Return the energy in each slot of a programme that starts at any moment."""
    first = slot_start(start)
    kwh = energy_per_slot(phases, SLOT_MINUTES, (start - first).total_seconds() / 60)
    return Use(start=first, kwh=tuple(kwh.round(5).tolist()))


def added_by(kwh: Sequence[float], outlook: Outlook, first: int = 0) -> tuple[float, float | None]:
    """Return the money and kg of CO₂ that some energy adds to the home's, from a slot on."""
    run = slice(first, first + len(kwh))
    rest = np.subtract(outlook.base_load_kw[run], outlook.solar_kw[run]) * SLOT_HOURS
    bought = np.maximum(rest + kwh, 0) - np.maximum(rest, 0)
    unsold = kwh - bought
    money = float(bought @ outlook.import_price[run] + unsold @ outlook.export_price[run])
    return money, None if outlook.co2 is None else float(bought @ outlook.co2[run]) / 1000


def is_on_meter(use: Use, needs: Sequence[float], past: Outlook, first: int = 0) -> bool:
    """Tell whether the house really drew a use at its times, given its kWh beyond the sun.

    A charge that was only ordered, or that was found after a restart, may not have been. Taking
    it out of the readings would then count it as sold.
    """
    unseen = sum(
        max(kwh - max(needs[k] + MOST_SUN * past.solar_kw[k] * SLOT_HOURS, 0.0), 0.0)
        for k, kwh in enumerate(use.kwh, first)
    )
    return unseen <= MOST_UNSEEN * sum(map(abs, use.kwh))


class Savings:
    """Costs each use against its baseline. Either total can go down."""

    def __init__(self, memory: SavingsMemory, prices: Callable[[Slots], Outlook | None]) -> None:
        self.memory = memory
        self._prices = prices
        self.battery: HomeBattery | None = None

    def add(
        self, actual: Use, baseline: Use, *, device: str | None = None, estimated: bool = False
    ) -> None:
        """Take a device's use and its baseline, to be costed once their prices are known."""
        actual = replace(actual, device=device, estimated=estimated)
        self.memory.uncosted = [*self.memory.uncosted, (actual, baseline)][-MOST_UNCOSTED:]
        peaks = self.memory.peaks
        # A battery would have cut the baseline's peak, so its own books tell of the difference.
        if peaks.start and not self.battery:
            peaks.unseen = [*peaks.unseen, (actual, baseline)][-MOST_UNCOSTED:]

    def credit(self, device: str | None, at: datetime, saved: Saved) -> None:
        """Add to the totals, and to a device's month."""
        self.memory.money += saved.money
        self.memory.co2_kg += saved.co2_kg
        if device:
            month = self.memory.months.setdefault(month_of(at), {}).setdefault(device, Saved())
            month.money += saved.money
            month.co2_kg += saved.co2_kg
            month.estimated |= saved.estimated

    def use_currency(self, currency: str) -> None:
        if self.memory.currency != currency:
            # Kronor cannot be added to euros. The old total lives on in the statistics.
            self.memory.currency, self.memory.money, self.memory.months = currency, 0.0, {}

    def settle(self, now: datetime) -> None:
        """Count every use whose prices are known by now."""
        waiting = []
        for actual, baseline in self.memory.uncosted:
            if saved := self._saved(actual, baseline, now):
                saved.estimated = actual.estimated
                # A use that is taken back comes with the two swapped, and must find its month.
                self.credit(actual.device, min(actual.start, baseline.start), saved)
            elif now - actual.start < WAIT_FOR_PRICES:
                waiting.append((actual, baseline))
        self.memory.uncosted = waiting

    def _saved(self, actual: Use, baseline: Use, now: datetime) -> Saved | None:
        """Return None while the prices, or the meter's readings, are still to come."""
        battery = self.battery
        if battery and battery.will_cover(actual, baseline, now):
            return None
        paid, usual = self._bill(actual), self._bill(baseline)
        if not (paid and usual):
            return None
        if battery and (saved := battery.saved(actual, baseline)):
            return saved
        co2_kg = 0.0 if paid[1] is None or usual[1] is None else usual[1] - paid[1]
        return Saved(money=usual[0] - paid[0], co2_kg=co2_kg)

    def _bill(self, use: Use) -> tuple[float, float | None] | None:
        """Return the money and CO₂ that a use adds to the rest of the home's."""
        slots = Slots(use.start, SLOT_MINUTES, len(use.kwh))
        if (past := self._prices(slots)) is None or any(past.estimated):
            return None
        self.use_currency(past.currency)
        return added_by(use.kwh, past)
