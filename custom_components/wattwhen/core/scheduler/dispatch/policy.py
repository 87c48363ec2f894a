"""The backward pass: what each order is expected to cost, from each level to the horizon's end.

For each outcome s of sun and load, with V the cost to go and e′ the level that order a leads to:

    Q[k, s, a, e] = cost of slot k + V[k + 1, s, a, e′]
    best[k, previous, e] = argmin over a of (mean over s of Q[k, s, a, e]) + change[previous, a]
    V[k, s, previous, e] = Q[k, s, best, e] + change[previous, best], with a share of the others'

One order has to serve for all outcomes, since nobody knows which it will be. An outcome lasts for
hours, as clouds do, so the errors of successive slots do not cancel out.
"""

from dataclasses import dataclass

import numpy as np

from ...devices.battery import Battery
from ..inputs.arrays import Floats
from ..kinds.battery.limits import Limits, final_weight, top_kwh
from .menu import Menu, asked_kwh, level_change
from .surroundings import Surroundings

LEVELS = 37
OUTCOME_LASTS_HOURS = 4.0

# These costs are shares of what a full battery is worth at the mean price. Nobody pays them.
CHANGE_OF_MODE = 0.008
CHANGE_OF_POWER = 0.003
# Per hour in any mode but the inverter's own, and more for holding by day. They settle ties.
INTERFERING = 0.0008
HOLDING_BY_DAY = 0.002
# A kWh over the import limit, or short of a target, costs this many times the dearest kWh.
OVERLOAD, SHORTFALL = 100.0, 10.0
FORBIDDEN = 1e12
# Slots are costed this many at a time, which bounds the memory.
BATCH = 16


@dataclass(frozen=True)
class Policy:
    """`costs` is by slot, order and level. `change` is by the previous order and the next."""

    levels: Floats
    costs: Floats
    change: Floats

    def expected(self, slot: int, level: float) -> Floats:
        """Return each order's expected cost from any level, without that of changing to it."""
        lowest, second = self.levels[:2].tolist()
        place = max((level - lowest) / (second - lowest), 0)
        below = min(int(place), LEVELS - 2)
        shares = below + 1 - place, place - below
        return np.asarray(self.costs[slot, :, below : below + 2].dot(shares))


def policy_of(battery: Battery, limits: Limits, menu: Menu, around: Surroundings) -> Policy:
    """Work backwards from the end of the horizon."""
    sun, load = around.outcomes()
    (count, outcomes), orders = sun.shape, len(menu.modes)
    levels = np.linspace(limits.lowest, max(limits.highest, limits.lowest + 1e-3), LEVELS)
    # Where every price is zero, any unit will do.
    full_battery = battery.capacity_kwh * (around.weights.usual or 1.0)
    change = full_battery * _change_costs(menu)
    staying = full_battery * _standing_costs(menu, around)
    shortfalls = _shortfall_costs(limits, levels, around)
    redrawn = min(around.hours / OUTCOME_LASTS_HOURS, 1.0)
    weather = (1 - redrawn) * np.eye(outcomes) + redrawn / outcomes
    weather = np.vstack([weather, np.full(outcomes, 1 / outcomes)])
    asked = asked_kwh(battery, menu, around, sun, load)

    to_go = np.tile(
        -final_weight(battery, around.weights, around.hours) * levels, (outcomes, orders, 1)
    )
    costs = np.empty((count, orders, LEVELS))
    row_starts = np.arange(outcomes * orders).reshape(outcomes, orders, 1) * LEVELS
    each_level, previous = np.arange(LEVELS), orders * np.arange(orders)[:, None]
    for first in reversed(range(0, count, BATCH)):
        batch = slice(first, min(first + BATCH, count))
        after, cost = _transitions(battery, around, batch, levels, asked, sun, load)
        place = (after - levels[0]) / (levels[1] - levels[0])
        below = np.minimum(place.astype(np.intp), LEVELS - 2)
        beyond, index = place - below, below + row_starts
        barred = _barred(menu, batch, levels)
        # Where it may not serve the house, no other order counts as interfering.
        cost += (staying[batch, :, None] * (barred[:, :1] == 0))[:, None]
        # By slot, previous order, level and order: NumPy is quickest along the last axis.
        hurdles = np.add(barred.transpose(0, 2, 1)[:, None], change[:, None], order="C")
        for n in reversed(range(len(cost))):
            if first + n + 1 in shortfalls:
                to_go = to_go + shortfalls[first + n + 1]
            flat = to_go.ravel()
            by_outcome = (flat[1:] - flat[:-1]).take(index[n])
            by_outcome *= beyond[n]
            by_outcome += flat.take(index[n])
            by_outcome += cost[n]
            # One product gives the next outcomes' mixtures and, in its last row, their mean.
            mixed = weather @ by_outcome.reshape(outcomes, -1)
            mean = costs[first + n] = mixed[-1].reshape(orders, LEVELS)
            best = (hurdles[n] + mean.T.copy()).argmin(axis=2)
            to_go = mixed[:-1].take(best * LEVELS + each_level, axis=1)
            to_go += change.take(best + previous)
    return Policy(levels, costs, change)


def _transitions(
    battery: Battery,
    around: Surroundings,
    batch: slice,
    levels: Floats,
    asked: Floats,
    sun: Floats,
    load: Floats,
) -> tuple[Floats, Floats]:
    """Return the level afterwards and the slot's cost, by slot, outcome, order and level."""

    def by_slot(series: Floats) -> Floats:
        return series[batch, None, None, None]

    after = levels + level_change(battery, asked[batch])[..., None]
    np.maximum(after, np.minimum(levels, battery.min_kwh), out=after)
    np.minimum(after, np.maximum(levels, top_kwh(battery)), out=after)
    moved = after - levels
    taken = np.maximum(moved / battery.charge_efficiency, moved * battery.discharge_efficiency)
    passable = by_slot(around.passable_sun)
    if battery.inverter and battery.inverter.shared_kw is not None:
        passable = passable + taken
    grid = taken + (load[batch, :, None, None] - np.minimum(sun[batch, :, None, None], passable))

    weights = around.weights
    if (grid < -by_slot(around.export_limit)).any():
        grid = np.maximum(grid, -by_slot(around.export_limit))
    cost = np.maximum(grid, 0) * by_slot(weights.imported - weights.exported)
    cost += grid * by_slot(weights.exported)
    if battery.wear_cost:
        cost -= battery.wear_cost * weights.money * np.minimum(taken, 0)
    highest = grid.max()
    if highest > around.free_import[batch].min():
        cost += _excess(grid, taken, by_slot(around.free_import)) * by_slot(around.peak_weight)
    if highest > around.import_limit[batch].min():
        cost += _excess(grid, taken, by_slot(around.import_limit)) * OVERLOAD * _dearest(around)
    return after, cost


def _excess(grid: Floats, taken: Floats, limit: Floats) -> Floats:
    """Return the import over a limit that is forecast, or that the battery's own charging causes.

    A car is often planned right up to a limit. The battery is not emptied just in case the house
    then takes more than its forecast.
    """
    over = np.maximum(grid - limit, 0)
    return np.asarray(np.maximum(over[:, :1], np.minimum(over, taken)))


def _barred(menu: Menu, batch: slice, levels: Floats) -> Floats:
    """Return a cost that keeps orders from being picked, by slot, order and level."""
    senseless = menu.senseless(batch, levels)
    return np.asarray(FORBIDDEN * (senseless + 2.0 * ~menu.allowed[batch, :, None]))


def _change_costs(menu: Menu) -> Floats:
    same_mode = np.array([menu.columns(mode) for mode in menu.modes])
    powered = menu.columns("charge", "export") & ~np.eye(len(menu.modes), dtype=bool)
    return np.where(same_mode, CHANGE_OF_POWER * powered, CHANGE_OF_MODE)


def _standing_costs(menu: Menu, around: Surroundings) -> Floats:
    holding_by_day = np.outer(around.sun > 0, menu.columns("hold"))
    hourly = INTERFERING * ~menu.columns("serve_house") + HOLDING_BY_DAY * holding_by_day
    return np.asarray(hourly * around.hours)


def _shortfall_costs(limits: Limits, levels: Floats, around: Surroundings) -> dict[int, Floats]:
    """Return the cost of each level at the boundaries that have a goal."""
    costs: dict[int, Floats] = {}
    for goal in (*limits.targets, limits.final):
        cost = SHORTFALL * _dearest(around) * np.maximum(goal.kwh - levels, 0)
        costs[goal.boundary] = cost + costs.get(goal.boundary, 0.0)
    return costs


def _dearest(around: Surroundings) -> float:
    return float(np.abs(around.weights.imported).max()) or 1.0
