"""Flows for one battery or car that keep all its either-or rules.

They need not be exact: the search keeps only their directions, and an LP works out the amounts.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....problem import Battery
from ...equations.balance import EXPORTED, IMPORTED
from ...equations.either_or import Rule
from ...equations.slot_costs import Margins, SlotCosts
from ...inputs.arrays import IDLE, Floats, Ints, days_of
from ...inputs.inputs import Inputs
from ...parts import Style
from .level_path import DOWN, NO_REFILL, UP, LevelPath, Moves, Quota
from .limits import Limits
from .peak_quota import PARTS, Room, room_under_peaks
from .results import Columns
from .switch_limit import FIRST_FLOW, allowed_switches

# The most steps between the lowest level and the highest, and in one slot at full power.
LEVELS, STEPS_IN_A_SLOT = 96, 10
# A car has a target to hit, with few amounts to choose from.
CAR_LEVELS = 300
# A quota multiplies the states, so it gets a coarser grid.
COARSER = 0.5
# A higher switch limit than this seldom binds, and is left to the dive.
MOST_SWITCHES = 12
# How often a car is tried with more room under the peak, and what it may leave to the LP to find.
WIDENINGS, NEAR_ENOUGH_KWH = 6, 0.4
# What a kWh outside the bounds, or short of a goal, weighs as a multiple of the dearest price.
OUTSIDE, SHORT = 8.0, 2.0


@dataclass(frozen=True)
class BatteryRounding:
    """One battery, as the search's rounding sees it."""

    inputs: Inputs
    battery: Battery
    limits: Limits
    columns: Columns
    rules: Sequence[Rule]

    @property
    def gives(self) -> bool:
        return not self.limits.only_charges

    def rounded(self, margins: Margins, style: Style) -> Floats:
        """Return the LP's solution with other flows for this battery and for the meter."""
        balance, columns, values = margins.balance, self.columns, margins.values.copy()
        own = [balance.flow(each) for each in (columns.charge, columns.discharge) if len(each)]
        costs = SlotCosts(margins, own, style.stiffness)
        room = None if self.gives else room_under_peaks(self.inputs.problem, margins, own[0])
        for _ in range(WIDENINGS):
            net = _Choice(self, margins, room).best_flows(costs, style.pull)
            short = values[columns.charge].sum() - net.sum()
            if room is None or short < NEAR_ENOUGH_KWH:
                break
            # The LP's peak is too low for a car that cannot charge below its lowest power.
            room = room.widened(short / 2)
        grid = costs.meter(net)
        values[columns.charge] = net.clip(0)
        values[columns.discharge] = (-net).clip(0)[: len(columns.discharge)]
        values[balance.columns[[IMPORTED, EXPORTED]]] = grid.clip(0), (-grid).clip(0)
        return values


class _Choice:
    """States a battery as a path of its level. Pairs of columns are for charge and discharge."""

    def __init__(self, own: BatteryRounding, margins: Margins, room: Room | None) -> None:
        self._own, self._margins, self._problem = own, margins, own.inputs.problem
        self._battery, self._limits = battery, limits = own.battery, own.limits
        self._gain = np.array([battery.charge_efficiency, -1 / battery.discharge_efficiency])
        self._kwh, self._most = self._pair(margins.values), self._pair(margins.upper)
        self._relaxed = battery.initial_kwh + (self._kwh @ self._gain).cumsum()
        if own.gives:
            self._relaxed = margins.values[own.columns.stored]
        # After a car has left, nothing is left to decide.
        self._count = int(np.flatnonzero(self._most.any(axis=1)).max(initial=0)) + 1
        self._dearest = max(float(np.abs(margins.prices[[IMPORTED, EXPORTED]]).max()), 1e-6)
        switches = battery.max_switches_per_day
        self._counts_switches = switches is not None and switches <= MOST_SWITCHES
        self._room = room
        lowest = battery.initial_kwh if limits.only_charges else limits.lowest
        span = max(limits.highest - lowest, FIRST_FLOW)
        in_a_slot = max(np.abs(self._most * self._gain).max(), FIRST_FLOW)
        steps = min(LEVELS, STEPS_IN_A_SLOT * span / in_a_slot) if own.gives else CAR_LEVELS
        steps *= COARSER if self._counts_switches or self._room is not None else 1
        self._grid = np.linspace(lowest, lowest + span, max(round(steps), 4) + 1)

    def best_flows(self, costs: SlotCosts, pull: float) -> Floats:
        """Return the net flow in each slot, charging positive."""
        corners, count, ordered = costs.corners(), self._count, self._limits.overridden
        ups, downs = self._amounts(UP, corners), self._amounts(DOWN, -corners)
        # Without a switch limit a rest counts as down, so that charging after it is a new start.
        net = np.hstack([ups, -downs, np.zeros((len(ups), 1))])
        way = np.where(np.arange(net.shape[1]) < ups.shape[1], UP, DOWN)
        cost = costs.of(net) + np.abs(net) * self._pair(self._margins.costs)[:, way]
        rest = cost[:, -1].copy() if self._counts_switches else np.full(len(net), np.inf)
        cost[:, :-1][net[:, :-1] == 0] = np.inf
        cost[:, -1] += np.inf if self._counts_switches else 0
        # An override has left one flow to choose from.
        net[:ordered] = (self._kwh[:ordered] @ [1, -1])[:, None]
        cost[:ordered] = np.where((net[:ordered] > 0) == (way == UP), 0.0, np.inf)
        rest[:ordered] = np.where(net[:ordered, 0] == 0, 0.0, np.inf)
        change = np.abs(net) * self._gain[way]
        ramp = self._battery.ramp_cost * self._own.inputs.weights.money / self._problem.slots.hours
        turn = np.array([ramp * self._usual_charge(), 0.0])
        moves = Moves(ups.shape[1], change[:count], cost[:count], rest[:count], turn)
        quota, outside = self._quota(net[:count]), OUTSIDE * self._dearest
        path = LevelPath(self._grid, moves, quota, self._at_level(pull), outside)
        last = {"charge": UP, "discharge": DOWN, None: None}[self._battery.last_direction]
        chosen = path.follow(self._battery.initial_kwh, last, self._limits.retention)
        flows = net[np.arange(count), chosen] * (chosen >= 0)
        return np.pad(flows, (0, len(net) - count))

    def _pair(self, by_column: Floats) -> Floats:
        charge, discharge = by_column[self._own.columns.charge], self._own.columns.discharge
        return np.column_stack([charge, by_column[discharge] if len(discharge) else 0 * charge])

    def _usual_charge(self) -> float:
        least = self._battery.min_charge_kw * self._problem.slots.hours
        charged = self._kwh[:, UP]
        return max(float(charged @ charged / max(charged.sum(), IDLE)), least)

    def _amounts(self, way: int, corners: Floats) -> Floats:
        """Return the kWh worth trying in one direction in each slot, padded with zeros."""
        least_kw = self._battery.min_charge_kw if way == UP else 0
        least, most = max(least_kw * self._problem.slots.hours, FIRST_FLOW), self._most[:, [way]]
        step = (self._grid[1] - self._grid[0]) / abs(self._gain[way])
        step *= np.ceil(most.max() / step / STEPS_IN_A_SLOT)
        whole = np.ones_like(most) * step * np.arange(1, STEPS_IN_A_SLOT + 1)
        if self._room is not None:
            whole = np.hstack([whole[:, 1::2], self._room.amounts()])
        relaxed = self._kwh[:, [way]] - self._kwh[:, [1 - way]]
        amounts = np.hstack([whole, corners, relaxed, most, np.full_like(most, least)]).round(9)
        amounts[(amounts < least - IDLE) | (amounts > most + IDLE)] = 0
        amounts.sort()
        amounts[:, :-1][amounts[:, :-1] == amounts[:, 1:]] = 0
        amounts.sort()
        return np.asarray(amounts[:, -max(np.count_nonzero(amounts, axis=1).max(), 1) :])

    def _at_level(self, pull: float) -> Floats:
        """Return what each level costs after each slot."""
        grid, count = self._grid, self._count
        at_level = pull * (grid - self._relaxed[:count, None]) ** 2
        at_level[-1] += self._margins.costs[self._own.columns.stored[-1]] * grid
        for goal in (*self._limits.targets, self._limits.final):
            if goal.boundary:
                # What the LP could not reach has been conceded.
                short = min(goal.kwh, self._relaxed[goal.boundary - 1]) - grid
                at_level[min(goal.boundary, count) - 1] += SHORT * self._dearest * short.clip(0)
        return np.asarray(at_level)

    def _quota(self, net: Floats) -> Quota:
        count = len(net)
        refill: Ints = np.zeros(count, int)
        by_move, by_turn = np.zeros(net.shape, int), np.zeros(count, int)
        if self._counts_switches:
            days = days_of(self._problem)
            allowed = allowed_switches(self._battery, days)[days]
            refill = np.where(np.diff(days, prepend=-1), allowed, NO_REFILL)[:count]
            by_turn[self._limits.overridden :] = 1
        elif self._room is not None:
            refill = np.where(self._room.starts, PARTS, NO_REFILL)[:count]
            by_move = self._room.parts_for(net)
            by_move[: self._limits.overridden] = 0
        return Quota(refill, by_move, by_turn)
