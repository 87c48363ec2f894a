"""What one solve leaves for the next of the same home, which is usually a slot later."""

from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from ..inputs.arrays import Floats
from ..inputs.inputs import Inputs
from ..solver.highs import Basis, Solution
from ..solver.layout import UNKNOWN, Layout, matched
from .master import Hint, Master, Premium

# A plan is searched for in full at least this often, and whenever the devices have changed, or the
# prices or the forecast of sun and load by more than this many kWh's worth in all.
FRESH_FOR, SAME_KWH = timedelta(hours=1), 1.0
# The share by which the objective's unit may change before what was measured in it is dropped.
SAME_SCALE = 0.02


@dataclass(frozen=True)
class _Solved:
    inputs: Inputs
    columns: Layout
    rows: Layout
    basis: Basis
    values: Floats
    marginal: Floats | None
    # Of the latest full search: how long ago it was, and how far it ended above its bounds.
    age: timedelta
    slack: dict[str, float]


class WarmStart:
    """Pass the same one to `solve` each time that a home is planned, one solve at a time."""

    def __init__(self) -> None:
        self._last: _Solved | None = None

    def recall(self, master: Master) -> None:
        """Give a new model the last one's basis, and its plan as a hint."""
        last, slots = self._last, master.inputs.problem.slots
        if last is None or master.flexible_pools:
            return
        before = last.inputs.problem.slots
        passed = before.at(slots.start)
        if before.minutes != slots.minutes or not 0 <= passed < before.count:
            return
        solver, (columns, rows) = master.solver, master.layout
        was = matched(columns, last.columns, passed, len(solver.lower))
        solver.start_from(last.basis, was, matched(rows, last.rows, passed, solver.row_count))
        values = np.where(was == UNKNOWN, 0.0, last.values[was])
        for pool in master.pools:
            # The last start may have been matched more than once.
            values[pool.columns[values[pool.columns].cumsum() > 1.5]] = 0.0
        master.hint = Hint(values)
        age = last.age + (slots.start - before.start)
        if age < FRESH_FOR and passed and _is_alike(last, master, passed):
            later = np.minimum(np.arange(slots.count) + passed, before.count - 1)
            marginal = None if last.marginal is None else last.marginal[later]
            master.hint = Hint(values, marginal, last.slack, age)

    def keep(self, master: Master, best: Solution, premium: Premium) -> None:
        """Remember a solve that has ended with a plan."""
        assert master.root_basis is not None
        hint = master.hint
        age, slack = (hint.age, hint.slack) if hint and hint.slack else (timedelta(), master.slack)
        solved = *master.layout, master.root_basis, best.values, premium.marginal
        self._last = _Solved(master.inputs, *solved, age, slack)


def _is_alike(last: _Solved, master: Master, passed: int) -> bool:
    before, now = last.inputs, master.inputs
    count = min(len(before.solar) - passed, len(now.solar))

    def change(old: Floats, new: Floats) -> float:
        return float(np.abs(old[passed : passed + count] - new[:count]).sum())

    # The weights are scaled by the dearest slot, which may have passed.
    old, new = before.weights, now.weights
    scale = new.money / old.money if old.money else 1.0
    repriced = change(scale * old.imported, new.imported) + change(
        scale * old.exported, new.exported
    )
    return (
        last.columns.keys() == master.layout[0].keys()
        and abs(scale - 1) < SAME_SCALE
        and repriced <= SAME_KWH * new.usual
        and change(before.surplus, now.surplus) <= SAME_KWH
    )
