"""The stretches of time in which a flexible run may lie, laid end to end.

One shortest-path pass along this track then prices the runs in every window. Each of the first few
starts has a stretch to itself, because the expected premium differs for them.
"""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Floats, Ints
from .runs import Lane


@dataclass(frozen=True)
class Track:
    """For each position: its boundary in the horizon, and what holds for a run there."""

    boundary: Ints
    # The row of energy prices that applies, and the slots that are left of the stretch.
    row: Ints
    room: Ints
    start_miss: Floats
    end_miss: Floats

    def __len__(self) -> int:
        return len(self.boundary)


def track_of(lanes: list[Lane], rows: int, longest: int) -> Track:
    """Lay out lanes for runs of up to `longest` slots, with `rows` rows of energy prices."""
    stretches = []
    for lane in lanes:
        start_miss = np.where(np.arange(len(lane.start_miss)) < rows - 1, np.inf, lane.start_miss)
        stretches.append((rows - 1, start_miss, lane.end_miss))
    for start in range(rows - 1 if lanes else 0):
        miss = np.min([lane.start_miss[start] + lane.end_miss for lane in lanes], axis=0)
        stretches.append((start, np.where(np.arange(len(miss)) == start, 0.0, np.inf), miss))
    parts = [(np.empty(0, int),) * 3 + (np.empty(0),) * 2]
    for row, start_miss, end_miss in stretches:
        starts, ends = np.flatnonzero(start_miss < np.inf), np.flatnonzero(end_miss < np.inf)
        if len(starts) and len(ends):
            last = min(ends[-1], starts[-1] + longest)
            span = np.arange(starts[0], last + 1)
            parts.append(
                (span, np.full(len(span), row), last - span, start_miss[span], end_miss[span])
            )
    return Track(*map(np.concatenate, zip(*parts, strict=True)))
