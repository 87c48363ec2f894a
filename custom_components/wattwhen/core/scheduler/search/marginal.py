"""What one more kWh would cost in each slot of a plan."""

import numpy as np

from ..equations.either_or import Narrowing
from ..inputs.arrays import Floats
from ..solver.deadline import Clock
from ..solver.highs import Entries, Solution
from .master import Model

# Where nothing is bought or sold, the dual may be anything from what a kWh less saves to what
# a kWh more costs. A probe of a little more load, at a reward above any price, picks the latter.
PROBE_KWH = 1e-5
REWARD = 1e3


def marginal_prices(model: Model, plan: Solution, clock: Clock) -> Floats:
    """Return the duals of the balance (15), with a plan's runs fixed."""
    solver, usual = model.solver, model.home.weights.imported
    balance, count = solver.rows(model.blocks.grid.balance), len(usual)
    entries = Entries(np.arange(count), balance, np.ones(count))
    probes = solver.add_columns(np.zeros(count), np.zeros(count), entries)
    solver.set_costs(probes, np.full(count, -REWARD))
    with model.trial():
        solver.set_bounds(probes, 0.0, PROBE_KWH)
        for pool in model.pools:
            known = pool.columns[pool.columns < len(plan.values)]
            Narrowing(known, lower=plan.values[known].clip(0, 1)).apply(solver)
        prices = -solver.duals()[balance] if solver.solve_lp(clock) else usual
    # Where the limits leave no room for one more kWh, it is taken to be imported all the same.
    return np.where(prices < REWARD / 2, prices, usual)
