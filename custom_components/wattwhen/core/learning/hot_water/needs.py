"""What a tank asks of a plan: a reserve for the draws that may come, and a daily fill."""

from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from ...devices.tank import Tank
from ...problem import Problem
from .tracker import Tracker

Floats = NDArray[np.float64]

# The share of the tank that is kept beside the reserve. Part of it is lukewarm, and part is doubt.
FLOOR = 0.4
# So much more is kept if the sensor is near the top, where it warns too late; if it is near the
# bottom, where it is cold long before the danger; and if no meter tells what has been drawn.
HIGH_SENSOR, LOW_SENSOR, NO_METER = 0.2, 0.08, 0.08
CEILING = 0.97
# A tank is too small if its reserve is more than this share of it.
TOO_SMALL = 0.7
# The next fill ends so long after the last one, and always by the end of the next day.
FILL_FROM, FILL_BY = timedelta(hours=12), timedelta(hours=27)
FILL_TAKES = timedelta(hours=2)
# It is full this long before the household is back, in case it needs more than was reckoned.
BEFORE_RETURN = timedelta(hours=2)


def floor_kwh(tracker: Tracker, *, is_metered: bool) -> float:
    """Return the level below which it heats at once, whatever the price."""
    traits = tracker.traits
    too_high = min(max((traits.sensor_height - 0.55) / 0.3, 0), 1)
    too_low = min(max((0.42 - traits.sensor_height) / 0.12, 0), 1)
    doubt = HIGH_SENSOR * too_high + LOW_SENSOR * too_low + NO_METER * (not is_metered)
    return traits.capacity_kwh * (FLOOR + doubt)


def short_hour(tracker: Tracker) -> int | None:
    """Return the hour from which the household may draw more than the tank can give, if any."""
    reserve = tracker.habits.reserve_kwh
    return (
        int(reserve.argmax()) if reserve.max() > TOO_SMALL * tracker.traits.capacity_kwh else None
    )


def paid_until(house: Problem) -> datetime | None:
    """Return when the negative prices end, if they are near their lowest now.

    It may have more room than is reckoned, and to be on costs nothing then, except under a peak.
    """
    negative = list(takewhile(lambda price: price < 0, house.import_price))
    is_best = bool(negative) and negative[0] <= min(negative) / 2
    return house.slots.time(len(negative)) if is_best and not house.peak_charges else None


def expected_draw_kw(tracker: Tracker, house: Problem) -> Floats:
    """Return the mean draw in each slot."""
    return np.asarray(tracker.habits.mean_kw[_clock(tracker, house).astype(int)])


def tank_for(
    tracker: Tracker,
    house: Problem,
    name: str,
    held_kwh: float,
    floor: float,
    back_at: datetime | None = None,
) -> Tank:
    """Return the tank as the planner sees it. `back_at` ends an absence of the household."""
    traits, slots = tracker.traits, house.slots
    capacity, draw = traits.capacity_kwh, expected_draw_kw(tracker, house)
    ends = _clock(tracker, house) + slots.hours
    reserve = np.interp(ends, np.arange(24), tracker.habits.reserve_kwh, period=24)
    least = np.minimum(floor + reserve, CEILING * capacity)
    last_full = tracker.learned.last_full or slots.start - FILL_FROM
    if back_at:
        draw[: max(slots.at(back_at), 0)] = 0
        fill = max(slots.at(back_at - BEFORE_RETURN), 0)
        least[:fill], least[fill : fill + 1], last_full = 0, capacity, slots.time(fill + 1)
    tank = Tank(
        name=name,
        capacity_kwh=round(capacity, 3),
        initial_kwh=round(min(max(held_kwh, 0), capacity), 3),
        heater_kw=traits.heater_kw,
        draw_kw=tuple(draw.round(3).tolist()),
        loss_kw=round(traits.loss_kw, 3),
        final_kwh=0.0,
        on_until=None if back_at else paid_until(house),
    )
    least[_fills(tracker, house, tank, last_full)] = capacity
    return replace(tank, min_kwh=tuple(np.minimum(least.round(3), tank.capacity_kwh).tolist()))


def _clock(tracker: Tracker, house: Problem) -> Floats:
    """Return the hour on the household's clock at which each slot begins."""
    local = (each.astimezone(tracker.zone) for each in house.slots.times())
    return np.array([each.hour + each.minute / 60 for each in local])


def _fills(tracker: Tracker, house: Problem, tank: Tank, last_full: datetime) -> list[int]:
    """Return the slots at whose end it is to be full: each day's that ends the cheapest hours."""
    slots = house.slots
    spare_kw = np.subtract(house.per_slot(house.solar_kw), house.per_slot(house.base_load_kw))
    sunny = np.clip(spare_kw / tank.heater_kw, 0, 1)
    price = sunny * house.per_slot(house.export_price) + (1 - sunny) * house.import_price
    stretch = np.ones(max(FILL_TAKES // slots.step, 1))
    cost = (np.convolve(price, stretch) / np.convolve(np.ones(len(price)), stretch))[: slots.count]
    gain = np.cumsum(tank.heater_kw - tank.loss_kw - np.array(tank.draw_kw)) * slots.hours
    soonest = int(np.argmax(np.append(tank.initial_kwh + gain >= tank.capacity_kwh, True)))
    fills: list[int] = []
    while True:
        next_day = last_full.astimezone(tracker.zone).date() + timedelta(days=1)
        latest = min(last_full + FILL_BY, datetime.combine(next_day, time(23), tracker.zone))
        first = max(slots.at(last_full + FILL_FROM), soonest)
        end = max(slots.at(latest), first + 1)
        if end > slots.count:
            return fills
        fills.append(first + int(cost[first:end].argmin()))
        last_full = slots.time(fills[-1] + 1)
