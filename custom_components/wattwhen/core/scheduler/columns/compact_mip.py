"""A flexible programme with binaries of its own, for when it must be settled with the rules.

HiGHS cannot ask for new runs while it branches. Here it gets all of them at once, as a timetable
of events, kept small by leaving out the times that no good run has.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import Flags, Floats, Ints
from ..solver.highs import Entries, Solver
from .pool import Pool


class Timetable:
    """Stands in for a pool's columns. `possible` marks each event's places on the track."""

    def __init__(self, solver: Solver, pool: Pool, possible: Flags) -> None:
        self._pool, self._track = pool, pool.programme.track
        self._places = [np.flatnonzero(each) for each in possible]
        self._block = block = pyo.ConcreteModel()
        solver.set_bounds(pool.columns, 0.0, 0.0)
        self._add_events(block)
        block.phase = pyo.Block(range(len(pool.programme.phases)))
        for n, phase in block.phase.items():
            self._add_power(phase, n)
        self._link(solver)
        solver.add(block)
        self._columns = [solver.columns(event.happens) for event in block.event.values()]

    def events(self, values: Floats) -> Ints | None:
        """Return the boundaries of a solution's events, or None if the run is left out."""
        if values[self._columns[0]].sum() < 0.5:
            return None
        pairs = zip(self._places, self._columns, strict=True)
        return self._track.boundary[[places[values[each].argmax()] for places, each in pairs]]

    def _by(self, event: int, place: int) -> Any:
        """Return what is 1 if an event has happened at or before a place."""
        count = int(np.searchsorted(self._places[event], place, side="right"))
        return self._block.event[event].happened[count - 1] if count else 0

    def _add_events(self, block: Any) -> None:
        block.event = pyo.Block(range(len(self._places)))
        for n, event in block.event.items():
            _add_running_total(event, len(self._places[n]))
        steps, places, room = self._pool.programme.steps, self._places, self._track.room

        @block.Constraint([(n, k) for n in range(len(steps)) for k in places[n + 1].tolist()])
        def not_too_soon(block: Any, n: int, k: int) -> Any:
            """The least length of a phase (4) or a pause (8)."""
            return self._by(n + 1, k) <= self._by(n, k - steps[n].lengths[0])

        @block.Constraint([(n, k) for n in range(len(steps)) for k in places[n].tolist()])
        def not_too_late(block: Any, n: int, k: int) -> Any:
            """The greatest, and the end of the window (9)."""
            return self._by(n, k) <= self._by(n + 1, k + min(steps[n].lengths[-1], room[k]))

    def _add_power(self, block: Any, n: int) -> None:
        phase, begins, ends = self._pool.programme.phases[n], 2 * n, 2 * n + 1
        covered = np.zeros(len(self._track), bool)
        for k in self._places[begins]:
            covered[k : k + min(phase.lengths[-1], self._track.room[k])] = True
        places = np.flatnonzero(covered).tolist()
        block.kwh = pyo.Var(places, bounds=(0, phase.most))

        def running(k: int) -> Any:
            return self._by(begins, k) - self._by(ends, k)

        block.lowest_power = pyo.Constraint(
            places, rule=lambda _, k: phase.least * running(k) <= block.kwh[k]
        )
        block.highest_power = pyo.Constraint(
            places, rule=lambda _, k: block.kwh[k] <= phase.most * running(k)
        )
        if places:
            block.energy = pyo.Constraint(
                expr=sum(block.kwh.values()) == phase.energy * self._by(begins, places[-1])
            )

    def _link(self, solver: Solver) -> None:
        """Enter the start, the end and the energy where a whole run would."""
        links, costs, track = self._pool.links, self._pool.costs, self._track
        for n, rows, cost, miss in (
            (0, links.at_start, costs.start, track.start_miss),
            (len(self._places) - 1, links.at_end, costs.end, track.end_miss),
        ):
            places = self._places[n]
            each, at = np.arange(len(places)), track.boundary[places]
            entries = [links.miss(each, miss[places]), *(link.entries(each, at) for link in rows)]
            solver.add_variable(self._block.event[n].happens, cost[at], Entries.joined(*entries))
        for phase in self._block.phase.values():
            places = np.array(list(phase.kwh), dtype=int)
            each, at = np.arange(len(places)), track.boundary[places]
            entries = [link.entries(each, at) for link in links.per_kwh]
            cost = costs.energy[track.row[places], at]
            solver.add_variable(phase.kwh, cost, Entries.joined(*entries))


def _add_running_total(block: Any, count: int) -> None:
    block.happens = pyo.Var(range(count), bounds=(0, 1))
    block.happened = pyo.Var(range(count), domain=pyo.Binary)

    @block.Constraint(range(count))
    def total(block: Any, n: int) -> Any:
        return block.happened[n] == (block.happened[n - 1] if n else 0) + block.happens[n]
