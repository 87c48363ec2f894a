"""Appliances: each picks one whole run, in order and within their shared limits.

A run is a column, whose value is the share of it that is picked. Runs are added during the
search, so the code here states each equation without them. The docstrings give the whole
equations, in which these sums over an appliance's runs are filled in by `part.py`:

    starts[k]   the shares of those that start at boundary k
    ends[k]     the shares of those that end at boundary k
    drawn[k]    their shares times their kWh in slot k
"""

from typing import Any

import pyomo.core as pyo

from ....problem import Appliance
from ....slots import Slots
from ...columns.runs import LEFT_OUT, MISSED_WAIT
from ...inputs.arrays import Floats
from ...solver.vectors import Total, VectorVar, entry, for_each
from .limits import known_finish, wait_slots


def add_appliance(block: Any, appliance: Appliance, leader: Appliance | None, slots: Slots) -> None:
    """State an appliance that has not started. `leader` must finish before it."""
    block.left_out = pyo.Var(bounds=(0, 1))
    block.miss = LEFT_OUT * block.left_out

    @block.Constraint()
    def one_run(block: Any) -> Any:
        """Σₖ starts[k] + left_out = 1   (runs)."""
        return block.left_out == 1

    if leader is not None:
        _add_order(block, leader, slots)
        if appliance.max_wait_minutes is not None:
            _add_longest_wait(block, appliance, leader, slots)


def add_power_limit(block: Any, limit_kwh: Floats) -> None:
    """State the limit on what all appliances draw together."""
    slots = range(len(limit_kwh))
    block.spare = VectorVar(slots)

    @for_each(block, slots)
    def power_limit(block: Any, k: Any) -> Any:
        """Σ appliances' drawn[k] + spare[k] = limit[k],  spare[k] ≥ 0   (3; kWh)."""
        return block.spare[k] == limit_kwh[k]


def add_no_overlap(block: Any, taken_until: int, slots: Slots) -> None:
    """State a group of appliances that run one at a time, once those under way have ended."""
    boundaries = range(slots.count + 1)
    block.free = VectorVar(boundaries)

    @for_each(block, boundaries)
    def one_at_a_time(block: Any, k: Any) -> Any:
        """A run takes the group's one turn when it starts, and gives it back when it ends.

        free[k] = free[k − 1] + [k = taken_until] + Σ (ends[k] − starts[k]),  free[k] ≥ 0   (runs)
        """
        return block.free[k] - entry(block.free, k - 1) == 1.0 * (k == taken_until)


def _add_order(block: Any, leader: Appliance, slots: Slots) -> None:
    boundaries = range(slots.count + 1)
    finish = known_finish(leader, slots)
    block.waiting = VectorVar(boundaries, 0, 1)

    @for_each(block, boundaries)
    def in_order(block: Any, k: Any) -> Any:
        """It starts only after its leader has ended. In between, `waiting` is 1.

        waiting[k] = waiting[k − 1] + leader's ends[k] − starts[k],  waiting[k] ≥ 0   (5; runs)
        """
        return block.waiting[k] - entry(block.waiting, k - 1) == 1.0 * (k == finish)


def _add_longest_wait(block: Any, appliance: Appliance, leader: Appliance, slots: Slots) -> None:
    boundaries = range(slots.count + 1)
    finish = known_finish(leader, slots)
    block.ahead = pyo.Var(boundaries, bounds=(0, None))
    block.too_late = pyo.Var(bounds=(0, 1))
    block.slots_late = pyo.Var(bounds=(0, None))
    block.miss += MISSED_WAIT * block.too_late + block.slots_late / slots.count

    @block.Constraint(boundaries)
    def soon_enough(block: Any, k: int) -> Any:
        """The order mirrored: its start, moved back by the wait W, is not after the leader's end.

        ahead[k] = ahead[k − 1] + starts[k + W] − leader's ends[k],  ahead[k] ≥ 0   (runs)
        ahead[−1] = left_out + too_late + the starts before W
        """
        before = block.ahead[k - 1] if k else block.left_out + block.too_late
        return block.ahead[k] - before == -int(k == finish)

    @block.Constraint()
    def lateness(block: Any) -> Any:
        """Σₖ waiting[k] ≤ W + slots_late + (all boundaries) · left_out   (slots)."""
        allowed = wait_slots(appliance, leader, slots) + len(boundaries) * block.left_out
        return Total(block.waiting) <= allowed + block.slots_late
