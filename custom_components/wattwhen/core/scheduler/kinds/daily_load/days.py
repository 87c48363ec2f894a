"""How many slots each day of the horizon asks of a daily load."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ....devices.daily_load import DailyLoad
from ....problem import Problem
from ...inputs.arrays import days_of
from ...switching.rhythm import slots_for


@dataclass(frozen=True)
class Day:
    """A day's slots in the horizon, and how many of them should be on."""

    slots: range
    least: int
    most: int


def days_for(load: DailyLoad, problem: Problem) -> list[Day]:
    """Return each day. One that the horizon cuts off may leave its hours for later."""
    count, days = problem.slots.count, []
    firsts = np.flatnonzero(np.diff(days_of(problem), prepend=-1)).tolist()
    for first, end in zip(firsts, [*firsts[1:], count], strict=True):
        hours = load.hours_per_day - (0 if first else load.hours_run_today)
        owed = max(slots_for(hours * 60, problem.slot_minutes), 0)
        later = _slots_after_horizon(problem) if end == count else 0
        if load.hours_per_day >= 24:
            # All day means all day, also when the clocks change.
            owed = end - first + later
        days.append(Day(range(first, end), max(owed - later, 0), owed))
    return days


def _slots_after_horizon(problem: Problem) -> int:
    """Return how many more slots would begin on the last slot's day."""
    slots = problem.slots
    last = slots.time(slots.count - 1)
    if problem.time_zone is None:
        midnight = slots.start + timedelta(days=(last - slots.start).days + 1)
    else:
        zone = ZoneInfo(problem.time_zone)
        midnight = datetime.combine(last.astimezone(zone).date() + timedelta(days=1), time(), zone)
    return slots.first_from(midnight) - slots.count
