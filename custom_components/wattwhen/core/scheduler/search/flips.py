"""A local search that switches a flow with a lowest power on or off, one slot at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from ..equations.either_or import SemiContinuous
from ..inputs.arrays import Floats, Ints
from ..solver.deadline import Deadline
from ..solver.highs import Solution
from .column_generation import solve_relaxation
from .master import Master

# The search ends after this many flips in a row have gained nothing.
MOST_FAILURES = 10
# A flip is tried if its reduced cost promises this many kWh at the mean price.
PROMISING_KWH = 0.02


def flipped(
    master: Master,
    rule: SemiContinuous,
    most: Floats,
    goes_on: Callable[[], bool],
    deadline: Deadline,
) -> Solution | None:
    """Keep each flip that lowers the LP's objective, and leave it in the bounds.

    They must already hold the flow to its slots. `most` is each column's upper bound without that.
    """
    solver, tried, failures = master.solver, set[tuple[int, ...]](), 0
    best = solve_relaxation(master, deadline)
    flips = _flips(master, rule, most)
    while best and failures < MOST_FAILURES and goes_on():
        columns = next((each for each in flips if tuple(each) not in tried), None)
        if columns is None:
            break
        tried.add(tuple(columns))
        before, on = master.bounds(), solver.upper[columns] == 0
        solver.set_bounds(columns, rule.least * on, most[columns] * on)
        found = solve_relaxation(master, deadline)
        if found and found.objective < best.objective - 1e-6:
            best, flips, failures = found, _flips(master, rule, most), 0
        else:
            master.restore(before)
            failures += 1
    return best


def _flips(master: Master, rule: SemiContinuous, most: Floats) -> Iterator[Ints]:
    """Return slots to flip, and neighbours to swap, by what the last LP promises for them."""
    columns = rule.columns[rule.exempt :]
    on = master.solver.upper[columns] > 0
    gains = np.where(on, 1, -1) * rule.least * master.solver.reduced_costs()[columns]
    # A slot above its lowest power has no reduced cost, and one outside the windows cannot flip.
    gains[most[columns] < rule.least] = -np.inf
    swaps = np.where(on[1:] != on[:-1], gains[1:] + gains[:-1], -np.inf)
    gains = np.append(gains, swaps)
    order = np.argsort(-gains, kind="stable")
    order = order[gains[order] > PROMISING_KWH * master.inputs.weights.usual]
    return (columns[n % len(columns) :][: 1 + (n >= len(columns))] for n in order)
