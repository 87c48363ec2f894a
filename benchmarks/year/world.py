"""The year's prices, load, sun and hot water, and its tariff. Nothing here knows Wattwhen."""

import csv
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from ..meter.weeks import (
    DAYS_AFTER,
    DAYS_BEFORE,
    HOURS,
    PER_DAY,
    QUARTER,
    ZONES,
    Floats,
    Week,
    forecast_of,
    read_column,
    same_season,
)

ZONE = ZONES["SE3"]
CLOCK = ZoneInfo(ZONE.time_zone)
FIRST_DAY, DAYS = date(2025, 10, 1), 365
LEAVES = datetime(2026, 5, 13, 9, tzinfo=CLOCK)
COMES_BACK = datetime(2026, 5, 18, 16, tzinfo=CLOCK)
EMPTY_HOUSE_KW = 0.25
FUSE_AMPERES = 25

# Ellevio's peak charge of 81.25 SEK, which it dropped on this day. The new fee is assumed.
PEAK_PRICE, PEAKS, NIGHT_SHARE = 81.25 / 10.9, 3, 0.5
TARIFF_CHANGES, NEW_FEE = date(2026, 6, 1), 0.09
RELEASED_OPTIONS = {"connection": {"fuse_amperes": FUSE_AMPERES}}
OPTIONS = RELEASED_OPTIONS | {
    "peak": {
        "peak_price": PEAK_PRICE,
        "peak_count": PEAKS,
        "one_peak_per_day": True,
        "peak_hours": [{"percent": 100 * NIGHT_SHARE, "start": "22:00", "end": "06:00"}],
    },
    "changes": {TARIFF_CHANGES.isoformat(): {"bill": {"fee": NEW_FEE}, "peak": {"peak_price": 0}}},
}


@dataclass(frozen=True, kw_only=True)
class World(Week):
    """Some days of the year. `litres` is the hot water that is drawn in each quarter."""

    litres: Floats
    seed: int

    def is_holiday(self, slot: int) -> bool:
        return LEAVES <= self.time(slot) < COMES_BACK

    def price(self, slot: int) -> float:
        """Return what a bought kWh costs."""
        fee = NEW_FEE if self.local(slot).date() >= TARIFF_CHANGES else self.zone.fee
        return float(self.spot[slot]) * (1 + self.zone.vat_percent / 100) + fee

    def energy_bill(self, grid_kw: dict[int, float]) -> float:
        return HOURS * sum(
            kw * (self.price(slot) if kw > 0 else float(self.spot[slot]))
            for slot, kw in grid_kw.items()
        )

    def peak_bill(self, grid_kw: dict[int, float]) -> float:
        """Return a month's peak charge: on the mean of its highest hours, one for each day."""
        hours: dict[tuple[date, int], float] = {}
        for slot, kw in grid_kw.items():
            local = self.local(slot)
            if local.date() < TARIFF_CHANGES:
                share = 1 if 6 <= local.hour < 22 else NIGHT_SHARE
                key = local.date(), slot // 4
                hours[key] = hours.get(key, 0.0) + share * max(kw, 0.0) * HOURS
        days: dict[date, float] = {}
        for (day, _), kw in hours.items():
            days[day] = max(days.get(day, 0.0), kw)
        return PEAK_PRICE * sum(sorted(days.values())[-PEAKS:]) / PEAKS


def midnight(day: date) -> datetime:
    """Return when a day begins, in UTC."""
    return datetime.combine(day, time(), CLOCK).astimezone(UTC)


def read_world(data: Path, first_day: date, days: int, seed: int) -> World:
    """Return some days, which are the same as within the whole year."""
    begins = midnight(FIRST_DAY) - timedelta(days=DAYS_BEFORE + 1)
    times = [begins + n * QUARTER for n in range((DAYS_BEFORE + DAYS + DAYS_AFTER + 2) * PER_DAY)]
    load = 2 * same_season(read_column(data / "homes/load/refit-h20_15min.csv", 2), times) / 1000
    roof = read_column(data / "homes/pv/konstanz-res4_2016_hourly.csv", 1)
    sun = 0.6 * same_season(roof, times) / 1000
    is_away = np.array([LEAVES <= moment < COMES_BACK for moment in times])
    start = midnight(first_day) - timedelta(days=DAYS_BEFORE)
    end = midnight(first_day + timedelta(days=days))
    part = slice((start - begins) // QUARTER, (end - begins) // QUARTER + DAYS_AFTER * PER_DAY)
    return World(
        zone=ZONE,
        start=start,
        slots=range(DAYS_BEFORE * PER_DAY, (end - start) // QUARTER),
        spot=_spot(data, times[part]),
        load=np.where(is_away, EMPTY_HOUSE_KW, load)[part],
        sun=sun[part],
        sun_forecast=forecast_of(sun, seed)[part],
        litres=_litres(data, times[part]) * ~is_away[part],
        seed=seed,
    )


def _spot(data: Path, times: list[datetime]) -> Floats:
    """Days that the real prices do not reach take those of the same weekday in 2024."""
    prices = read_column(data / "grid/prices-SE3-2023_2024-hourly.csv", 1)
    prices = prices | read_column(data / "grid/prices-SE3-20251001_20260822-15min.csv", 1)
    earlier = [timedelta(weeks=weeks) for weeks in (0, 52, 104)]
    found = [next(prices[at - back] for back in earlier if at - back in prices) for at in times]
    return np.array(found) / 1000


def _litres(data: Path, times: list[datetime]) -> Floats:
    """One measured household's draws, by the day of the year and the local time."""
    with (data / "hot-water/quebec-8homes-15min.csv").open() as file:
        year = [float(row["house11_litres"]) for row in csv.DictReader(file)]
    clocks = (moment.astimezone(CLOCK).timetuple() for moment in times)
    places = ((at.tm_yday - 1) * PER_DAY + 4 * at.tm_hour + at.tm_min // 15 for at in clocks)
    return np.array([year[place % len(year)] for place in places])
