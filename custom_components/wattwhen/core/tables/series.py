"""Prices, CO₂ intensity and power over months or years."""

from array import array
from dataclasses import dataclass, replace
from datetime import UTC, datetime, tzinfo
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInputError
from ..slots import Slots
from .layout import Wanted
from .table import Table, blaming
from .units import POWER_UNITS, PRICE_UNITS, currency, power_unit, price_unit

Floats = NDArray[np.float64]

# A value stands until the next one, if that comes within this many seconds.
_BRIDGED = 3 * 3600


@dataclass(frozen=True, slots=True)
class Series:
    """Values that each stand from a start to an end, in seconds since the epoch."""

    starts: Floats
    ends: Floats
    values: Floats
    currency: str | None = None

    @property
    def start(self) -> datetime:
        return datetime.fromtimestamp(self.starts[0], UTC)

    @property
    def end(self) -> datetime:
        return datetime.fromtimestamp(self.ends[-1], UTC)

    def per_slot(self, slots: Slots) -> Floats:
        """Return the mean over each slot, or NaN where part of the slot is unknown."""
        seconds = slots.minutes * 60
        edges = slots.start.timestamp() + seconds * np.arange(slots.count + 1)
        first, last = np.searchsorted(self.starts, edges[[0, -1]])
        near = slice(max(first - 1, 0), last + 1)
        starts, ends = self.starts[near], self.ends[near]

        def integral(values: Floats | float) -> Floats:
            total = np.cumsum(np.append(0, values * (ends - starts)))
            corners = np.column_stack([starts, ends]).ravel()
            return np.diff(np.interp(edges, corners, np.repeat(total, 2)[1:-1]))

        means = (integral(self.values[near]) / seconds).round(9)
        return np.where(integral(1.0) > seconds - 1, means, np.nan)


def read_prices(
    path: Path, *, column: str | None = None, unit: str | None = None, zone: tzinfo | None = None
) -> Series:
    """Return money per kWh. `unit` is one of `PRICE_UNITS`, for a file that names none."""
    hints = (r"pri[cs]|preis|prijs|hinta|[mk]wh", r"day.?ahead|spot")
    with blaming(path):
        table = Table(path, Wanted("prices", hints, column, "--price-column"), zone)
        unit = unit or price_unit(table.name, table.layout.title)
        if unit is None:
            raise BadInputError(
                "does not say whether its prices are per MWh, per kWh or in cents per kWh; "
                "add --price-unit MWh, kWh or cents"
            )
        series = _series(table)
    money = currency(table.name) or currency(table.layout.title)
    return replace(series, values=series.values * PRICE_UNITS[unit], currency=money)


def read_co2(path: Path, *, column: str | None = None, zone: tzinfo | None = None) -> Series:
    """Return grams per kWh: of Electricity Maps' two columns, the life-cycle one."""
    hints = (r"co2|intensity|emission", r"lca|life.?cycle")
    with blaming(path):
        table = Table(path, Wanted("CO₂ intensity", hints, column, "--co2-column"), zone)
        series = _series(table)
    grams = 1000 if "kg" in table.name and "kwh" in table.name else 1
    return replace(series, values=np.maximum(series.values, 0) * grams)


def read_base_load(path: Path, *, column: str | None = None, zone: tzinfo | None = None) -> Series:
    """Return kW, from power or from the energy of each row's interval."""
    hints = (r"base", r"load|consum|total", r"\bk?wh?\b")
    return _read_kw(path, Wanted("base load", hints, column, "--base-load-column"), zone)


def read_solar(path: Path, *, column: str | None = None, zone: tzinfo | None = None) -> Series:
    """Return kW, from power or from the energy of each row's interval."""
    hints = (r"solar|\bpv\b|produc", r"\bk?wh?\b")
    return _read_kw(path, Wanted("solar power", hints, column, "--solar-column"), zone)


def _read_kw(path: Path, wanted: Wanted, zone: tzinfo | None) -> Series:
    with blaming(path):
        table = Table(path, wanted, zone)
        unit = power_unit(table.name)
        if unit is None:
            raise BadInputError(
                f"does not give the unit of {table.name or 'its values'!r}; "
                "add (W), (kW), (Wh) or (kWh) to that heading"
            )
        series = _series(table)
        values = np.maximum(series.values, 0) * POWER_UNITS[unit]
        if unit.endswith("h"):
            if values.size > 24 and values[-1] > values[0] and (np.diff(values) >= 0).all():
                raise BadInputError("holds a meter's running total, not each interval's energy")
            values /= _intervals(series) / 3600
    return replace(series, values=values)


def _intervals(series: Series) -> Floats:
    """Return the seconds that each row was measured over, not counting a gap that it bridges."""
    lengths = np.pad(series.ends - series.starts, 2, mode="reflect")
    near: Floats = np.median(np.lib.stride_tricks.sliding_window_view(lengths, 5), axis=1)
    return np.minimum(lengths[2:-2], near)


def _series(table: Table) -> Series:
    flat = array("d")
    for time, value in table.readings():
        if value is not None:
            flat.extend((time.timestamp(), value))
    if table.naive:
        raise BadInputError(
            "does not say which time zone its times are in; add, say, --time-zone Europe/Stockholm"
        )
    rows = np.unique(np.array(flat).reshape(-1, 2), axis=0)
    if len(rows) < 2:
        raise BadInputError("has fewer than two rows with a time and a value")
    starts, values = rows.T.copy()
    steps = np.diff(starts)
    if not steps.all():
        at = int(steps.argmin())
        raise BadInputError(
            f"has two values for {datetime.fromtimestamp(starts[at], UTC):%Y-%m-%d %H:%M} UTC, "
            f"{values[at]:g} and {values[at + 1]:g}; it needs one series, with a time of day in "
            "each row, in the zone that its heading names"
        )
    if np.median(steps) > _BRIDGED:
        raise BadInputError("has rows more than three hours apart; export hours or quarters")
    # The last row, and one before a gap, last as long as the row before them.
    before = np.minimum(np.append(steps[0], steps), 3600)
    after = np.append(steps, np.inf)
    return Series(starts, starts + np.where(after <= _BRIDGED, after, before), values)
