"""The forward pass: the orders that the policy gives on the forecast, and what they do."""

import math
from collections import Counter

import numpy as np

from ...devices.battery import Battery, Inverter, PlannedBattery
from ..inputs.arrays import IDLE, TRACE, Floats, Ints
from ..kinds.battery.limits import Limits, top_kwh
from .menu import Menu, asked_kwh, level_change
from .policy import Policy
from .surroundings import Surroundings

DIRECTIONS = {"charge": 1, "discharge": -1, None: 0}


class Rollout:
    """Follows the policy slot by slot.

    The policy only prices limits and targets, on a grid of levels. Here they are kept exactly.
    """

    def __init__(
        self, battery: Battery, limits: Limits, menu: Menu, around: Surroundings, days: Ints
    ) -> None:
        self._battery, self._limits, self._menu, self._around = battery, limits, menu, around
        # Lists are much quicker than arrays to read one number at a time.
        self._days, self._allowed = days.tolist(), menu.allowed.tolist()
        self._above, self._below = menu.above.tolist(), menu.below.tolist()
        asked = asked_kwh(battery, menu, around, around.sun[:, None], around.load[:, None])[:, 0]
        self._changes: list[list[float]] = level_change(battery, asked).tolist()
        self._import_room = (around.import_limit - around.grid_at_rest).tolist()
        self._needed = _needed_levels(limits, np.where(menu.allowed, self._changes, -np.inf))
        self._direction = DIRECTIONS[battery.last_direction]
        self._switches = Counter({0: battery.switches_used})

    def follow(self, policy: Policy, inverter: Inverter) -> PlannedBattery:
        menu, level = self._menu, self._battery.initial_kwh
        order = _running_order(menu, inverter)
        modes, powers, taken, stored = [], [], [], []
        for slot in range(len(self._changes)):
            costs = policy.expected(slot, level) + (0 if order is None else policy.change[order])
            order = self.pick(slot, level, costs)
            kw, after = self._carry_out(slot, order, level)
            kwh = self._taken(after - level)
            self._count_switch(slot, kwh)
            level = after
            modes.append(menu.modes[order])
            powers.append(kw)
            taken.append(kwh)
            stored.append(level)
        return PlannedBattery(
            name=self._battery.name,
            charge_kwh=tuple(kwh if kwh > 0 else 0.0 for kwh in taken),
            discharge_kwh=tuple(-kwh if kwh < 0 else 0.0 for kwh in taken),
            stored_kwh=tuple(stored),
            modes=tuple(modes),
            order_kw=tuple(powers),
        )

    def pick(self, slot: int, level: float, costs: Floats) -> int:
        """Return the cheapest of the orders that break the rules least."""
        allowed, breaches = self._allowed[slot], {}
        for order in costs.argsort().tolist():
            if allowed[order]:
                breaches[order] = self._breaches(slot, order, level)
                if not any(breaches[order]):
                    return int(order)
        return int(min(breaches, key=breaches.__getitem__))

    def _breaches(self, slot: int, order: int, level: float) -> tuple[int, ...]:
        """Return how far an order breaks each rule, the weightiest first."""
        after = self._after(level, self._changes[slot][order])
        taken = self._taken(after - level)
        is_senseless = not self._above[slot][order] < level < self._below[slot][order]
        return (
            self._is_one_switch_too_many(slot, taken),
            int(max(taken - self._import_room[slot], 0) / TRACE),
            int(max(self._needed[slot + 1] - after, 0) / TRACE),
            is_senseless
            and self._menu.senseless(slice(slot, slot + 1), np.array([level])).item(order),
        )

    def _carry_out(self, slot: int, order: int, level: float) -> tuple[float, float]:
        """Return an order's power and the level afterwards."""
        battery, hours = self._battery, self._around.hours
        kw, change = float(self._menu.kw[slot, order]), self._changes[slot][order]
        after = self._after(level, change)
        own_bound = top_kwh(battery) < battery.capacity_kwh if change > 0 else battery.min_kwh > 0
        cut_short = abs(after - level) < abs(change) - TRACE
        is_free = (
            battery.inverter and battery.inverter.takes_power and slot >= self._limits.overridden
        )
        if kw and own_bound and cut_short and is_free:
            # The inverter may not know of the bound, so the last power is what just reaches it.
            kw = min(math.ceil(100 * abs(self._taken(after - level)) / hours) / 100, kw)
        return round(kw, 2), after

    def _after(self, level: float, change: float) -> float:
        lowest, highest = min(level, self._battery.min_kwh), max(level, top_kwh(self._battery))
        after = min(max(level + change, lowest), highest)
        return after if abs(after - level) > IDLE else level

    def _taken(self, change: float) -> float:
        battery = self._battery
        return max(change / battery.charge_efficiency, change * battery.discharge_efficiency)

    def _turns(self, slot: int, kwh: float) -> bool:
        return kwh * self._direction < 0 and slot >= self._limits.overridden

    def _is_one_switch_too_many(self, slot: int, kwh: float) -> bool:
        most = self._battery.max_switches_per_day
        return (
            most is not None and self._turns(slot, kwh) and self._switches[self._days[slot]] >= most
        )

    def _count_switch(self, slot: int, kwh: float) -> None:
        self._switches[self._days[slot]] += self._turns(slot, kwh)
        if kwh:
            self._direction = int(math.copysign(1, kwh))


def _running_order(menu: Menu, inverter: Inverter) -> int | None:
    """Return the order on the menu that is nearest to the one that is being followed."""
    alike = np.flatnonzero(menu.columns(inverter.running_mode)).tolist()
    return min(alike, key=lambda order: abs(menu.kw[0, order] - inverter.running_kw), default=None)


def _needed_levels(limits: Limits, changes: Floats) -> list[float]:
    """Return the lowest level at each boundary from which the goals can still be met."""
    needed = [-math.inf] * (len(changes) + 1)
    for goal in (*limits.targets, limits.final):
        if goal.kwh > limits.lowest:
            needed[goal.boundary] = max(needed[goal.boundary], min(goal.kwh, limits.highest))
    for slot, most in reversed(list(enumerate(changes.max(axis=1).tolist()))):
        needed[slot] = max(needed[slot], min(needed[slot + 1] - most, limits.highest))
    return needed
