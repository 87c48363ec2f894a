"""Branch and price, best bound first, with plunging. HiGHS needs only a few pivots per node."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..gaps import tolerance
from ..inputs.arrays import Floats
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .branching import Branch, branch_on_integers, branch_on_runs
from .column_generation import solve_relaxation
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

    def __init__(self, master: Master, bound: float, incumbent: Solution | None) -> None:
        self._master, self.incumbent = master, incumbent
        self._open, self._closed_bound = [Node(bound, ())], np.inf

    @property
    def bound(self) -> float:
        return min([self._closed_bound, *(node.bound for node in self._open[:1])])

    def is_within(self, gap: float) -> bool:
        return self.bound >= self._cutoff(gap)

    def explore(self, gap: float, nodes: int, deadline: Deadline) -> bool:
        """Close every node that could beat the incumbent by more than `gap`.

        Return False if that takes too many nodes or too much time.
        """
        while self._open and self._open[0].bound < self._cutoff(gap):
            if nodes <= 0 or deadline.left <= 0:
                return False
            with self._master.trial():
                nodes -= self._plunge(heapq.heappop(self._open), gap, deadline)
        return True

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
            if not branches or deadline.left <= 0:
                self._closed_bound = min(self._closed_bound, bound)
                if branches == [] and found.objective < self._cutoff(0):
                    self.incumbent = found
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
