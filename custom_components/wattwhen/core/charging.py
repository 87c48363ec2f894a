"""Steers a car's charging into one or two stretches at full power, which end in good time.

A cost for each start would need a binary in every slot. Instead, a dynamic programme over the
energy charged so far picks the stretches, and they reach the solver as the car's `charge_cost`.
The solver still leaves them for what only it sees, such as a home battery or a higher peak.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .problem import Battery, Problem
from .scheduler.inputs.peak_room import free_import
from .scheduler.inputs.weights import weigh
from .slots import Slots, Window

Floats = NDArray[np.float64]

# Stopping and starting again must save the usual price of this many kWh.
START_KWH = 0.75
# The rest are shares of the usual price, per kWh. A slot outside the stretches costs this more.
OUTSIDE = 0.03
# What it is worth to keep a slot that the household has already been shown.
KEPT = 0.01
# Charging earlier wins a tie.
PER_HOUR_OF_WAITING = 0.0005
# What it is worth to leave time for a car that may slow down, and for any other delay. The
# first is high, as a sunny morning would otherwise draw the slow end up to the departure.
FOR_TAPER = 0.75
FOR_DELAYS = 0.03
DELAYS = timedelta(minutes=30)

# The programme counts energy in steps: this many to a slot at full power, or fewer if needed.
STEPS_PER_SLOT = 32
MOST_STEPS = 1500


@dataclass(frozen=True, kw_only=True)
class Reserve:
    """Time to leave before a target, because the car takes less power than it is offered."""

    at: datetime
    # What the car is known to need, and what it may need on top of that.
    known: timedelta = timedelta()
    possible: timedelta = timedelta()


@dataclass(frozen=True, kw_only=True)
class Charging:
    """What the problem does not say about the battery called `name`."""

    name: str
    running: bool = False
    published: tuple[Window, ...] = ()
    reserves: tuple[Reserve, ...] = ()


class _Choice(NamedTuple):
    """One way to charge in a slot. `marginal` is the price of its last kWh."""

    kwh: float
    cost: float
    marginal: float


def with_stretches(problem: Problem, cars: Sequence[Charging]) -> Problem:
    """Return the problem with a `charge_cost` for each car. Earlier cars choose first."""
    weights, slots = weigh(problem), problem.slots
    bought, sold = weights.imported / weights.money, weights.exported / weights.money
    usual = float(np.abs(bought).mean()) or 1.0
    sun, load = problem.per_slot(problem.solar_kw), problem.per_slot(problem.base_load_kw)
    surplus = np.subtract(sun, load) * slots.hours
    limit = math.inf if problem.import_limit_kw is None else problem.import_limit_kw
    fuse = np.array(problem.per_slot(limit)) * slots.hours
    # What can be imported without raising a peak charge.
    free = np.minimum(free_import(problem, np.maximum(-surplus, 0.0))[0], fuse)
    batteries = {each.name: each for each in problem.batteries}
    for car in (each for each in cars if each.name in batteries):
        battery = batteries[car.name]
        extra = _cost_of_waiting(slots, car, usual, max(float(np.abs(bought).max()), usual))
        buy, sell = bought + extra, sold + extra
        choices = _choices(slots, battery, buy, sell, surplus, free + surplus)
        if (free < fuse).any() and not _are_enough(choices, _needs(slots, battery)):
            choices = _choices(slots, battery, buy, sell, surplus, fuse + surplus)
        chosen = _cheapest_stretches(slots, battery, car, choices, usual)
        if chosen:
            cheapest = np.where(surplus > 0, np.minimum(buy, sell), buy)
            extra = extra + _steering(chosen, cheapest, usual)
            surplus[list(chosen)] -= [choice.kwh for choice in chosen.values()]
        batteries[car.name] = replace(battery, charge_cost=tuple(extra.tolist()))
    return replace(problem, batteries=tuple(batteries.values()))


def _cost_of_waiting(slots: Slots, car: Charging, usual: float, highest: float) -> Floats:
    """Return what a kWh in each slot costs beside its price, for being late or unannounced."""
    cost = usual * (KEPT + PER_HOUR_OF_WAITING * slots.hours * np.arange(slots.count))
    for window in car.published:
        cost[_within(slots, *window)] -= usual * KEPT
    for reserve in car.reserves:
        slow_from = reserve.at - reserve.known
        taper_from = slow_from - reserve.possible
        cost[_within(slots, taper_from - DELAYS, reserve.at)] += usual * FOR_DELAYS
        if reserve.possible:
            cost[_within(slots, taper_from, reserve.at)] += usual * FOR_TAPER
        if reserve.known:
            # No price is low enough to use these slots, or to use a later one of them first.
            late = _within(slots, slow_from, reserve.at)
            cost[late] += 2 * highest * np.arange(1, len(cost[late]) + 1)
    return np.asarray(np.maximum(cost, 0.0))


def _within(slots: Slots, start: datetime, end: datetime) -> slice:
    return slice(max(slots.at(start), 0), max(slots.at(end), 0))


def _overridden(slots: Slots, battery: Battery) -> int:
    return max(slots.first_from(battery.override.until), 0) if battery.override else 0


def _choices(
    slots: Slots, battery: Battery, buy: Floats, sell: Floats, surplus: Floats, room: Floats
) -> dict[int, list[_Choice]]:
    """Return the ways to charge in each slot: as fast as possible, or at the pace of the sun."""
    least, most = battery.min_charge_kw * slots.hours, battery.charge_kw * slots.hours
    windows = battery.charge_windows
    if windows is None:
        windows = ((slots.start, slots.end),)
    choices: dict[int, list[_Choice]] = {}
    for k in sorted({k for window in windows for k in slots.inside(window)}):
        full, sun = min(most, float(room[k])), max(float(surplus[k]), 0.0)
        if k < _overridden(slots, battery) or full <= 0 or full < least:
            continue
        choices[k] = []
        for kwh in (full, max(sun, least)) if 0 < sun < full else (full,):
            cost = min(kwh, sun) * sell[k] + max(kwh - sun, 0.0) * buy[k]
            choices[k].append(_Choice(kwh, cost, buy[k] if kwh > max(sun, least) else cost / kwh))
    return choices


def _needs(slots: Slots, battery: Battery) -> dict[int, float]:
    """Return the kWh to be drawn from the house by the start of each slot that has a target."""
    needs: dict[int, float] = {}
    for target in battery.targets:
        if 0 < (boundary := slots.at(target.at)) <= slots.count:
            kwh = (target.kwh - battery.initial_kwh) / battery.charge_efficiency
            if battery.override:
                hours = min(_overridden(slots, battery), boundary) * slots.hours
                kwh -= battery.override.kw * hours
            if kwh > 1e-6:
                needs[boundary] = max(kwh, needs.get(boundary, 0.0))
    return needs


def _are_enough(choices: dict[int, list[_Choice]], needs: dict[int, float]) -> bool:
    return all(
        sum(each[0].kwh for k, each in choices.items() if k < boundary) >= kwh
        for boundary, kwh in needs.items()
    )


def _cheapest_stretches(
    slots: Slots, battery: Battery, car: Charging, choices: dict[int, list[_Choice]], usual: float
) -> dict[int, _Choice]:
    """Return the slots to charge in, in order, at the least cost of energy and of starts."""
    if not (needs := _needs(slots, battery)) or not choices:
        return {}
    full = battery.charge_kw * slots.hours
    step = full / min(max(int(MOST_STEPS * full / max(needs.values())), 1), STEPS_PER_SLOT)
    wanted = {boundary: math.ceil(kwh / step - 1e-9) for boundary, kwh in needs.items()}
    done, start = max(wanted.values()), START_KWH * usual
    charged = np.arange(done + 1)
    # A target that is out of reach is met as nearly as possible, whatever that costs.
    per_missing_step = 10 * (start + max(abs(c.cost) for each in choices.values() for c in each))

    def steps(choice: _Choice) -> int:
        return max(round(choice.kwh / step), 1)

    # The least cost from a slot onwards for each amount charged, if the charger was off or on
    # in the slot before. Working backwards, each slot keeps what its own options cost.
    if_off, if_on = np.zeros(done + 1), np.zeros(done + 1)
    options: list[tuple[int, Floats, list[Floats]]] = []
    for k in reversed(range(max(wanted))):
        if k + 1 in wanted:
            missing = per_missing_step * np.maximum(wanted[k + 1] - charged, 0)
            if_off, if_on = if_off + missing, if_on + missing
        ways = []
        for choice in choices.get(k, ()):
            after = np.minimum(charged + steps(choice), done)
            ways.append(choice.cost * (after - charged) / steps(choice) + if_on[after])
        options.append((k, if_off, ways))
        best = np.min(ways, axis=0) if ways else np.inf
        if_off, if_on = np.minimum(if_off, best + start), np.minimum(if_off, best)

    chosen: dict[int, _Choice] = {}
    so_far, on = 0, car.running
    for k, resting, ways in reversed(options):
        if so_far < done and k >= _overridden(slots, battery):
            costs = [float(way[so_far]) + (0.0 if on else start) for way in ways]
            if on := bool(costs) and min(costs) <= resting[so_far]:
                chosen[k] = choices[k][costs.index(min(costs))]
                so_far += steps(chosen[k])
    return chosen


def _steering(chosen: dict[int, _Choice], cheapest: Floats, usual: float) -> Floats:
    """Return costs that make the chosen slots the cheapest, and the last of them the dearest.

    So a slot that is not needed whole comes at the end. The one before it is the next dearest,
    and gives way where the last cannot go below the charger's lowest power.
    """
    dearest = max(choice.marginal for choice in chosen.values())
    cost = np.maximum(max(dearest, 0.0) - cheapest, 0.0) + OUTSIDE * usual
    cost[list(chosen)] = 0.0
    for k, share in zip(reversed(chosen), (0.2, 0.1), strict=False):
        cost[k] = dearest - chosen[k].marginal + share * OUTSIDE * usual
    return np.asarray(cost)
