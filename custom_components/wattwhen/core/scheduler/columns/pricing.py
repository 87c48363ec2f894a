"""The cheapest flexible runs at given prices: equations 1, 2 and 4 to 9 as a shortest path.

A run's events are the beginning and the end of each phase. From one event to the next is a
step, which is either a phase or the pause before one.
"""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Floats, Ints
from .phases import PhaseBounds
from .runs import Prices, Runs
from .track import Track


@dataclass(frozen=True)
class Step:
    """The ways from one event to the next, with a row for each length."""

    lengths: Ints
    # Where it leads from each place. The place after the track's last is a dead end.
    leads_to: Ints
    # The kWh in its cheapest slot, its next cheapest and so on. A pause has none.
    amounts: Floats


class Programme:
    """A flexible programme on a track."""

    def __init__(self, phases: list[PhaseBounds], track: Track, longest: int) -> None:
        self.phases, self.track, self.longest = phases, track, longest
        self.steps: list[Step] = []
        for phase in phases:
            self.steps += [self._step(phase.pauses, None), self._step(phase.lengths, phase)]
        del self.steps[0]

    def _step(self, allowed: range, phase: PhaseBounds | None) -> Step:
        # A first length that is too long leads nowhere, and is cut to keep the arrays small.
        first = min(allowed[0], self.longest + 1)
        lengths = np.arange(first, max(min(allowed[-1], self.longest), first) + 1)[:, None]
        dead_end = len(self.track)
        leads_to = np.where(lengths <= self.track.room, np.arange(dead_end) + lengths, dead_end)
        if phase is None:
            return Step(lengths[:, 0], leads_to, np.empty((len(lengths), 0)))
        # The lowest power everywhere, and then the cheapest slots are filled first.
        rank, headroom = np.arange(lengths.max()), phase.most - phase.least
        extra = np.clip(phase.energy - lengths * phase.least - rank * headroom, 0, headroom)
        return Step(lengths[:, 0], leads_to, (phase.least + extra) * (rank < lengths))


class Paths:
    """The cheapest way on from each event at each place, with events held within `span`."""

    def __init__(self, programme: Programme, prices: Prices, span: Ints) -> None:
        self._programme, track = programme, programme.track
        slot = np.minimum(track.boundary, prices.energy.shape[1] - 1)
        self._per_kwh = prices.energy[track.row, slot]
        self._starting = prices.start[track.boundary] + _priced(track.start_miss, prices.miss)
        ending = prices.end[track.boundary] + _priced(track.end_miss, prices.miss)
        outside = (track.boundary < span[0][:, None]) | (track.boundary > span[1][:, None])
        self._barred = np.where(outside, np.inf, 0.0)
        self._costs = [self._step_costs(step) for step in programme.steps]
        self._onward = np.full((len(outside), len(track) + 1), np.inf)
        self._onward[-1, :-1] = ending + self._barred[-1]
        for n in reversed(range(len(programme.steps))):
            ways = self._costs[n] + self._onward[n + 1, programme.steps[n].leads_to]
            self._onward[n, :-1] = ways.min(axis=0) + self._barred[n]
        # The cheapest run from each place.
        self.costs: Floats = self._starting + self._onward[0, :-1]

    def runs(self, places: Ints) -> Runs:
        """Return the cheapest run from each of some places."""
        track, each = self._programme.track, np.arange(len(places))[:, None]
        energy = np.zeros((len(places), 2 * self._programme.longest + 1))
        events = [places]
        for n, step in enumerate(self._programme.steps):
            here = events[-1]
            ways = self._costs[n][:, here] + self._onward[n + 1, step.leads_to[:, here]]
            choice = ways.argmin(axis=0)
            order = self._prices_ahead(here, step.lengths[choice], step).argsort(kind="stable")
            energy[each, (here - places)[:, None] + order] += step.amounts[choice]
            events.append(step.leads_to[choice, here])
        miss = track.start_miss[places] + track.end_miss[events[-1]]
        return Runs(
            track.boundary[np.transpose(events)], energy[:, : self._programme.longest], miss
        )

    def through(self) -> Floats:
        """Return the cost of the cheapest run that has each event at each place."""
        before = np.full(self._onward.shape, np.inf)
        before[0, :-1] = self._starting
        for n, step in enumerate(self._programme.steps):
            arriving = before[n, :-1] + self._barred[n] + self._costs[n]
            np.minimum.at(before[n + 1], step.leads_to, arriving)
        return np.asarray((before + self._onward)[:, :-1])

    def _step_costs(self, step: Step) -> Floats:
        if not step.amounts.size:
            return np.zeros(step.leads_to.shape)
        ahead = self._prices_ahead(np.arange(len(self._per_kwh)), step.lengths[:, None], step)
        ahead.sort()
        return np.asarray((ahead @ step.amounts[:, :, None])[..., 0])

    def _prices_ahead(self, places: Ints, lengths: Ints, step: Step) -> Floats:
        """Return the prices of a step's slots, padded with a price that sorts last."""
        rank = np.arange(step.amounts.shape[1])
        prices = self._per_kwh.take(places[:, None] + rank, mode="clip")
        return np.where(rank < lengths[..., None], prices, np.finfo(float).max)


def _priced(miss: Floats, price: float) -> Floats:
    """Return what a miss costs. What may never be stays so at a price of zero."""
    never = np.isinf(miss)
    return np.where(never, np.inf, price * np.where(never, 0.0, miss))
