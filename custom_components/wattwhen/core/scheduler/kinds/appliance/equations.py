"""Appliances: each picks one whole run, in order and within their shared power limit.

A run is a column. The constraints here are written without the runs, and each docstring says
what a run adds to the left-hand side. `pool.py` adds them, at any time.
"""

import math
from datetime import timedelta
from typing import Any

import pyomo.core as pyo

from ....problem import Appliance
from ....programme import total_minutes
from ....slots import Slots
from ...columns.runs import LEFT_OUT, MISSED_WAIT
from ...inputs.arrays import Floats


def add_appliance(block: Any, appliance: Appliance, leader: Appliance | None, slots: Slots) -> None:
    """State an appliance that has not started. `leader` must finish before it."""
    block.left_out = pyo.Var(bounds=(0, 1))
    block.miss = LEFT_OUT * block.left_out

    @block.Constraint()
    def one_run(block: Any) -> Any:
        """Each of its runs adds 1."""
        return block.left_out == 1

    if leader is not None:
        _add_order(block, leader, slots)
        if appliance.max_wait_minutes is not None:
            _add_longest_wait(block, appliance, leader, slots)


def add_power_limit(block: Any, limit_kwh: Floats) -> None:
    """State the limit on what all appliances draw together (3)."""
    limits = limit_kwh.tolist()
    block.spare = pyo.Var(range(len(limits)), bounds=(0, None))

    @block.Constraint(range(len(limits)))
    def power_limit(block: Any, k: int) -> Any:
        """Each run adds its energy in the slot."""
        return block.spare[k] == limits[k]


def wait_slots(appliance: Appliance, leader: Appliance, slots: Slots) -> int:
    """Return how many slots after the first possible one an appliance may still start."""
    end = _end_in_slots(leader, slots)
    latest = math.floor(end + (appliance.max_wait_minutes or 0) / slots.minutes + 1e-9)
    return min(max(latest - max(math.ceil(end - 1e-9), 0), 0), slots.count)


def _end_in_slots(leader: Appliance, slots: Slots) -> float:
    """Return a started run's end or, for any other, only how far into a slot it ends."""
    length = timedelta(minutes=total_minutes(leader.phases))
    if leader.started is not None:
        return (leader.started - slots.start + length) / slots.step
    return 0.0 if leader.flexible else length / slots.step


def _known_finish(leader: Appliance, slots: Slots) -> int | None:
    if leader.started is None:
        return None
    return max(math.ceil(_end_in_slots(leader, slots) - 1e-9), 0)


def _add_order(block: Any, leader: Appliance, slots: Slots) -> None:
    """State precedence (5): by no boundary has more of it started than its leader has ended."""
    boundaries = range(slots.count + 1)
    finish = _known_finish(leader, slots)
    block.waiting = pyo.Var(boundaries, bounds=(0, 1))

    @block.Constraint(boundaries)
    def in_order(block: Any, k: int) -> Any:
        """Its own run adds 1 where it starts, and the leader's takes 1 where it ends."""
        return block.waiting[k] - (block.waiting[k - 1] if k else 0) == int(k == finish)


def _add_longest_wait(block: Any, appliance: Appliance, leader: Appliance, slots: Slots) -> None:
    """State the mirror of precedence: once the leader ends, the run starts within the wait."""
    boundaries = range(slots.count + 1)
    finish = _known_finish(leader, slots)
    block.ahead = pyo.Var(boundaries, bounds=(0, None))
    block.too_late = pyo.Var(bounds=(0, 1))
    block.slots_late = pyo.Var(bounds=(0, None))
    block.miss += MISSED_WAIT * block.too_late + block.slots_late / slots.count

    @block.Constraint(boundaries)
    def soon_enough(block: Any, k: int) -> Any:
        """The leader's run adds 1 where it ends, and its own takes 1 the wait before it starts."""
        before = block.ahead[k - 1] if k else block.left_out + block.too_late
        return block.ahead[k] - before == -int(k == finish)

    @block.Constraint()
    def lateness(block: Any) -> Any:
        allowed = wait_slots(appliance, leader, slots) + len(boundaries) * block.left_out
        return sum(block.waiting.values()) <= allowed + block.slots_late
