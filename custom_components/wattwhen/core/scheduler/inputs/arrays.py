"""Names for the arrays that the scheduler passes around."""

from collections.abc import Iterable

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
