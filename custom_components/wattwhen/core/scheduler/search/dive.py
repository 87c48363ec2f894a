"""A diving heuristic: from a fractional solution to a plan, one decision at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from ..columns.pool import LEAST_SHARE
from ..equations.either_or import BoundChange
from ..inputs.arrays import Floats
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .branching import Branch, branch_on_integers, branch_on_runs
from .column_generation import solve_relaxation
from .master import Master


def dive(master: Master, solution: Solution | None, deadline: Deadline) -> Solution | None:
    """Return a plan near a solution, and leave the bounds as they were. None: a dead end."""
    with master.trial():
        return take_branches(master, solution, next_branches, deadline)


def take_branches(
    master: Master,
    solution: Solution | None,
    choose: Callable[[Master, Floats], Sequence[Branch]],
    deadline: Deadline,
) -> Solution | None:
    """Take the first feasible branch and solve again, until `choose` offers no more."""
    while solution is not None and (branches := choose(master, solution.values)):
        before = master.bounds()
        for branch in branches:
            branch.apply(master.solver)
            if solution := solve_relaxation(master, deadline):
                break
            master.restore(before)
    return solution


def next_branches(master: Master, values: Floats) -> Sequence[Branch]:
    """Return the branches to try for the next decision, or none if the solution is a plan."""
    if branches := next_run(master, values):
        return branches
    for rule in master.rules:
        if len(slots := rule.violated(values)):
            # Try to settle all the slots at once, and otherwise only the first of them.
            return rule.branches(values, slots)[:1] + rule.branches(values, slots[:1])
    return []


def next_run(master: Master, values: Floats) -> Sequence[Branch]:
    """Return the branches for the next decision on integers and runs, if one is left."""
    if whole := branch_on_integers(master, values):
        return whole
    columns, shares = master.fixed_columns, values[master.fixed_columns]
    fractional = np.flatnonzero((shares > LEAST_SHARE) & (shares < 1 - LEAST_SHARE))
    if len(fractional):
        # Large runs go first, as small ones fit around them more easily.
        kwh = np.concatenate([p.event_kwh[:1].repeat(len(p.columns)) for p in master.fixed_pools])
        chosen = columns[fractional[[(shares * kwh)[fractional].argmax()]]]
        with_whole_ones = np.append(chosen, columns[shares >= 1 - LEAST_SHARE])
        return [BoundChange(with_whole_ones, lower=1), BoundChange(chosen, upper=0)]
    return branch_on_runs(master, values) if master.flexible_pools else []
