"""The objective that a plan reports: what is paid, without the terms that only steer."""

import numpy as np

from ..equations.peak import peak_cost
from ..equations.robustness import budget_premium, deviations
from ..inputs.arrays import Floats
from ..search.master import Master, Premium
from ..solver.highs import Solution

# The share by which two sums of the same costs may differ through rounding.
ROUNDING = 1e-5


def objective_of(
    master: Master, best: Solution, premium: Premium, imported: Floats, exported: Floats
) -> tuple[float, float | None]:
    """Return the objective, and z if the method is `budget`."""
    inputs, weights, values = master.inputs, master.inputs.weights, best.values
    picked = [(pool.costs, pool.picked(values)) for pool in master.pools]
    if premium.gamma is None:
        risk, z = float(sum(costs.of_energy(run).sum() for costs, run in picked)), None
    else:
        risk, z = budget_premium(exposure_of(master, best), premium.gamma)
    # A solution that was cut short may pay for a higher peak than it has, so the flows decide.
    money = sum(cost.at(values) for cost in master.costs[:-1]) + peak_cost(inputs, imported)
    energy = weights.imported @ imported - weights.exported @ exported
    objective = float(energy + weights.money * money + risk)

    steering = sum(each.at(values) for each in master.steering)
    steering += sum((costs.start[run.start] + costs.end[run.end]).sum() for costs, run in picked)
    modelled = float(best.objective - steering)
    # If the model saw less than the true cost, it left a cost out and chose the wrong plan.
    # Reporting its own figure lets the check find that out.
    overlooked = objective - modelled > ROUNDING * max(abs(objective), 1)
    return modelled if overlooked else objective, z


def exposure_of(master: Master, solution: Solution) -> Floats:
    """Return Σ d[k] · energy[k] in each slot k (25), over the runs that a solution picks."""
    slots, weights = master.inputs.problem.slots, master.inputs.weights.imported
    exposure = np.zeros(slots.count)
    for pool in master.pools:
        energy = pool.picked(solution.values).total_kwh(slots.count)
        exposure += deviations(weights, pool.appliance, slots) * energy
    return exposure
