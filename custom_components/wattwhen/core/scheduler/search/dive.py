"""From a fractional solution to a real plan, by settling one thing at a time."""

from collections.abc import Sequence

import numpy as np

from ..columns.pool import PART
from ..equations.either_or import Narrowing
from ..inputs.arrays import Floats
from ..solver.deadline import Clock
from ..solver.highs import Solution
from .branching import Way, split
from .column_generation import relax
from .master import Model


def dive(model: Model, solution: Solution | None, clock: Clock) -> Solution | None:
    """Narrow bounds and solve again until nothing is broken. None means a dead end."""
    with model.trial():
        while solution is not None and (ways := ways_forward(model, solution.values)):
            before = model.bounds()
            for way in ways:
                way.apply(model.solver)
                if solution := relax(model, clock):
                    break
                model.restore(before)
    return solution


def ways_forward(model: Model, values: Floats) -> Sequence[Way]:
    """Return the ways to settle the next open matter, or none if the solution is a plan."""
    columns, shares = model.fixed_columns, values[model.fixed_columns]
    partial = np.flatnonzero((shares > PART) & (shares < 1 - PART))
    if len(partial):
        # Large runs go first, as small ones fit around them more easily.
        kwh = np.concatenate([p.event_kwh[:1].repeat(len(p.columns)) for p in model.fixed_pools])
        chosen = columns[partial[[(shares * kwh)[partial].argmax()]]]
        with_whole_ones = np.append(chosen, columns[shares >= 1 - PART])
        return [Narrowing(with_whole_ones, lower=1), Narrowing(chosen, upper=0)]
    if model.flexible_pools and (ways := split(model, values)):
        return ways
    for rule in model.rules:
        if len(slots := rule.broken(values)):
            # If all the slots cannot be settled at once, one of them can.
            return rule.ways_out(values, slots)[:1] + rule.ways_out(values, slots[:1])
    return []
