"""What runs under way have left to draw, and the room that they leave for the others."""

import math
from datetime import timedelta

import numpy as np

from ....problem import Appliance, Problem
from ....programme import energy_per_slot, total_minutes
from ....slots import Slots
from ...inputs.arrays import Floats, kwh_per_slot


def remainder_kwh(appliance: Appliance, slots: Slots) -> Floats:
    """Return what a run that is already under way has left to draw in each slot."""
    energy = np.zeros(slots.count)
    if appliance.started is not None:
        after = (appliance.started - slots.start) / timedelta(minutes=1)
        left = energy_per_slot(appliance.phases, slots.minutes, after)[: slots.count]
        energy[: len(left)] = left
    return energy


def running_kwh(problem: Problem) -> Floats:
    """Return what all runs under way draw in each slot."""
    slots = problem.slots
    return sum((remainder_kwh(each, slots) for each in problem.appliances), np.zeros(slots.count))


def spare_kwh(problem: Problem) -> Floats:
    """Return what the appliances' power limit leaves for those that have not started."""
    return np.maximum(kwh_per_slot(problem, problem.appliance_limit_kw) - running_kwh(problem), 0)


def most_kwh(appliance: Appliance, slot_minutes: int) -> float:
    """Return the most that any run of an appliance draws in one slot."""
    if appliance.flexible:
        return max(phase.energy_kwh for phase in appliance.phases)
    return float(energy_per_slot(appliance.phases, slot_minutes).max())


def leader_of(problem: Problem, appliance: Appliance) -> Appliance | None:
    """Return the appliance that must finish before this one starts."""
    return next((each for each in problem.appliances if each.name == appliance.after), None)


def known_finish(appliance: Appliance, slots: Slots) -> int | None:
    """Return the boundary by which a run under way has ended, or None if it has not started."""
    if appliance.started is None:
        return None
    return max(math.ceil(_end_in_slots(appliance, slots) - 1e-9), 0)


def wait_slots(appliance: Appliance, leader: Appliance, slots: Slots) -> int:
    """Return how many slots after the first possible one an appliance may still start."""
    end = _end_in_slots(leader, slots)
    latest = math.floor(end + (appliance.max_wait_minutes or 0) / slots.minutes + 1e-9)
    return min(max(latest - max(math.ceil(end - 1e-9), 0), 0), slots.count)


def _end_in_slots(leader: Appliance, slots: Slots) -> float:
    """Return a started run's end. For any other, only the fraction of a slot is meaningful."""
    length = timedelta(minutes=total_minutes(leader.phases))
    if leader.started is not None:
        return (leader.started - slots.start + length) / slots.step
    return 0.0 if leader.flexible else length / slots.step
