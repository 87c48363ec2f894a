"""Branch and price: the best whole runs, with the either-or rules left aside."""

import heapq
from dataclasses import dataclass, field

import numpy as np

from .clock import Clock
from .model import Model
from .relaxation import Relaxed, relax
from .splits import Way, split


@dataclass(frozen=True, order=True)
class Branch:
    """The plans that some ways leave, none of which is below `bound`."""

    bound: float
    ways: tuple[Way, ...] = field(compare=False)


def best_runs(
    model: Model, bound: float, tolerance: float, clock: Clock
) -> tuple[Relaxed | None, float]:
    """Return the best solution with whole runs that is found, and a bound on all."""
    best, cutoff, closed = None, np.inf, np.inf
    waiting = [Branch(bound, ())]
    while waiting and waiting[0].bound < cutoff and (best is None or clock.left > 0):
        branch = heapq.heappop(waiting)
        with model.trial():
            for way in branch.ways:
                way.apply(model.solver)
            # Follow the likelier way to its end, and keep the other for later.
            while found := relax(model, clock, cutoff=cutoff, within=tolerance / 10):
                bound = max(found.bound, branch.bound)
                ways = split(model, found.values)
                if not ways and (best is None or found.objective < best.objective):
                    best, cutoff = found, found.objective - tolerance
                if not ways or bound >= cutoff:
                    closed = min(closed, bound)
                    break
                heapq.heappush(waiting, Branch(bound, (*branch.ways, ways[1])))
                branch = Branch(bound, (*branch.ways, ways[0]))
                ways[0].apply(model.solver)
    return best, min([closed, *(branch.bound for branch in waiting)])
