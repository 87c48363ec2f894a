"""What one more kWh would cost in each slot of a plan."""

import numpy as np

from ..equations.either_or import BoundChange
from ..inputs.arrays import Floats
from ..solver.deadline import Deadline
from ..solver.highs import Entries, Solution
from .master import Master

# Where nothing is bought or sold the LP is degenerate: the dual may be anything from what a kWh
# less saves to what a kWh more costs. A tiny extra load, rewarded above any price so that the
# solver takes it on, picks the latter.
PROBE_KWH = 1e-5
REWARD = 1e3


def marginal_prices(master: Master, plan: Solution, deadline: Deadline) -> Floats:
    """Return the duals of the balance (15), with a plan's runs and integers fixed."""
    solver, usual = master.solver, master.inputs.weights.imported
    balance, count = master.shared.balance, len(usual)
    entries = Entries(np.arange(count), balance, np.ones(count))
    probes = solver.add_columns(np.zeros(count), np.zeros(count), entries)
    solver.set_costs(probes, np.full(count, -REWARD))
    with master.trial():
        solver.set_bounds(probes, 0.0, PROBE_KWH)
        whole = plan.values[solver.integers].round()
        solver.set_bounds(solver.integers, whole, whole)
        for pool in master.pools:
            known = pool.columns[pool.columns < len(plan.values)]
            BoundChange(known, lower=plan.values[known].clip(0, 1)).apply(solver)
        prices = -solver.duals()[balance] if solver.solve_lp(deadline) else usual
    # Where the limits leave no room for one more kWh, it is taken to be imported all the same.
    return np.where(prices < REWARD / 2, prices, usual)
