"""Candidate runs of one appliance, and the stretches of time in which they may lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

import numpy as np

from ...problem import Appliance
from ...programme import energy_per_slot
from ...slots import Slots
from ..inputs.arrays import Floats, Ints

# What each missed wish counts for. Any one of them outweighs all the slots by which wishes are
# missed, so one appliance's trouble is never shared out among the others.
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
class Prices:
    """What a run costs by its start, its end, its energy and its miss."""

    start: Floats
    end: Floats
    # Per kWh, in one row for each of the first starts. The last row serves all later ones.
    energy: Floats
    miss: float = 0.0

    def of(self, runs: Runs) -> Floats:
        ends = self.start[runs.start] + self.end[runs.end]
        return np.asarray(ends + self.of_energy(runs) + self.miss * runs.miss)

    def of_energy(self, runs: Runs) -> Floats:
        row = np.minimum(runs.start, len(self.energy) - 1)[:, None]
        per_kwh = self.energy[row, runs.slots(self.energy.shape[1])]
        return np.asarray((per_kwh * runs.energy).sum(axis=1))


@dataclass(frozen=True)
class Lane:
    """What a run misses by starting and by ending at each boundary. Infinite means never."""

    start_miss: Floats
    end_miss: Floats


def lanes_of(appliance: Appliance, slots: Slots, *, straying: bool) -> list[Lane]:
    """Return a lane for each window (9) and, when straying, one more that may overrun it."""
    boundary = np.arange(slots.count + 1)
    moved = np.zeros(slots.count + 1)
    if appliance.locked and appliance.published_start is not None:
        published = slots.at(appliance.published_start)
        if 0 <= published < slots.count:
            moved = MOVED_LOCKED_START * (boundary != published)
    windows = ((slots.start, slots.end),) if appliance.windows is None else appliance.windows
    lanes = []
    for window in windows:
        if window[1] <= slots.start or window[0] >= slots.end:
            continue
        early = np.maximum(slots.inside(window).start - boundary, 0) / slots.count
        late = np.maximum(boundary - slots.inside(window).stop, 0) / slots.count
        barred = (early > 0) | ((moved > 0) & (not straying))
        lanes.append(Lane(np.where(barred, np.inf, moved), np.where(late > 0, np.inf, 0.0)))
        if straying:
            # Of two equal overruns, the one that starts inside the window is nearer the wish.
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


def remainder_kwh(appliance: Appliance, slots: Slots) -> Floats:
    """Return what a run that is already under way has left to draw in each slot."""
    energy = np.zeros(slots.count)
    if appliance.started is not None:
        after = (appliance.started - slots.start) / timedelta(minutes=1)
        left = energy_per_slot(appliance.phases, slots.minutes, after)[: slots.count]
        energy[: len(left)] = left
    return energy
