"""Branch and price. From one branch to the next, HiGHS needs only a few pivots."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..gaps import tolerance
from ..inputs.arrays import Floats
from ..solver.deadline import Clock
from ..solver.highs import Solution
from .branching import Way, split
from .column_generation import relax
from .master import Model


@dataclass(frozen=True, order=True)
class Branch:
    """The plans that some ways leave, none of which is below `bound`."""

    bound: float
    ways: tuple[Way, ...] = field(compare=False)


class Tree:
    """Looks for the best solution that is a plan, but perhaps for a switch limit."""

    def __init__(self, model: Model, bound: float, best: Solution | None) -> None:
        self._model, self.best = model, best
        self._waiting, self._closed = [Branch(bound, ())], np.inf

    @property
    def bound(self) -> float:
        return min([self._closed, *(branch.bound for branch in self._waiting[:1])])

    def is_within(self, gap: float) -> bool:
        return self.bound >= self._cutoff(gap)

    def grow(self, gap: float, branches: int, clock: Clock) -> bool:
        """Rule out all that could beat the best by more than `gap`. False: too many branches."""
        while self._waiting and self._waiting[0].bound < self._cutoff(gap):
            if branches <= 0 or clock.left <= 0:
                return False
            with self._model.trial():
                branches -= self._follow(heapq.heappop(self._waiting), gap, clock)
        return True

    def _cutoff(self, gap: float) -> float:
        return self.best.objective - tolerance(gap, self.best.objective) if self.best else np.inf

    def _follow(self, branch: Branch, gap: float, clock: Clock) -> int:
        """Take the likelier way to its end, keeping the others for later. Count the branches."""
        model, cutoff, tried = self._model, self._cutoff(gap), 1
        for way in branch.ways:
            way.apply(model.solver)
        while found := relax(model, clock, cutoff=cutoff, within=tolerance(gap / 10, branch.bound)):
            bound = max(found.bound, branch.bound)
            ways = self._fork(found.values) if bound < cutoff else None
            if not ways or clock.left <= 0:
                self._closed = min(self._closed, bound)
                if ways == [] and found.objective < self._cutoff(0):
                    self.best = found
                break
            heapq.heappush(self._waiting, Branch(bound, (*branch.ways, ways[1])))
            branch, tried = Branch(bound, (*branch.ways, ways[0])), tried + 1
            ways[0].apply(model.solver)
        return tried

    def _fork(self, values: Floats) -> Sequence[Way]:
        if ways := split(self._model, values):
            return ways
        for rule in self._model.rules:
            if rule.slot_by_slot and len(slots := rule.broken(values)):
                return rule.ways_out(values, slots[:1])
        return []
