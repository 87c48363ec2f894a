"""Candidate runs of one appliance, and the stretches of time in which they may lie.

Boundary k is the moment at which slot k begins, so there is one more boundary than slots.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...problem import Appliance
from ...programme import energy_per_slot
from ...slots import Slots
from ..inputs.arrays import Floats, Ints

# What it counts for to miss a soft constraint at all. By how many slots it is missed counts for
# far less. So the search lets one run be three hours late, rather than three runs be one each.
MISSED_WINDOW = MISSED_WAIT = 10.0
LEFT_OUT = 15.0
MOVED_LOCKED_START = 2.0


@dataclass(frozen=True)
class Runs:
    """Whole runs, one in each row."""

    # The boundary at which each phase begins and ends. A fixed programme counts as one phase.
    events: Ints
    # kWh in each slot from the run's own start, padded with zeros.
    energy: Floats
    # How far it misses its windows and its locked start. Zero for most runs.
    miss: Floats

    @property
    def start(self) -> Ints:
        return self.events[:, 0]

    @property
    def end(self) -> Ints:
        return self.events[:, -1]

    def __len__(self) -> int:
        return len(self.events)

    def __getitem__(self, rows: Ints) -> Self:
        return type(self)(self.events[rows], self.energy[rows], self.miss[rows])

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        return cls(
            np.concatenate([runs.events for runs in batches]),
            np.concatenate([runs.energy for runs in batches]),
            np.concatenate([runs.miss for runs in batches]),
        )

    def slots(self, count: int) -> Ints:
        """Return the slot of each cell of `energy`. Padding stays within the horizon."""
        return np.minimum(self.start[:, None] + np.arange(self.energy.shape[1]), count - 1)

    def total_kwh(self, count: int) -> Floats:
        """Return the runs' energy in each slot of the horizon."""
        return np.bincount(self.slots(count).ravel(), self.energy.ravel(), count).astype(float)


@dataclass(frozen=True)
class RunCosts:
    """What a run costs by its start, its end, its energy and its miss."""

    start: Floats
    end: Floats
    # Per kWh, in one row for each of the first starts. The last row serves all later ones.
    energy: Floats
    miss: float = 0.0

    @classmethod
    def none(cls, slots: int) -> Self:
        return cls(np.zeros(slots + 1), np.zeros(slots + 1), np.zeros((1, slots)))

    def of(self, runs: Runs) -> Floats:
        ends = self.start[runs.start] + self.end[runs.end]
        return np.asarray(ends + self.of_energy(runs) + self.miss * runs.miss)

    def of_energy(self, runs: Runs) -> Floats:
        row = np.minimum(runs.start, len(self.energy) - 1)[:, None]
        per_kwh = self.energy[row, runs.slots(self.energy.shape[1])]
        return np.asarray((per_kwh * runs.energy).sum(axis=1))


@dataclass(frozen=True)
class Lane:
    """One way to place a run: in a given window, or overrunning it.

    It holds the miss for starting and for ending at each boundary. Infinite means forbidden.
    """

    start_miss: Floats
    end_miss: Floats


def locked_slot(appliance: Appliance, slots: Slots) -> int | None:
    """Return the slot in which a locked run is to start, if that lies in the horizon."""
    if not appliance.locked or appliance.published_start is None:
        return None
    slot = slots.at(appliance.published_start)
    return slot if 0 <= slot < slots.count else None


def lanes_of(appliance: Appliance, slots: Slots, *, with_misses: bool) -> list[Lane]:
    """Return a lane for each window and, `with_misses`, one more that may overrun it.

    the window opens ≤ start,  end ≤ the window closes   (9; boundaries)
    """
    boundary = np.arange(slots.count + 1)
    moved = np.zeros(slots.count + 1)
    if (locked := locked_slot(appliance, slots)) is not None:
        moved = MOVED_LOCKED_START * (boundary != locked)
    windows = ((slots.start, slots.end),) if appliance.windows is None else appliance.windows
    lanes = []
    for window in windows:
        if window[1] <= slots.start or window[0] >= slots.end:
            continue
        early = np.maximum(slots.inside(window).start - boundary, 0) / slots.count
        late = np.maximum(boundary - slots.inside(window).stop, 0) / slots.count
        barred = (early > 0) | ((moved > 0) & (not with_misses))
        lanes.append(Lane(np.where(barred, np.inf, moved), np.where(late > 0, np.inf, 0.0)))
        if with_misses:
            # Of two equal overruns, the one that starts inside the window is preferred.
            lanes.append(Lane(MISSED_WINDOW + moved + 1.5 * early, late))
    return lanes


def fixed_runs(appliance: Appliance, slots: Slots, lanes: list[Lane]) -> Runs:
    """Return the one run of a fixed programme from each start that the lanes allow."""
    profile = energy_per_slot(appliance.phases, slots.minutes)
    start = np.arange(max(slots.count - len(profile) + 1, 0))
    end = start + len(profile)
    miss = np.full(len(start), np.inf)
    for lane in lanes:
        miss = np.minimum(miss, lane.start_miss[start] + lane.end_miss[end])
    runs = Runs(np.column_stack([start, end]), np.tile(profile, (len(start), 1)), miss)
    return runs[np.flatnonzero(miss < np.inf)]
