"""A home's real prices, load and sun, by the quarter-hour. Nothing here knows Home Assistant."""

import csv
import zlib
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

QUARTER = timedelta(minutes=15)
HOURS = 0.25
PER_DAY = 96
# The recorder knows this much of the load beforehand, and the price sensor lists as much.
DAYS_BEFORE = 21
# The last plans look past the end, and what is left in a battery is valued on these days.
DAYS_AFTER = 3
MARKET = ZoneInfo("Europe/Berlin")
PUBLISHED = time(13)
# The spread of the logarithm of a day's forecast over its real sun. It errs by 25 % on average.
SOLAR_ERROR = 0.31


@dataclass(frozen=True)
class Zone:
    """A price zone, with a usual household's VAT and its fees in EUR per kWh."""

    time_zone: str
    vat_percent: float
    fee: float


ZONES = {
    "SE3": Zone("Europe/Stockholm", 25, 0.07),
    "DK1": Zone("Europe/Copenhagen", 25, 0.12),
    "FI": Zone("Europe/Helsinki", 25.5, 0.06),
}


@dataclass(frozen=True, kw_only=True)
class Site:
    """Which real data a run is made of. `load` names a file in homes/load."""

    zone: str
    first_day: str
    load: str
    load_scale: float = 1.0
    # 1 is the measured roof, whose best hour gave 8.5 kW.
    solar_scale: float = 0.0
    days: int = 7


@dataclass(frozen=True, kw_only=True)
class Week:
    """Series in kW, or EUR per kWh. They reach beyond `slots`, the quarters that are run."""

    zone: Zone
    start: datetime
    slots: range
    spot: Floats
    load: Floats
    sun: Floats
    sun_forecast: Floats

    @property
    def buy(self) -> Floats:
        return self.spot * (1 + self.zone.vat_percent / 100) + self.zone.fee

    @property
    def sell(self) -> Floats:
        return self.spot

    @property
    def days(self) -> float:
        return len(self.slots) / PER_DAY

    def time(self, slot: int) -> datetime:
        return self.start + slot * QUARTER

    def local(self, slot: int) -> datetime:
        return self.time(slot).astimezone(ZoneInfo(self.zone.time_zone))

    def published_until(self, slot: int) -> int:
        """Return the first quarter whose price is not known as a slot begins."""
        now = self.time(slot).astimezone(MARKET)
        day = now.date() + timedelta(days=2 if now.time() >= PUBLISHED else 1)
        return (datetime.combine(day, time(), MARKET) - self.start) // QUARTER

    def bill(self, grid_kw: Floats) -> float:
        """Return what the meter's power in each of `slots` costs."""
        run = slice(self.slots.start, self.slots.stop)
        return float(np.where(grid_kw > 0, self.buy[run], self.sell[run]) @ grid_kw * HOURS)


def read_week(data: Path, site: Site) -> Week:
    """Put a site's data together. Load and sun are from the same season of other years."""
    zone = ZONES[site.zone]
    first = datetime.combine(date.fromisoformat(site.first_day), time(), ZoneInfo(zone.time_zone))
    start = first.astimezone(UTC) - timedelta(days=DAYS_BEFORE)
    times = [start + n * QUARTER for n in range((DAYS_BEFORE + site.days + DAYS_AFTER) * PER_DAY)]
    prices = read_column(data / f"grid/prices-{site.zone}-20251001_20260822-15min.csv", 1)
    load = same_season(read_column(data / f"homes/load/{site.load}.csv", 2), times) / 1000
    roof = read_column(data / "homes/pv/konstanz-res4_2016_hourly.csv", 1)
    sun = same_season(roof, times) / 1000 * site.solar_scale
    return Week(
        zone=zone,
        start=start,
        slots=range(DAYS_BEFORE * PER_DAY, (DAYS_BEFORE + site.days) * PER_DAY),
        spot=np.array([prices[moment] for moment in times]) / 1000,
        load=load * site.load_scale,
        sun=sun,
        sun_forecast=forecast_of(sun, seed=zlib.crc32(f"{site.zone} {site.first_day}".encode())),
    )


def forecast_of(sun: Floats, seed: int) -> Floats:
    """Return a forecast that knows each day's total roughly, and nothing of its clouds."""
    days = sun.reshape(-1, PER_DAY)
    errors = np.random.default_rng(seed).lognormal(-(SOLAR_ERROR**2) / 2, SOLAR_ERROR, len(days))
    forecast = np.zeros_like(days)
    for n, day in enumerate(days):
        usual = days[max(n - 7, 0) : n + 8].mean(axis=0)
        if usual.any():
            forecast[n] = usual / usual.sum() * day.sum() * errors[n]
    return np.minimum(forecast.ravel(), 1.1 * sun.max())


@cache
def read_column(path: Path, column: int) -> dict[datetime, float]:
    """Return one of a file's columns, by the quarter-hour."""
    with path.open(newline="") as file:
        rows = list(csv.reader(file))[1:]
    values = {datetime.fromisoformat(row[0]): float(row[column]) for row in rows if row[column]}
    if "hourly" in path.name:
        return {hour + n * QUARTER: value for hour, value in values.items() for n in range(4)}
    return values


def same_season(values: dict[datetime, float], times: list[datetime]) -> Floats:
    """Go back by years of 52 weeks, which keeps the weekday. A gap takes a nearby week's value."""
    year, last = timedelta(weeks=52), max(values)
    shift = -((last - times[-1]) // year) * year
    nearby = [timedelta(weeks=n) + y * year for n in sorted(range(-8, 9), key=abs) for y in (0, 1)]
    return np.array(
        [
            next(values[at] for near in nearby if (at := moment - shift + near) in values)
            for moment in times
        ]
    )
