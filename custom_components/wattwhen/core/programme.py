"""A programme's length and energy when it runs as written."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from .problem import Phase


def total_minutes(phases: Sequence[Phase]) -> float:
    """Return how long the phases take end to end."""
    return sum(phase.minutes for phase in phases)


def total_kwh(phases: Sequence[Phase]) -> float:
    """Return the energy of all the phases."""
    return sum(phase.energy_kwh for phase in phases)


def energy_per_slot(
    phases: Sequence[Phase], slot_minutes: float, begins_after: float = 0.0
) -> NDArray[np.float64]:
    """Sum phases that lie end to end into slots, up to the last slot that they touch.

    They begin `begins_after` minutes into the first slot. If that is negative, they are
    already under way and only what remains is counted.
    """
    ends = [begins_after + each for each in accumulate((p.minutes for p in phases), initial=0.0)]
    used = list(accumulate((phase.energy_kwh for phase in phases), initial=0.0))
    # The tolerance keeps a sum such as 30.000000000000004 minutes within two quarters.
    count = max(math.ceil(ends[-1] / slot_minutes - 1e-9), 0)
    by_boundary = np.interp(np.arange(count + 1) * slot_minutes, ends, used)
    return by_boundary[1:] - by_boundary[:-1]
