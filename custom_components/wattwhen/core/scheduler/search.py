"""The search for the best plan under the model's present objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyomo.core as pyo

from .arrays import Floats, Ints
from .clock import Clock
from .dive import dive, ways_forward
from .highs import Solution, Solver
from .model import Model
from .pool import Pool
from .relaxation import relax
from .splits import Way, settled
from .timetable import Timetable
from .tree import best_runs


@dataclass(frozen=True)
class Floor:
    """The relaxation's bound, and the least that each choice adds to it."""

    bound: float
    by_column: Floats
    # For each flexible programme, by event and place.
    by_event: dict[Pool, Floats]


@dataclass
class Search:
    """The best plan so far, and a bound that no plan is below."""

    model: Model
    clock: Clock
    gap: float
    best: Solution | None = None
    bound: float = -np.inf
    # The slots in which each rule has been broken, and so needs binaries.
    enforced: dict[int, set[int]] = field(default_factory=dict)

    def run(self) -> None:
        model = self.model
        relaxed = relax(model, self.clock)
        if relaxed is None:
            return
        self.bound, floor = relaxed.bound, self._floor(relaxed.bound)
        if model.flexible_pools:
            whole, self.bound = best_runs(model, self.bound, self._tolerance, self.clock.share(0.6))
            if whole is None:
                return
            self._settle_rules(whole, floor)
        else:
            self._note_broken(relaxed.values)
            self._offer(dive(model, relaxed, self.clock))
        self.bound = self._close_gap(floor, self.bound)

    @property
    def _ceiling(self) -> float:
        return self.best.objective if self.best else np.inf

    @property
    def _tolerance(self) -> float:
        return self.gap * max(abs(self.bound), 1)

    def _floor(self, bound: float) -> Floor:
        solver, by_event = self.model.solver, {}
        for pool in self.model.flexible_pools:
            by_event[pool] = pool.paths(pool.reduced(solver.duals())).through()
        return Floor(bound, solver.reduced_costs(), by_event)

    def _offer(self, plan: Solution | None) -> None:
        if plan is not None and plan.objective < self._ceiling:
            self.best = plan

    def _note_broken(self, values: Floats) -> bool:
        """Remember where a solution breaks rules, and tell whether any of that is new."""
        new = False
        for n, rule in enumerate(self.model.rules):
            slots = set(rule.broken(values).tolist()) - self.enforced.get(n, set())
            if slots:
                self.enforced.setdefault(n, set()).update(slots)
                new = True
        return new

    def _settle_rules(self, whole: Solution, floor: Floor) -> None:
        """Find the best plan whose flexible runs keep a solution's times."""
        self._note_broken(whole.values)
        with self.model.trial():
            for pool in self.model.flexible_pools:
                self._apply(settled(pool, _events(pool, whole.values)))
            self._offer(dive(self.model, whole, self.clock))
            self._close_gap(floor, self.bound)

    def _close_gap(self, floor: Floor, bound: float) -> float:
        """Solve integer problems until one breaks no rule. Return the bound that they prove."""
        while self.best is None or (
            self._ceiling - bound > self._tolerance and self.clock.left > 0
        ):
            mip, timetables = self._integer_problem(floor)
            found, proven = mip.solve_mip(
                self.model.fixed_columns, self._tolerance, self._ceiling, self.clock
            )
            bound = max(bound, proven)
            if found is None:
                break
            self._offer(self._mended(found, timetables))
            if not self._note_broken(found.values):
                break
        return bound

    def _integer_problem(self, floor: Floor) -> tuple[Solver, dict[Pool, Timetable]]:
        model, mip = self.model, self.model.solver.copy()
        # A choice that adds more than this to the bound is in no better plan.
        slack = min(self._ceiling - floor.bound + 1e-9, np.finfo(float).max)
        runs = model.fixed_columns
        mip.set_bounds(runs[floor.by_column[runs] > slack], 0.0, 0.0)
        for n, slots in self.enforced.items():
            block = pyo.ConcreteModel()
            model.rules[n].state(block, sorted(slots))
            mip.add(block)
        timetables = {}
        for pool, added in floor.by_event.items():
            at, (earliest, latest) = pool.programme.track.boundary, pool.span[:, :, None]
            possible = (added <= slack) & (earliest <= at) & (at <= latest)
            timetables[pool] = Timetable(mip, pool, possible & possible.any(axis=1).all())
        return mip, timetables

    def _mended(self, found: Solution, timetables: dict[Pool, Timetable]) -> Solution | None:
        """Return a plan that keeps an integer solution's choices and breaks no rule."""
        model, values = self.model, found.values
        if not timetables and not ways_forward(model, values):
            return Solution(found.objective, values[: len(model.solver.lower)])
        with model.trial():
            for pool in model.pools:
                events = timetables[pool].events(values) if pool.flexible else _events(pool, values)
                self._apply(settled(pool, events))
            for n, slots in self.enforced.items():
                self._apply([model.rules[n].kept(values, np.array(sorted(slots)))])
            return dive(model, relax(model, self.clock), self.clock)

    def _apply(self, ways: Iterable[Way]) -> None:
        for way in ways:
            way.apply(self.model.solver)


def _events(pool: Pool, values: Floats) -> Ints | None:
    return next(iter(pool.picked(values).events), None)
