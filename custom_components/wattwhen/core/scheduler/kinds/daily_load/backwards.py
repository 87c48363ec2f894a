"""A daily load's shortest path, by backward recursion over a table of its levels and phases.

Its levels are whole numbers, so no labels are needed. This finds the same path as
`switching/shortest_path` does, several times faster.
"""

from collections.abc import Mapping

import numpy as np

from ...inputs.arrays import Flags
from ...inputs.weights import TIE_BREAK
from ...switching.prices import Prices
from ...switching.shortest_path import MISS, OVERDUE
from ...switching.switchable import Switchable

# A run that is cut short weighs more than any miss, so only one that was under way ever is.
CUT = 1e4 * MISS


def cheapest_slots(
    device: Switchable, prices: Prices, midnights: Mapping[int, tuple[int, int]], excess: float
) -> Flags:
    """Return where it is on. `midnights` has the level that a day may leave, and the next one's."""
    rhythm, is_open = device.rhythm, (device.open & prices.room).tolist()
    levels, slots = np.arange(device.buckets), range(len(is_open))
    lower, wanted = np.maximum(levels - 1, 0), device.wanted.tolist()
    to_be_on = (device.start_weight * ~rhythm.is_on + TIE_BREAK)[:, None] + MISS * excess * (
        levels == 0
    )
    if_free = np.where(rhythm.may_be_on[:, None], to_be_on, np.inf)
    overdue = MISS * OVERDUE * rhythm.overdue[rhythm.after_off, None]
    if_off = {
        True: overdue + np.where(rhythm.may_be_off, 0, np.inf)[:, None],
        False: overdue + CUT * ~rhythm.may_be_off[:, None],
    }
    # value[phase, level] is the least cost from the end of slot k on.
    value = np.outer(CUT * ~rhythm.may_be_off, np.ones(len(levels)))
    is_best_on = np.zeros((len(slots), *value.shape), bool)
    for k in reversed(slots):
        if k in midnights:
            may_be_left, tomorrow = midnights[k]
            short = MISS * np.maximum(levels - may_be_left, 0)
            value = value[:, tomorrow, None] + short
        off = value.take(rhythm.after_off, axis=0) + if_off[is_open[k]]
        if not is_open[k]:
            value = off
            continue
        on = value.take(rhythm.after_on, axis=0).take(lower, axis=1) + prices.cost[k, -1]
        on += to_be_on if wanted[k] else if_free
        is_best_on[k] = wanted[k] or on <= off
        value = on if wanted[k] else np.minimum(on, off)
    phase, level, chosen = rhythm.first, int(device.first_level), np.zeros(len(slots), bool)
    for k in slots:
        chosen[k] = is_on = bool(is_best_on[k, phase, level])
        phase = (rhythm.after_on if is_on else rhythm.after_off)[phase]
        level = midnights[k][1] if k in midnights else max(level - is_on, 0)
    return chosen
