"""From a fractional solution to a real plan, by settling one thing at a time."""

import numpy as np

from .arrays import Floats
from .clock import Clock
from .highs import Solution
from .model import Model
from .rules import Narrowing

WHOLE = 1 - 1e-7


def dive(model: Model, solution: Solution | None, clock: Clock) -> Solution | None:
    """Narrow bounds and solve again until nothing is broken. None means a dead end."""
    solver = model.solver
    with solver.trial():
        while solution is not None and (ways := ways_forward(model, solution.values)):
            solution = None
            for way in ways:
                lower, upper = solver.lower[way.columns], solver.upper[way.columns]
                way.apply(solver)
                if solution := solver.solve_lp(clock):
                    break
                solver.set_bounds(way.columns, lower, upper)
    return solution


def ways_forward(model: Model, values: Floats) -> list[Narrowing]:
    """Return the ways to settle the next open matter, or none if the solution is a plan."""
    columns = np.concatenate([np.empty(0, int), *(pool.columns for pool in model.pools)])
    shares = values[columns]
    split = np.flatnonzero((shares > 1 - WHOLE) & (shares < WHOLE))
    if len(split):
        likeliest = columns[split[[shares[split].argmax()]]]
        return [Narrowing(likeliest, lower=1), Narrowing(likeliest, upper=0)]
    for rule in model.rules:
        if len(slots := rule.broken(values)):
            # If all the slots cannot be settled at once, one of them can.
            return rule.ways_out(values, slots)[:1] + rule.ways_out(values, slots[:1])
    return []
