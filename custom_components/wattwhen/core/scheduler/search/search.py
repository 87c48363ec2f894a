"""The search for the best plan under the master problem's present objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyomo.core as pyo

from ..columns.compact_mip import CompactProgramme
from ..columns.pool import Pool
from ..gaps import WISH, tolerance
from ..inputs.arrays import Floats, Ints
from ..solver.garbage import collection_postponed
from ..solver.handover import Handover
from ..solver.highs import Solution, Solver
from .branch_and_price import Tree
from .branching import Branch, fix_events
from .column_generation import Relaxation, solve_relaxation
from .cutting import tightened
from .dive import dive, next_branches
from .effort import Effort
from .improvement import Improvement
from .progress import Progress

# How many more nodes the tree gets, to reach the gap that is enough.
MORE_NODES = 400
# A model with fewer columns than this is cheap to branch on, and gets more nodes.
SMALL = 1000
# A tree whose gap is this many times too wide is left to HiGHS, which also has cutting planes.
PROMISING = 2.0


@dataclass(frozen=True)
class Root:
    """The root relaxation's bound and reduced costs, for reduced-cost fixing."""

    bound: float
    by_column: Floats
    # For each flexible programme, the least reduced cost of a run with an event at a position.
    by_event: dict[Pool, Floats]


@dataclass
class Search(Progress):
    """One search, from the root relaxation to the last MIP."""

    # For each rule, by its number, the slots in which it needs binaries.
    enforced: dict[int, set[int]] = field(default_factory=dict)

    def run(self) -> None:
        """Relax, round, branch and solve as a MIP, each only if those before it leave a gap."""
        master = self.master
        if (relaxation := self._relax()) is None:
            return
        self.bound, root = relaxation.bound, self._root(relaxation.bound)
        improvement = Improvement(self)
        if master.flexible_pools:
            self.offer(dive(master, relaxation, self.deadline))
        elif improvement.resume(relaxation):
            return
        else:
            improvement.begin(relaxation)
        first_bound = self.bound
        if not self.effort.is_tiny and self.gaps is not WISH:
            improvement.go_on()
        is_to_prove = self.effort.is_endless or self.incumbent is None
        # Only the MIP can mend what the tree finds under a switch limit.
        is_exact = all(master.rules[n].exact_branches for n in self.enforced)
        if self.goes_on() and (is_to_prove or is_exact):
            self._branch_and_price(root)
        if self.bound < np.inf and (self.effort.is_endless or self.incumbent is None):
            self.bound = self._solve_mips(root, self.bound)
        master.slack["search"] = self.upper_bound - first_bound

    def _relax(self) -> Relaxation | None:
        master = self.master
        if (relaxation := solve_relaxation(master, self.deadline)) is None:
            return None
        master.root_basis = master.solver.basis()
        self.effort = Effort(master, np.inf if master.flexible_pools else self.gaps.patience)
        self._enforce_violated(relaxation.values)
        return relaxation if master.flexible_pools else tightened(master, relaxation, self.deadline)

    def _root(self, bound: float) -> Root:
        solver, by_event = self.master.solver, {}
        for pool in self.master.flexible_pools:
            by_event[pool] = pool.shortest_paths(pool.reduced_costs(solver.duals())).through()
        return Root(bound, solver.reduced_costs(), by_event)

    def _most_reduced_cost(self, root: Root) -> float:
        """A run with a higher reduced cost than this is in no plan that beats the incumbent."""
        return float(min(self.upper_bound - root.bound + 1e-9, np.finfo(float).max))

    def _fix_by_reduced_cost(self, solver: Solver, root: Root) -> None:
        runs = self.master.fixed_columns
        solver.set_bounds(runs[root.by_column[runs] > self._most_reduced_cost(root)], 0.0, 0.0)

    def _enforce_violated(self, values: Floats) -> bool:
        """Note where a solution breaks rules, and tell whether any of that is new."""
        new = False
        for n, rule in enumerate(self.master.rules):
            slots = set(rule.violated(values).tolist())
            if slots - self.enforced.get(n, set()):
                # Forbidding a violation in one slot often just moves it to the next. So a rule
                # that is broken a second time is enforced in every slot.
                likely = self.master.inputs.weights.waste_pays | (n in self.enforced)
                self.enforced[n] = slots | set(np.flatnonzero(likely).tolist())
                new = True
        return new

    def _branch_and_price(self, root: Root) -> None:
        master = self.master
        tree = Tree(master, self.effort, self.bound, self.incumbent)
        nodes = self.gaps.branches * max(SMALL // len(master.solver.lower), 1)
        with master.trial():
            self._fix_by_reduced_cost(master.solver, root)
            if not tree.explore(self.gaps.aim, nodes, self.deadline.share(0.5)):
                self.gaps = self.gaps.widened()
                if master.flexible_pools or tree.is_within(PROMISING * self.gaps.aim):
                    tree.explore(self.gaps.aim, MORE_NODES, self.deadline.share(0.5))
        self.bound = min(tree.bound, self.upper_bound)
        if master.flexible_pools and len(master.solver.lower) > SMALL:
            # The compact MIP of a large model is slow to solve.
            self.gaps = self.gaps.widened()
        if tree.incumbent is not None and tree.incumbent is not self.incumbent:
            self._complete(tree.incumbent, root)

    def _complete(self, found: Solution, root: Root) -> None:
        """Find the best plan that keeps the times of the flexible runs in the tree's solution."""
        master = self.master
        values = np.pad(found.values, (0, len(master.solver.lower) - len(found.values)))
        self._enforce_violated(values)
        with master.trial():
            for pool in master.flexible_pools:
                self._apply(fix_events(pool, _events(pool, values)))
            self.offer(dive(master, Solution(found.objective, values), self.deadline))
            if master.flexible_pools:
                self._solve_mips(root, max(self.bound, found.objective))

    def _solve_mips(self, root: Root, bound: float) -> float:
        """Solve MIPs, adding violated rules until none is left. Return the bound proven."""
        while not self.is_done(bound):
            with collection_postponed():
                mip, programmes = self._build_mip(root)
            cutoff = self.upper_bound
            if self.incumbent:
                cutoff -= tolerance(self.gaps.aim, cutoff)
            runs = self.master.fixed_columns
            found, proven = mip.solve_mip(runs, self.gaps, cutoff, self.deadline)
            bound = max(bound, proven)
            if found is None:
                break
            self.offer(self._repair(found, programmes))
            if not self._enforce_violated(found.values):
                break
        return bound

    def _build_mip(self, root: Root) -> tuple[Solver, dict[Pool, CompactProgramme]]:
        mip = self.master.solver.copy()
        handover = Handover(mip)
        self._fix_by_reduced_cost(mip, root)
        for n, slots in self.enforced.items():
            block = pyo.ConcreteModel()
            self.master.rules[n].state(block, handover, sorted(slots))
            handover.add(block)
        programmes = {}
        for pool, reduced in root.by_event.items():
            at, (earliest, latest) = pool.graph.track.boundary, pool.span[:, :, None]
            possible = (reduced <= self._most_reduced_cost(root)) & (earliest <= at)
            possible &= at <= latest
            # If one event has no position left, then no run has.
            possible &= possible.any(axis=1).all()
            programmes[pool] = CompactProgramme(handover, pool, possible)
        return mip, programmes

    def _repair(self, found: Solution, programmes: dict[Pool, CompactProgramme]) -> Solution | None:
        """Return a plan that keeps a MIP solution's choices and breaks no rule."""
        master, values = self.master, found.values
        if not programmes and not next_branches(master, values):
            return Solution(found.objective, values[: len(master.solver.lower)])
        with master.trial():
            for pool in master.pools:
                events = programmes[pool].events(values) if pool.flexible else _events(pool, values)
                self._apply(fix_events(pool, events))
            for n, slots in self.enforced.items():
                self._apply([master.rules[n].fixed_as_in(values, np.array(sorted(slots)))])
            return dive(master, solve_relaxation(master, self.deadline), self.deadline)

    def _apply(self, branches: Iterable[Branch]) -> None:
        for branch in branches:
            branch.apply(self.master.solver)


def _events(pool: Pool, values: Floats) -> Ints | None:
    return next(iter(pool.picked(values).events), None)
