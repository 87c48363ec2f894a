"""Orders the inverter to stop exporting while selling would cost money."""

from dataclasses import replace
from datetime import datetime
from itertools import groupby

import numpy as np

from ...core.advice import usual_cost
from ...core.problem import Problem
from ...core.slots import Window

# A stop is ordered only if selling all the sun would cost more than so many kWh do to buy.
WORTH_ORDERING_KWH = 0.05
# A series has no way to say that a slot has no limit. No home exports this much.
LARGEST_KW = 1e5


def export_stops(house: Problem) -> list[Window]:
    """Return the stretches of negative export prices that have sun enough to matter."""
    slots, prices = house.slots, np.array(house.per_slot(house.export_price))
    loss = -prices * np.array(house.per_slot(house.solar_kw)) * slots.hours
    least = usual_cost(house.import_price, WORTH_ORDERING_KWH)
    stretches = groupby(range(slots.count), lambda slot: prices[slot] < 0)
    negative = [list(stretch) for is_negative, stretch in stretches if is_negative]
    return [
        (slots.time(each[0]), slots.time(each[-1] + 1))
        for each in negative
        # One that is under way stays to its end, though less and less of it is left.
        if loss[each].sum() > (0 if each[0] == 0 else least)
    ]


def with_stops(problem: Problem, stops: list[Window]) -> Problem:
    """Return the problem with an export limit of zero during the stops."""
    if not stops:
        return problem
    slots, limit = problem.slots, problem.export_limit_kw
    kw = np.array(problem.per_slot(LARGEST_KW if limit is None else limit))
    for stop in stops:
        kw[slots.inside(stop)] = 0.0
    return replace(problem, export_limit_kw=tuple(kw.tolist()))


def stop_ends(stops: list[Window], now: datetime) -> datetime | None:
    """Return when the stop that is in force ends."""
    return next((end for start, end in stops if start <= now < end), None)
