"""The linear program over all possible runs, of which the solver is shown only those that help."""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Floats
from ..solver.deadline import Clock
from ..solver.highs import Solution
from .master import Model

# A run that would gain less than this is not worth a column.
WORTHWHILE = 2e-6
RUNS_PER_ROUND = 5


@dataclass(frozen=True)
class Relaxed(Solution):
    """A solution in which runs may be picked in part, and a bound that no plan is below."""

    bound: float


def relax(
    model: Model, clock: Clock, *, cutoff: float = np.inf, within: float = 0.0
) -> Relaxed | None:
    """Solve until the bound is `within` the objective or reaches `cutoff`. None: no solution."""
    solver = model.solver
    if (solver.lower > solver.upper).any():
        return None
    while True:
        solution = solver.solve_lp(clock)
        if solution is None:
            if not model.flexible_pools:
                return None
            # The proof that the known runs allow no solution may not hold for other runs.
            if not _add_runs(model, solver.proof_of_none(), RUNS_PER_ROUND, costed=False)[0]:
                return None
            continue
        if not model.flexible_pools:
            return Relaxed(solution.objective, solution.values, solution.objective)
        # Once time is up, the runs that are known have to do.
        most = RUNS_PER_ROUND if clock.left > 0 else 0
        added, gain = _add_runs(model, solver.duals(), most, costed=True)
        bound = solution.objective - gain
        if not added or gain <= within or bound >= cutoff:
            values = np.pad(solution.values, (0, added))
            return Relaxed(solution.objective, values, bound)


def _add_runs(model: Model, duals: Floats, most: int, *, costed: bool) -> tuple[int, float]:
    """Add each pool's `most` best runs. Return how many, and the most that runs could gain."""
    added, gain = 0, 0.0
    for pool in model.flexible_pools:
        paths = pool.paths(pool.reduced(duals, costed=costed))
        gain -= float(paths.costs.min(initial=0.0))
        best = np.argsort(paths.costs, kind="stable")[:most]
        if len(best := best[paths.costs[best] < -WORTHWHILE]):
            added += len(pool.add(model.solver, paths.runs(best)))
    return added, gain
