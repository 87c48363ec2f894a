"""Names for the arrays that the scheduler passes around."""

from collections.abc import Iterable
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from ...problem import Problem, Series
from ...slots import Slots, Window

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Less energy than this, in kWh, is the solver's rounding.
TRACE = 1e-6
# A flow below this many kWh is no flow.
IDLE = 1e-7
# A soft constraint that is missed by fewer kWh than this is met.
NEAR_ENOUGH = 1e-5


def kwh_per_slot(problem: Problem, kw: Series | None) -> Floats:
    """Turn a power into the energy of each slot. No power means no limit."""
    each_slot = np.full(len(problem.import_price), np.inf if kw is None else kw)
    return np.asarray(each_slot * problem.slots.hours)


def inside_any(slots: Slots, windows: Iterable[Window] | None) -> Flags:
    """Mark the slots that lie wholly inside one of the windows. None means all of them."""
    inside = np.full(slots.count, windows is None)
    for window in windows or ():
        inside[slots.inside(window)] = True
    return inside


def days_of(problem: Problem) -> Ints:
    """Return the day of each slot, counted from the first."""
    slots = problem.slots
    if problem.time_zone is None:
        return np.arange(slots.count) * slots.minutes // 1440
    zone = ZoneInfo(problem.time_zone)
    dates = np.array([moment.astimezone(zone).toordinal() for moment in slots.times()])
    return np.asarray(dates - dates[0])
