"""Rounds of cutting planes at the root, for the either-or rules that the LP breaks."""

from ..solver.deadline import Deadline
from .column_generation import Relaxation, solve_relaxation
from .master import Master

ROUNDS = 4
# No round follows one that raises the bound by less than this many kWh at the mean price.
LEAST_GAIN_KWH = 0.1


def tightened(master: Master, relaxation: Relaxation, deadline: Deadline) -> Relaxation | None:
    """Add cuts, which stay in the model, and solve again. None means that there is no plan."""
    for _ in range(ROUNDS):
        values = relaxation.values
        if not sum(rule.add_cuts(master.solver, master.balance, values) for rule in master.rules):
            break
        if (tighter := solve_relaxation(master, deadline)) is None:
            return None
        gain, relaxation = tighter.bound - relaxation.bound, tighter
        if gain < LEAST_GAIN_KWH * master.inputs.weights.usual:
            break
    return relaxation
