"""Branch and price, best bound first, with plunging. HiGHS needs only a few pivots per node."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..gaps import tolerance
from ..inputs.arrays import Floats
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .branching import Branch, branch_on_integers, branch_on_runs
from .column_generation import solve_relaxation
from .effort import Effort
from .master import Master


@dataclass(frozen=True, order=True)
class Node:
    """The branches from the root, and a lower bound on the plans that they leave."""

    bound: float
    branches: tuple[Branch, ...] = field(compare=False)


class Tree:
    """The open nodes and the incumbent.

    Rules without exact branches are ignored here, so the incumbent may still break a switch limit.
    """

    def __init__(
        self, master: Master, effort: Effort, bound: float, incumbent: Solution | None
    ) -> None:
        self._master, self._effort, self.incumbent = master, effort, incumbent
        self._open, self._closed_bound = [Node(bound, ())], np.inf

    @property
    def bound(self) -> float:
        return min([self._closed_bound, *(node.bound for node in self._open[:1])])

    def is_within(self, gap: float) -> bool:
        return self.bound >= self._cutoff(gap)

    def explore(self, gap: float, nodes: int, deadline: Deadline) -> bool:
        """Close every node that could beat the incumbent by more than `gap`.

        Return False if that takes too many nodes, or too much work or time.
        """
        while self._open and self._open[0].bound < self._cutoff(gap):
            if nodes <= 0 or self._has_to_end(deadline):
                return False
            with self._master.trial():
                nodes -= self._plunge(heapq.heappop(self._open), gap, deadline)
        return True

    def _has_to_end(self, deadline: Deadline, bound: float = np.inf) -> bool:
        gap = self._cutoff(0) - min(self.bound, bound)
        return deadline.left <= 0 or self._effort.is_spent(gap)

    def _cutoff(self, gap: float) -> float:
        if self.incumbent is None:
            return np.inf
        return self.incumbent.objective - tolerance(gap, self.incumbent.objective)

    def _plunge(self, node: Node, gap: float, deadline: Deadline) -> int:
        """Follow the likelier branch down to a leaf, leaving the others open. Count the nodes."""
        master, cutoff, solved = self._master, self._cutoff(gap), 1
        for branch in node.branches:
            branch.apply(master.solver)
        while found := solve_relaxation(
            master, deadline, cutoff=cutoff, within=tolerance(gap / 10, node.bound)
        ):
            bound = max(found.bound, node.bound)
            branches = self._branch(found.values) if bound < cutoff else None
            if not branches or self._has_to_end(deadline, node.bound):
                self._closed_bound = min(self._closed_bound, bound)
                plan = self._plan_at(found) if branches == [] else None
                if plan and plan.objective < self._cutoff(0):
                    self.incumbent = plan
                break
            heapq.heappush(self._open, Node(bound, (*node.branches, branches[1])))
            node, solved = Node(bound, (*node.branches, branches[0])), solved + 1
            branches[0].apply(master.solver)
        return solved

    def _branch(self, values: Floats) -> Sequence[Branch]:
        if whole := branch_on_integers(self._master, values):
            return whole
        if branches := branch_on_runs(self._master, values):
            return branches
        for rule in self._master.rules:
            if rule.exact_branches and len(slots := rule.violated(values)):
                return rule.branches(values, slots[:1])
        return []

    def _plan_at(self, leaf: Solution) -> Solution | None:
        return leaf


class RoundingTree(Tree):
    """Branches on integers and, if asked, on runs. A heuristic settles the rest at each leaf."""

    def __init__(
        self,
        master: Master,
        effort: Effort,
        bound: float,
        incumbent: Solution,
        heuristic: Callable[[Solution], Solution | None],
        *,
        on_runs: bool,
    ) -> None:
        super().__init__(master, effort, bound, incumbent)
        self._heuristic, self._on_runs = heuristic, on_runs
        self._decided = np.append(master.solver.integers, master.fixed_columns if on_runs else [])
        self._tried = incumbent.values[self._decided.astype(int)]

    def _branch(self, values: Floats) -> Sequence[Branch]:
        whole = branch_on_integers(self._master, values)
        return whole if whole or not self._on_runs else branch_on_runs(self._master, values)

    def _plan_at(self, leaf: Solution) -> Solution | None:
        is_new = (np.abs(leaf.values[self._decided.astype(int)] - self._tried) > 0.5).any()
        return self._heuristic(leaf) if is_new else None
