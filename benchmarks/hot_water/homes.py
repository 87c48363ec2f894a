"""Measured draws on real prices, and a tank's life under some rule."""

import csv
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Protocol
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from .layers import LayeredTank

Floats = NDArray[np.float64]

# Every other home of the file, in its order. Only the first four have had a say in the settings.
TUNING, HELD_OUT = (5, 16, 38, 59), (11, 35, 49, 69)
PER_DAY, HOURS, QUARTER = 96, 0.25, timedelta(minutes=15)
# The simulated clock keeps winter time, as the draws have no changes of the clock.
CLOCK = ZoneInfo("Etc/GMT-1")
FIRST_PRICE = datetime(2025, 10, 1, tzinfo=CLOCK).astimezone(UTC)
# The quarter of the day in which tomorrow's prices come.
PUBLISHED = 13 * 4
# These days are lived under the thermostat by every rule, and are not counted.
WATCHED_DAYS = 14
# The tank is simulated in this many steps a quarter.
STEPS = 3
# A day is cold once more than this has come out too cold.
COLD_LITRES = 10


@dataclass(frozen=True)
class Home:
    """Litres and EUR per kWh in each quarter-hour. The prices go on for two more days."""

    start: datetime
    litres: Floats
    prices: Floats

    @property
    def days(self) -> int:
        return len(self.litres) // PER_DAY

    def time(self, slot: int) -> datetime:
        return self.start + slot * QUARTER

    def outlook(self, slot: int, count: int) -> Floats:
        """Return the prices as they are known in a slot. Later ones repeat the last known day."""
        known = (slot // PER_DAY + 1 + (slot % PER_DAY >= PUBLISHED)) * PER_DAY
        last_day = self.prices[known - PER_DAY : known]
        return np.concatenate([self.prices[slot:known], last_day, last_day])[:count]


def read_homes(data: Path, numbers: tuple[int, ...], zone: str, days: int | None) -> list[Home]:
    """Return homes without their copied days. They begin on different dates, to span the prices."""
    with (data / "hot-water/quebec-8homes-15min.csv").open() as file:
        rows = list(csv.DictReader(file))
    with (data / f"grid/prices-{zone}-20251001_20260822-15min.csv").open() as file:
        spot = {row[0]: float(row[1]) for row in list(csv.reader(file))[1:]}
    first = list(spot).index(f"{FIRST_PRICE:%Y-%m-%dT%H:%M:%SZ}")
    prices = (np.array(list(spot.values())[first:]) / 1000 + 0.10) * 1.25
    homes = []
    for n, number in enumerate(numbers):
        year = np.array([float(row[f"house{number}_litres"]) for row in rows]).reshape(-1, PER_DAY)
        _, firsts = np.unique(year, axis=0, return_index=True)
        litres = year[np.sort(firsts)][:days].ravel()
        spare_days = (len(prices) - len(litres)) // PER_DAY - 2
        skipped = spare_days * n // max(len(numbers) - 1, 1) * PER_DAY
        homes.append(Home(FIRST_PRICE + skipped * QUARTER, litres, prices[skipped:]))
    return homes


class Rule(Protocol):
    """Decides every five minutes whether the tank has power."""

    def has_power(self, slot: int, now: datetime, tank: LayeredTank) -> bool: ...


@dataclass(frozen=True)
class Year:
    """What a home's counted days come to, scaled to a year."""

    euros: float
    cold_days: float
    switches_per_day: float
    # The longest time in which the bottom of the tank never reached 60 °C.
    longest_cool_hours: float


def live(home: Home, tank: LayeredTank, rule: Rule) -> Year:
    """Run a home's days. The heat that is missing at the end is bought at the mean price."""
    euros, switches, was_on, hot_at, longest = 0.0, 0, True, 0, 0
    too_cold, first = np.zeros(home.days), WATCHED_DAYS * PER_DAY
    for slot, litres in enumerate(home.litres.tolist()):
        counts = slot >= first
        for step in range(STEPS):
            is_on = (
                rule.has_power(slot, home.time(slot) + step * QUARTER / STEPS, tank) or not counts
            )
            switches, was_on = switches + (is_on != was_on), is_on
            if litres:
                too_cold[slot // PER_DAY] += tank.draw(litres / STEPS)
            euros += tank.run(HOURS / STEPS, has_power=is_on) * home.prices[slot] * counts
        hot_at = slot if tank.celsius[0] >= 60 else hot_at
        longest = max(longest, slot - hot_at)
    euros += (tank.capacity_kwh - tank.held_kwh) * float(home.prices.mean())
    days = home.days - WATCHED_DAYS
    cold_days = int(np.count_nonzero(too_cold[WATCHED_DAYS:] > COLD_LITRES))
    return Year(euros * 365 / days, cold_days * 365 / days, switches / days, longest * HOURS)
