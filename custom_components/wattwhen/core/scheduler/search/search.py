"""The search for the best plan under the model's present objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyomo.core as pyo

from ..columns.compact_mip import Timetable
from ..columns.pool import Pool
from ..gaps import Gaps, tolerance
from ..inputs.arrays import Floats, Ints
from ..solver.deadline import Clock
from ..solver.highs import Solution, Solver
from .branch_and_price import Tree
from .branching import Way, settled
from .column_generation import relax
from .dive import dive, ways_forward
from .master import Model

# How much further the tree grows to reach the gap that is enough.
MORE_BRANCHES = 400
# A model with fewer columns than this is cheap to branch on, and gets more branches.
SMALL = 1000
# A tree whose gap is this many times too wide is left to HiGHS, which also has cutting planes.
PROMISING = 2.0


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
    gaps: Gaps
    best: Solution | None = None
    bound: float = -np.inf
    # The slots in which each rule has been broken, and so needs binaries.
    enforced: dict[int, set[int]] = field(default_factory=dict)

    def run(self) -> None:
        """Try ever heavier means, each only if those before it leave a gap."""
        model = self.model
        relaxed = relax(model, self.clock)
        if relaxed is None:
            return
        self.bound, floor = relaxed.bound, self._floor(relaxed.bound)
        self._note_broken(relaxed.values)
        self._offer(dive(model, relaxed, self.clock))
        if not self._is_done(self.bound):
            self._grow_tree(floor)
        if self.bound < np.inf:
            self.bound = self._close_gap(floor, self.bound)

    @property
    def _ceiling(self) -> float:
        return self.best.objective if self.best else np.inf

    def _is_done(self, bound: float) -> bool:
        if self.best is None:
            return False
        allowed = tolerance(self.gaps.aim, self._ceiling)
        return self._ceiling - bound <= allowed + 1e-9 or self.clock.left <= 0

    def _slack(self, floor: Floor) -> float:
        """A choice that adds more than this to the floor is in no better plan."""
        return float(min(self._ceiling - floor.bound + 1e-9, np.finfo(float).max))

    def _drop_hopeless(self, solver: Solver, floor: Floor) -> None:
        runs = self.model.fixed_columns
        solver.set_bounds(runs[floor.by_column[runs] > self._slack(floor)], 0.0, 0.0)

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
            slots = set(rule.broken(values).tolist())
            if slots - self.enforced.get(n, set()):
                # A breach that has moved once would go on moving, a slot for each solve.
                likely = self.model.home.weights.tempting | (n in self.enforced)
                self.enforced[n] = slots | set(np.flatnonzero(likely).tolist())
                new = True
        return new

    def _grow_tree(self, floor: Floor) -> None:
        model = self.model
        tree = Tree(model, self.bound, self.best)
        branches = self.gaps.branches * max(SMALL // len(model.solver.lower), 1)
        with model.trial():
            self._drop_hopeless(model.solver, floor)
            if not tree.grow(self.gaps.aim, branches, self.clock.share(0.5)):
                self.gaps = self.gaps.widened()
                if model.flexible_pools or tree.is_within(PROMISING * self.gaps.aim):
                    tree.grow(self.gaps.aim, MORE_BRANCHES, self.clock.share(0.5))
        self.bound = min(tree.bound, self._ceiling)
        if model.flexible_pools and len(model.solver.lower) > SMALL:
            # Timetables for a large model are slow to solve.
            self.gaps = self.gaps.widened()
        if tree.best is not None and tree.best is not self.best:
            self._keep_times_of(tree.best, floor)

    def _keep_times_of(self, whole: Solution, floor: Floor) -> None:
        """Find the best plan whose flexible runs have the times of a solution's."""
        model = self.model
        values = np.pad(whole.values, (0, len(model.solver.lower) - len(whole.values)))
        self._note_broken(values)
        with model.trial():
            for pool in model.flexible_pools:
                self._apply(settled(pool, _events(pool, values)))
            self._offer(dive(model, Solution(whole.objective, values), self.clock))
            if model.flexible_pools:
                self._close_gap(floor, max(self.bound, whole.objective))

    def _close_gap(self, floor: Floor, bound: float) -> float:
        """Solve integer problems until one breaks no rule. Return the bound that they prove."""
        while not self._is_done(bound):
            mip, timetables = self._integer_problem(floor)
            cutoff = self._ceiling - (tolerance(self.gaps.aim, self._ceiling) if self.best else 0)
            found, proven = mip.solve_mip(self.model.fixed_columns, self.gaps, cutoff, self.clock)
            bound = max(bound, proven)
            if found is None:
                break
            self._offer(self._mended(found, timetables))
            if not self._note_broken(found.values):
                break
        return bound

    def _integer_problem(self, floor: Floor) -> tuple[Solver, dict[Pool, Timetable]]:
        model, mip = self.model, self.model.solver.copy()
        self._drop_hopeless(mip, floor)
        for n, slots in self.enforced.items():
            block = pyo.ConcreteModel()
            model.rules[n].state(block, sorted(slots))
            mip.add(block)
        timetables = {}
        for pool, added in floor.by_event.items():
            at, (earliest, latest) = pool.programme.track.boundary, pool.span[:, :, None]
            possible = (added <= self._slack(floor)) & (earliest <= at) & (at <= latest)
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
