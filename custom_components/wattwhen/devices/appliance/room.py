"""Which starts the planner may choose among, when not every wish can be met.

Each start gets a penalty for what it gives up. In falling order, each outweighing all that follow:
the deadline, the allowed hours, the longest wait, the time that washing lies wet, the day that was
promised, and the margin for the household's usual lateness. Runs that follow each other are weighed
together, by dynamic programming over their starts. The starts with the least penalty become the
run's windows, and the planner picks the cheapest of them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from ...const import SLOT, SLOT_MINUTES
from ...core.slots import Slots, Window
from ...helpers.clock import MINUTE

type Floats = NDArray[np.float64]
type Mask = NDArray[np.bool_]

# Each is for a count that stays under 1,000, so that their sums are exact.
LATE, OUTSIDE, WAITED, WET = 1e12, 1e9, 1e6, 1e3
# These two count once, and for at most MARGIN_SLOTS.
SLIPPED, NO_MARGIN, MARGIN_SLOTS = 200.0, 1.0, 32
OUTSIDE_STEP_MINUTES = 5
# Starts are weighed this many horizons ahead: the best one may lie just beyond the first.
HORIZONS = 2


@dataclass(kw_only=True)
class Need:
    """One run to find room for."""

    name: str
    # The appliance, and those that it must not run together with.
    machine: str
    circuit: frozenset[str] = frozenset()
    length: timedelta
    not_before: datetime
    hours: Sequence[Window]
    # It has a load. Otherwise it is only a suggestion, and gives way to those that have.
    loaded: bool
    # To meet the deadline it leaves its hours. To end by `until` it does not.
    deadline: datetime | None = None
    until: datetime | None = None
    # It lies within its hours and ends by `until`, or it does not take place.
    strict: bool = False
    # It should end by these if it can: to keep to the promised day, and to leave a margin.
    stay_until: datetime | None = None
    comfortably_by: datetime | None = None
    # The run before it on the same appliance, and the run whose load it takes on.
    previous: Need | None = None
    wash: Need | None = None
    # When that load came out, if its run is over or under way.
    wet_since: datetime | None = None
    longest_gap: timedelta = timedelta()

    @property
    def slots(self) -> int:
        return math.ceil(round(self.length / SLOT, 6))


@dataclass
class Room:
    """Where a run may lie, and the longest wait after its wash that those places need."""

    windows: list[Window] = field(default_factory=list)
    longest_gap_minutes: float | None = None
    # It has room, but only beyond the horizon.
    too_far: bool = False


def find_room(
    needs: Sequence[Need], busy: Sequence[tuple[str, Window]], horizon: Slots
) -> dict[str, Room]:
    """Return each run's room by name. `busy` lists the appliances' runs that cannot be moved."""
    return _Search(needs, busy, horizon).rooms


class _Search:
    """Places one chore at a time, the most urgent first. A chore is a run and those after it."""

    def __init__(
        self, needs: Sequence[Need], busy: Sequence[tuple[str, Window]], horizon: Slots
    ) -> None:
        self._horizon, self._busy = horizon, busy
        self._starts = np.arange(HORIZONS * horizon.count) * float(SLOT_MINUTES)
        self._followers: dict[str | None, list[Need]] = defaultdict(list)
        for need in needs:
            self._followers[need.wash.name if need.wash else None].append(need)
        # The earliest good place of each run so far. Later chores keep a way round these, so
        # that the planner is sure to find places for all of them together.
        self._reserved: dict[str, tuple[str, Window]] = {}
        self.rooms: dict[str, Room] = {}
        for first in sorted(self._followers[None], key=self._urgency):
            self._place(first)

    def _urgency(self, first: Need) -> tuple[bool, float]:
        ends = [need.deadline for need in self._chore(first) if need.deadline]
        end = min(ends, default=first.until)
        return not first.loaded, self._minutes(end) if end else math.inf

    def _chore(self, first: Need) -> list[Need]:
        """Return a run and all that follow it, each after its wash."""
        return [first, *(each for f in self._followers[first.name] for each in self._chore(f))]

    def _place(self, first: Need) -> None:
        if first.name in self.rooms:
            return
        chore = self._chore(first)
        self.rooms |= {need.name: Room() for need in chore}
        for need in chore:
            if earlier := need.previous:
                while earlier.wash:
                    earlier = earlier.wash
                self._place(earlier)
        best = self._best(chore, [*self._busy, *self._reserved.values()])
        for need in chore:
            if need.name in best:
                start = self._horizon.time(best[need.name].earliest)
                self._reserved[need.name] = need.machine, (start, start + need.slots * SLOT)
        # The planner may also move the reserved runs out of the way.
        wider = self._best(chore, self._busy) if any(need.circuit for need in chore) else {}
        for need in chore:
            if found := [each[need.name] for each in (best, wider) if need.name in each]:
                self.rooms[need.name] = self._room(need, found)

    def _best(self, chore: list[Need], taken: Sequence[tuple[str, Window]]) -> dict[str, _Best]:
        """Return the starts that are part of a placing of the chore with the least penalty."""
        total = {need.name: self._penalties(need, taken) for need in chore}
        pairs: dict[str, Floats] = {}
        for need in reversed(chore):
            if need.wash:
                pairs[need.name] = self._gap_penalties(need, need.wash) + total[need.name]
                # A follower that fits nowhere is left out, and does not take its wash with it.
                total[need.wash.name] += np.minimum(pairs[need.name].min(axis=1), 999 * LATE)
        first = total[chore[0].name]
        if not np.isfinite(first.min()):
            return {}
        best = {chore[0].name: _Best(first == first.min(), int(first.argmin()))}
        for need in chore[1:]:
            assert need.wash
            pair, wash = pairs[need.name], best.get(need.wash.name)
            if wash and np.isfinite(pair[wash.earliest].min()):
                good = (pair == pair.min(axis=1, keepdims=True)) & wash.starts[:, None]
                gap = self._gaps(need.wash)[good & np.isfinite(pair)].max()
                starts = (good & np.isfinite(pair)).any(axis=0)
                best[need.name] = _Best(starts, int(pair[wash.earliest].argmin()), float(gap))
        return best

    def _penalties(self, need: Need, taken: Sequence[tuple[str, Window]]) -> Floats:
        starts, length = self._starts, need.length / MINUTE
        ends = starts + length

        def slots_past(moment: datetime | None, times: Floats = ends) -> Floats:
            over = times - self._minutes(moment) if moment else 0 * times
            return np.ceil(np.clip(over / SLOT_MINUTES - 1e-6, 0, 900))

        outside = self._outside(need)
        penalties = LATE * slots_past(need.deadline) + OUTSIDE * outside
        # A suggestion's own wishes must not move a real wash that it would follow.
        penalties += (WAITED if need.loaded else WET) * slots_past(need.until)
        penalties += SLIPPED * (slots_past(need.stay_until) > 0)
        penalties += NO_MARGIN * np.minimum(slots_past(need.comfortably_by), MARGIN_SLOTS)
        if need.wet_since:
            penalties += WET * slots_past(need.wet_since + need.longest_gap, starts)

        not_before = need.not_before
        if need.previous and need.previous.name in self._reserved:
            not_before = max(not_before, self._reserved[need.previous.name][1][1])
        barred = starts < self._minutes(not_before) - 1e-6
        if need.strict:
            barred |= (outside > 0) | (slots_past(need.until) > 0)
        for machine, window in taken:
            if machine in need.circuit:
                barred |= self._overlap(window, need.slots * SLOT_MINUTES) > 0
        return np.asarray(np.where(barred, np.inf, penalties))

    def _outside(self, need: Need) -> Floats:
        """Return by how many steps a run from each start lies outside its hours."""
        length = need.length / MINUTE
        inside = sum((self._overlap(window, length) for window in need.hours), 0 * self._starts)
        return np.asarray(np.ceil(np.maximum(length - inside - 1e-6, 0) / OUTSIDE_STEP_MINUTES))

    def _gaps(self, wash: Need) -> Floats:
        """Return the minutes from a wash's end to the next start, by both runs' starts."""
        return np.asarray(self._starts - self._starts[:, None] - wash.length / MINUTE)

    def _gap_penalties(self, need: Need, wash: Need) -> Floats:
        gaps = self._gaps(wash)
        # The next quarter hour is always soon enough.
        shortest = (wash.slots * SLOT - wash.length) / MINUTE
        # Outside the hours, whoever moves the washing should not have to wait up for it.
        longest = np.where(
            self._outside(need) > 0, shortest, max(need.longest_gap / MINUTE, shortest)
        )
        over = np.ceil(np.maximum(gaps - longest - 1e-6, 0) / SLOT_MINUTES)
        # If a mere suggestion cannot follow in time, it does not matter by how much.
        return np.where(gaps < -1e-6, np.inf, WET * (over if need.loaded else over > 0))

    def _overlap(self, window: Window, minutes: float) -> Floats:
        """Return how many minutes a run from each start lies within a window."""
        opens, closes = map(self._minutes, window)
        ends = np.minimum(self._starts + minutes, closes)
        return np.asarray(np.maximum(ends - np.maximum(self._starts, opens), 0))

    def _minutes(self, moment: datetime) -> float:
        return (moment - self._horizon.start) / MINUTE

    def _room(self, need: Need, found: list[_Best]) -> Room:
        horizon = self._horizon
        starts = np.flatnonzero(np.any([each.starts for each in found], axis=0))
        starts = starts[starts + need.slots <= horizon.count]
        if not starts.size:
            return Room(too_far=True)
        stretches = np.split(starts, np.flatnonzero(np.diff(starts) > 1) + 1)
        gaps = [each.longest_gap for each in found]
        return Room(
            [(horizon.time(int(s[0])), horizon.time(int(s[-1]) + need.slots)) for s in stretches],
            math.ceil(max(gaps)) if need.wash else None,
        )


@dataclass(frozen=True)
class _Best:
    """A run's best starts, the one that is reserved for it, and the longest wait among them."""

    starts: Mask
    earliest: int
    longest_gap: float = 0.0
