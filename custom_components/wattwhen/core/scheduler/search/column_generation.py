"""The linear relaxation over all possible runs, of which the solver sees only those that help."""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Floats
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .master import Master

# A run gets a column if its reduced cost is below minus this.
WORTHWHILE = 2e-6
RUNS_PER_ROUND = 5


@dataclass(frozen=True)
class Relaxation(Solution):
    """A solution in which runs may be picked in part, and the Lagrangian bound on all plans."""

    bound: float


def solve_relaxation(
    master: Master, deadline: Deadline, *, cutoff: float = np.inf, within: float = 0.0
) -> Relaxation | None:
    """Add columns until the bound is `within` the objective, or reaches `cutoff`.

    None means that the relaxation is infeasible.
    """
    solver = master.solver
    if (solver.lower > solver.upper).any():
        return None
    while True:
        solution = solver.solve_lp(deadline)
        if solution is None:
            if not master.flexible_pools:
                return None
            # Farkas pricing: runs that are not known yet may still make the LP feasible.
            if not _price(master, solver.farkas_ray(), RUNS_PER_ROUND, with_costs=False)[0]:
                return None
            continue
        if not master.flexible_pools:
            return Relaxation(solution.objective, solution.values, solution.objective)
        # Once time is up, the runs that are known have to do.
        most = RUNS_PER_ROUND if deadline.left > 0 else 0
        added, gain = _price(master, solver.duals(), most, with_costs=True)
        bound = solution.objective - gain
        if not added or gain <= within or bound >= cutoff:
            values = np.pad(solution.values, (0, added))
            return Relaxation(solution.objective, values, bound)


def _price(master: Master, duals: Floats, most: int, *, with_costs: bool) -> tuple[int, float]:
    """Add each pool's `most` best runs. Return how many, and the most that new runs could gain."""
    added, gain = 0, 0.0
    for pool in master.flexible_pools:
        paths = pool.shortest_paths(pool.reduced_costs(duals, with_costs=with_costs))
        gain -= float(paths.costs.min(initial=0.0))
        best = np.argsort(paths.costs, kind="stable")[:most]
        if len(best := best[paths.costs[best] < -WORTHWHILE]):
            added += len(pool.add(master.solver, paths.runs(best)))
    return added, gain
