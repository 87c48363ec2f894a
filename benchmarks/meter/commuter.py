"""A car's week of trips, how it takes a charge, and the two bills that it is judged between."""

import random
from dataclasses import dataclass

import numpy as np

from .weeks import HOURS, PER_DAY, Floats, Week

CAPACITY_KWH, CHARGER_KW, FIRST_PERCENT = 60.0, 11.0, 50.0
# Above this level the car takes no more than this power. Wattwhen is not told.
TAPER_PERCENT, TAPER_KW = 90.0, 4.0
# By day of the week: the hour at which it leaves, and with what level. Wednesday is spent at home.
DEPARTURES = {0: (7, 80), 1: (7, 80), 3: (7, 80), 4: (7, 80), 5: (10, 100)}


@dataclass(frozen=True)
class Stay:
    """The quarters between two trips. The trip before it used `driven` points."""

    slots: range
    driven: float
    target: float


@dataclass(frozen=True)
class Commuter:
    """Its real efficiency is a little off the 90 % that Wattwhen assumes."""

    stays: tuple[Stay, ...]
    efficiency: float

    @property
    def slots(self) -> range:
        return range(self.stays[0].slots.start, self.stays[-1].slots.stop)

    def points(self, kwh: float) -> float:
        return 100 * kwh * self.efficiency / CAPACITY_KWH

    def charge(self, percent: float, kw: float, limit: float = 100.0) -> tuple[float, float]:
        """Return the mean kW that it draws in a quarter when offered `kw`, and its new level."""
        level = percent
        for _ in range(15):
            taken = min(kw, TAPER_KW if level >= TAPER_PERCENT else CHARGER_KW)
            level = min(level + self.points(taken / 60), max(limit, level))
        return (level - percent) / self.points(HOURS), level


def commuter_in(week: Week) -> Commuter:
    """Return a car that comes home between 16:00 and 19:00, having used 15 to 45 points."""
    rng = random.Random(f"{week.start} {week.zone}")
    stays, arrives, driven = [], week.slots.start, 0.0
    for day, (hour, target) in DEPARTURES.items():
        midnight = week.slots.start + day * PER_DAY
        stays.append(Stay(range(arrives, midnight + 4 * hour), driven, target))
        arrives, driven = midnight + rng.randint(4 * 16, 4 * 19), rng.uniform(15, 45)
    return Commuter(tuple(stays), rng.uniform(0.885, 0.915))


def cost_of(week: Week, car_kw: Floats) -> float:
    """Return what a car's power in each of the week's quarters adds to the home's bill."""
    house = (week.load - week.sun)[week.slots.start : week.slots.stop]
    return week.bill(house + car_kw) - week.bill(house)


def on_arrival(week: Week, car: Commuter) -> float:
    """Return the cost of charging to the next target as soon as it is plugged in."""
    car_kw, level = np.zeros(len(week.slots)), FIRST_PERCENT
    for stay in car.stays:
        level -= stay.driven
        for slot in stay.slots:
            car_kw[slot - week.slots.start], level = car.charge(level, CHARGER_KW, stay.target)
    return cost_of(week, car_kw)


def perfect(week: Week, car: Commuter) -> float:
    """Return the cost of the cheapest kWh of each stay, with no taper and no lowest power."""
    cost, level = 0.0, FIRST_PERCENT
    for stay in car.stays:
        needed, level = (stay.target - level + stay.driven) / car.points(1), stay.target
        offers = []
        for slot in stay.slots:
            sun = min(max(week.sun[slot] - week.load[slot], 0.0), CHARGER_KW)
            offers += [(week.sell[slot], sun * HOURS), (week.buy[slot], (CHARGER_KW - sun) * HOURS)]
        for price, kwh in sorted(offers):
            cost += price * min(kwh, needed)
            needed -= min(kwh, needed)
    return float(cost)
