"""The pricing problem: the cheapest flexible runs at given costs, as shortest paths.

A run's events are the beginning and the end of each phase. The graph has a node for each event at
each position on the track. Its arcs lead from one event to the next, so each is either a whole
phase or the pause before one. That keeps phases in order (5) and uninterrupted (6), and an arc
exists only where the paper's other equations hold:

    Σₖ kwh[k] = the phase's energy   (1; kWh)
    least ≤ kwh[k] ≤ most, while it runs   (2; kWh)
    shortest ≤ the phase's length ≤ longest   (4; slots)
    shortest ≤ the pause ≤ longest   (7, 8; slots)
"""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Floats, Ints
from .phases import PhaseBounds
from .runs import RunCosts, Runs
from .track import Track


@dataclass(frozen=True)
class Arcs:
    """The arcs from one event to the next, with a row for each length."""

    lengths: Ints
    # Where each leads from each position. One past the track's end stands for no arc.
    leads_to: Ints
    # The kWh in its cheapest slot, its next cheapest and so on. A pause has none.
    amounts: Floats


class RunGraph:
    """The graph of one flexible programme's runs."""

    def __init__(self, phases: list[PhaseBounds], track: Track, longest: int) -> None:
        self.phases, self.track, self.longest = phases, track, longest
        self.layers: list[Arcs] = []
        for phase in phases:
            self.layers += [self._arcs(phase.pauses, None), self._arcs(phase.lengths, phase)]
        del self.layers[0]

    def _arcs(self, allowed: range, phase: PhaseBounds | None) -> Arcs:
        # If even the shortest length is too long, one just too long will do, in smaller arrays.
        first = min(allowed[0], self.longest + 1)
        lengths = np.arange(first, max(min(allowed[-1], self.longest), first) + 1)[:, None]
        dead_end = len(self.track)
        leads_to = np.where(lengths <= self.track.room, np.arange(dead_end) + lengths, dead_end)
        if phase is None:
            return Arcs(lengths[:, 0], leads_to, np.empty((len(lengths), 0)))
        # The lowest power everywhere, and then the cheapest slots are filled first.
        rank, headroom = np.arange(lengths.max()), phase.most - phase.least
        extra = np.clip(phase.energy - lengths * phase.least - rank * headroom, 0, headroom)
        return Arcs(lengths[:, 0], leads_to, (phase.least + extra) * (rank < lengths))


class ShortestPaths:
    """The cheapest path to the end from each node, with events held within `span`."""

    def __init__(self, graph: RunGraph, prices: RunCosts, span: Ints) -> None:
        self._graph, track = graph, graph.track
        slot = np.minimum(track.boundary, prices.energy.shape[1] - 1)
        self._per_kwh = prices.energy[track.row, slot]
        self._starting = prices.start[track.boundary] + _priced(track.start_miss, prices.miss)
        ending = prices.end[track.boundary] + _priced(track.end_miss, prices.miss)
        outside = (track.boundary < span[0][:, None]) | (track.boundary > span[1][:, None])
        self._barred = np.where(outside, np.inf, 0.0)
        self._costs = [self._arc_costs(arcs) for arcs in graph.layers]
        self._onward = np.full((len(outside), len(track) + 1), np.inf)
        self._onward[-1, :-1] = ending + self._barred[-1]
        for n in reversed(range(len(graph.layers))):
            options = self._costs[n] + self._onward[n + 1, graph.layers[n].leads_to]
            self._onward[n, :-1] = options.min(axis=0) + self._barred[n]
        # The cheapest run from each position.
        self.costs: Floats = self._starting + self._onward[0, :-1]

    def runs(self, positions: Ints) -> Runs:
        """Return the cheapest run from each of some positions."""
        track, each = self._graph.track, np.arange(len(positions))[:, None]
        energy = np.zeros((len(positions), 2 * self._graph.longest + 1))
        events = [positions]
        for n, arcs in enumerate(self._graph.layers):
            here = events[-1]
            options = self._costs[n][:, here] + self._onward[n + 1, arcs.leads_to[:, here]]
            choice = options.argmin(axis=0)
            order = self._prices_ahead(here, arcs.lengths[choice], arcs).argsort(kind="stable")
            energy[each, (here - positions)[:, None] + order] += arcs.amounts[choice]
            events.append(arcs.leads_to[choice, here])
        miss = track.start_miss[positions] + track.end_miss[events[-1]]
        return Runs(track.boundary[np.transpose(events)], energy[:, : self._graph.longest], miss)

    def through(self) -> Floats:
        """Return the cost of the cheapest run that has each event at each position."""
        before = np.full(self._onward.shape, np.inf)
        before[0, :-1] = self._starting
        for n, arcs in enumerate(self._graph.layers):
            arriving = before[n, :-1] + self._barred[n] + self._costs[n]
            np.minimum.at(before[n + 1], arcs.leads_to, arriving)
        return np.asarray((before + self._onward)[:, :-1])

    def _arc_costs(self, arcs: Arcs) -> Floats:
        if not arcs.amounts.size:
            return np.zeros(arcs.leads_to.shape)
        ahead = self._prices_ahead(np.arange(len(self._per_kwh)), arcs.lengths[:, None], arcs)
        ahead.sort()
        return np.asarray((ahead @ arcs.amounts[:, :, None])[..., 0])

    def _prices_ahead(self, positions: Ints, lengths: Ints, arcs: Arcs) -> Floats:
        """Return the prices of the arcs' slots, padded with a price that sorts last."""
        rank = np.arange(arcs.amounts.shape[1])
        prices = self._per_kwh.take(positions[:, None] + rank, mode="clip")
        return np.where(rank < lengths[..., None], prices, np.finfo(float).max)


def _priced(miss: Floats, price: float) -> Floats:
    """Return what a miss costs. A forbidden one stays infinite, even at a price of zero."""
    never = np.isinf(miss)
    return np.where(never, np.inf, price * np.where(never, 0.0, miss))
