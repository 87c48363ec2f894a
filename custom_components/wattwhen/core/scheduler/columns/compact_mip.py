"""A flexible programme as a compact, time-indexed MIP, for HiGHS's own integer solver.

HiGHS cannot price new runs while it branches. Here it gets all of them at once, through a binary
by[event, k] that is 1 if the event has happened at or before position k. Reduced-cost fixing keeps
that small. A phase runs at k if running[k] = by[its beginning, k] − by[its end, k] is 1.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import Flags, Floats, Ints
from ..solver.handover import Handover
from ..solver.highs import Entries
from .pool import Pool


class CompactProgramme:
    """Stands in for a pool's columns. `possible` marks each event's positions on the track."""

    def __init__(self, handover: Handover, pool: Pool, possible: Flags) -> None:
        self._pool, self._track = pool, pool.graph.track
        self._positions = [np.flatnonzero(each) for each in possible]
        self._block = block = pyo.ConcreteModel()
        handover.solver.set_bounds(pool.columns, 0.0, 0.0)
        self._add_events(block)
        block.phase = pyo.Block(range(len(pool.graph.phases)))
        for n, phase in block.phase.items():
            self._add_power(phase, n)
        self._link(handover)
        handover.add(block)
        self._columns = [handover.columns(event.happens) for event in block.event.values()]
        # The Pyomo model must not outlive the building.
        del self._block

    def events(self, values: Floats) -> Ints | None:
        """Return the boundaries of a solution's events, or None if the run is left out."""
        if values[self._columns[0]].sum() < 0.5:
            return None
        pairs = zip(self._positions, self._columns, strict=True)
        return self._track.boundary[[positions[values[each].argmax()] for positions, each in pairs]]

    def _by(self, event: int, position: int) -> Any:
        """Return what is 1 if an event has happened at or before a position."""
        count = int(np.searchsorted(self._positions[event], position, side="right"))
        return self._block.event[event].happened[count - 1] if count else 0

    def _add_events(self, block: Any) -> None:
        block.event = pyo.Block(range(len(self._positions)))
        for n, event in block.event.items():
            _add_running_total(event, len(self._positions[n]))
        layers, positions, room = self._pool.graph.layers, self._positions, self._track.room

        @block.Constraint([(n, k) for n in range(len(layers)) for k in positions[n + 1].tolist()])
        def not_too_soon(block: Any, n: int, k: int) -> Any:
            """by[n + 1, k] ≤ by[n, k − the shortest phase or pause]   (4, 8; events)."""
            return self._by(n + 1, k) <= self._by(n, k - layers[n].lengths[0])

        @block.Constraint([(n, k) for n in range(len(layers)) for k in positions[n].tolist()])
        def not_too_late(block: Any, n: int, k: int) -> Any:
            """by[n, k] ≤ by[n + 1, k + the longest that fits the window]   (4, 8, 9; events)."""
            return self._by(n, k) <= self._by(n + 1, k + min(layers[n].lengths[-1], room[k]))

    def _add_power(self, block: Any, n: int) -> None:
        phase, begins, ends = self._pool.graph.phases[n], 2 * n, 2 * n + 1
        covered = np.zeros(len(self._track), bool)
        for k in self._positions[begins]:
            covered[k : k + min(phase.lengths[-1], self._track.room[k])] = True
        positions = np.flatnonzero(covered).tolist()
        block.kwh = pyo.Var(positions, bounds=(0, phase.most))

        def running(k: int) -> Any:
            return self._by(begins, k) - self._by(ends, k)

        @block.Constraint(positions)
        def lowest_power(block: Any, k: int) -> Any:
            """least · running[k] ≤ kwh[k]   (2; kWh)."""
            return phase.least * running(k) <= block.kwh[k]

        @block.Constraint(positions)
        def highest_power(block: Any, k: int) -> Any:
            """kwh[k] ≤ most · running[k]   (2; kWh)."""
            return block.kwh[k] <= phase.most * running(k)

        @block.Constraint(positions[-1:])
        def energy(block: Any, last: int) -> Any:
            """Σₖ kwh[k] = the phase's energy · by[its beginning, last]   (1; kWh)."""
            return sum(block.kwh.values()) == phase.energy * self._by(begins, last)

    def _link(self, handover: Handover) -> None:
        """Enter the start, the end and the energy where a whole run would."""
        links, costs, track = self._pool.rows, self._pool.costs, self._track
        for n, rows, cost, miss in (
            (0, links.at_start, costs.start, track.start_miss),
            (len(self._positions) - 1, links.at_end, costs.end, track.end_miss),
        ):
            positions = self._positions[n]
            each, at = np.arange(len(positions)), track.boundary[positions]
            entries = [
                links.miss(each, miss[positions]),
                *(link.entries(each, at) for link in rows),
            ]
            handover.add_variable(self._block.event[n].happens, cost[at], Entries.joined(*entries))
        for phase in self._block.phase.values():
            positions = np.array(list(phase.kwh), dtype=int)
            each, at = np.arange(len(positions)), track.boundary[positions]
            entries = [link.entries(each, at) for link in links.per_kwh]
            cost = costs.energy[track.row[positions], at]
            handover.add_variable(phase.kwh, cost, Entries.joined(*entries))


def _add_running_total(block: Any, count: int) -> None:
    block.happens = pyo.Var(range(count), bounds=(0, 1))
    block.happened = pyo.Var(range(count), domain=pyo.Binary)

    @block.Constraint(range(count))
    def total(block: Any, n: int) -> Any:
        """happened[n] = happened[n − 1] + happens[n]   (`by` at its n-th position; events)."""
        return block.happened[n] == (block.happened[n - 1] if n else 0) + block.happens[n]
