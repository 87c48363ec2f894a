"""What really happened in each slot, and what could be known of it beforehand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta, tzinfo
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInputError
from ..problem import Problem
from ..slots import Slots
from ..tables.series import Floats, Series
from ..tariffs import Tariff
from .routine import DAY, MARKET_ZONE, planning_time, published_until
from .tariff import prices_under

HISTORY_DAYS = 7
# The fields of a problem that repeat daily, unless a file stands in for them.
_DAILY = (
    "co2",
    "base_load_kw",
    "solar_kw",
    "import_limit_kw",
    "export_limit_kw",
    "appliance_limit_kw",
)


@dataclass(frozen=True, kw_only=True, slots=True)
class History:
    """The files of a back-test, and the `tariff` that bills them.

    Without one, imports cost (price + `fee`) · (1 + `vat`), and exports earn the price.
    """

    prices: Series
    co2: Series | None = None
    base_load_kw: Series | None = None
    solar_kw: Series | None = None
    fee: float = 0.0
    vat: float = 0.0
    tariff: Tariff | None = None

    def covers(self, slots: Slots) -> bool:
        """Tell whether a stretch can be costed. Loads can be borrowed from other days."""
        return all(np.isfinite(s.per_slot(slots)).all() for s in (self.prices, self.co2) if s)


@dataclass(frozen=True, slots=True)
class Records:
    """The true series of some days, by the names of a problem's fields. Unknown is NaN."""

    slots: Slots
    series: Mapping[str, Floats]
    # Those that come from files, and so have to be forecast.
    measured: frozenset[str]
    # For its peak charges and its monthly cap, by the clock of `zone`. None takes the problem's.
    tariff: Tariff | None = None
    zone: tzinfo = MARKET_ZONE

    def priced_until(self, slot: int) -> int:
        """Return the first slot from this one on that cannot be costed."""
        known = np.isfinite(self.series["import_price"] + self.series.get("co2", 0))
        return slot + int(np.append(known[slot:], False).argmin())

    def foreseen(self, day: date, slots: Slots) -> dict[str, Floats]:
        """Return each series as it looked when a day was planned."""
        first = self.slots.at(slots.start)
        span = np.arange(first, first + slots.count)
        seen = {name: values[span] for name, values in self.series.items()}
        for name in self.measured:
            # Of the rest, only the present reading is known.
            until = self.slots.at(published_until(day)) if name.endswith("price") else first + 1
            known = self.series[name][:until]
            typical = _typical(known, span, 1440 // slots.minutes)
            seen[name] = np.where((span < until) & np.isfinite(seen[name]), seen[name], typical)
        return seen


def gather(history: History, problem: Problem, zone: tzinfo, days: list[date]) -> Records:
    """Return the records of consecutive days, with a week before them and four days after."""
    start = planning_time(days[0]) - HISTORY_DAYS * DAY
    per_day = 1440 // problem.slot_minutes
    slots = Slots(start, problem.slot_minutes, (HISTORY_DAYS + len(days) + 4) * per_day)
    clock, own_clock = _clock(slots, zone), _clock(problem.slots, zone)
    series = {
        name: _daily(np.array(problem.per_slot(values)), own_clock, per_day)[clock]
        for name in _DAILY
        if (values := getattr(problem, name)) is not None
    }
    spot = history.prices.per_slot(slots)
    measured = {
        "import_price": (spot + history.fee) * (1 + history.vat),
        "export_price": spot * bool(np.any(problem.export_price)),
    }
    if history.tariff:
        measured = prices_under(history.tariff, slots, zone, spot)
    if history.co2:
        measured["co2"] = history.co2.per_slot(slots)
    for name in ("base_load_kw", "solar_kw"):
        if load := getattr(history, name):
            measured[name] = _borrowing(load, slots)
    return Records(slots, series | measured, frozenset(measured), history.tariff, zone)


def _clock(slots: Slots, zone: tzinfo) -> list[int]:
    local = (moment.astimezone(zone) for moment in slots.times())
    return [(moment.hour * 60 + moment.minute) // slots.minutes for moment in local]


def _daily(values: Floats, clock: list[int], per_day: int) -> Floats:
    """Return a value for each slot of the day: the problem's first, or else its mean."""
    day = np.full(per_day, values.mean())
    at, first = np.unique(clock, return_index=True)
    day[at] = values[first]
    return day


def _typical(known: Floats, span: NDArray[np.int64], per_day: int) -> Floats:
    """Return the mean of the last known week at each slot's time of day."""
    week = known[-HISTORY_DAYS * per_day :].reshape(HISTORY_DAYS, per_day)
    counts = np.isfinite(week).sum(axis=0)
    means = np.where(counts, np.nansum(week, axis=0) / np.maximum(counts, 1), np.nanmean(week))
    return np.asarray(means[(span - known.size) % per_day])


def _borrowing(load: Series, slots: Slots) -> Floats:
    """Fill what a load's file lacks from the same weeks of another year, or else nearby days."""
    values = load.per_slot(slots)
    years = range(load.start.year - slots.end.year, load.end.year - slots.start.year + 1)
    shifts = [timedelta(weeks=round(year * 365.25 / 7)) for year in sorted(years, key=abs)]
    for days in (sign * days for days in count() for sign in (-1, 1)):
        for shift in shifts:
            if not np.isnan(values).any():
                return values
            other = load.per_slot(replace(slots, start=slots.start + shift + days * DAY))
            values = np.where(np.isnan(values), other, values)
        if days > 366:
            break
    raise BadInputError("The base load and solar files must each cover every time of day")
