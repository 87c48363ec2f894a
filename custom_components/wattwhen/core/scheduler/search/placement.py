"""Runs placed by what they truly add at the meter, where the LP's picture of it is too rosy.

At a negative import price, three machines together may get past the sun, where none does alone.
"""

import numpy as np

from ..equations.slot_costs import Margins, SlotCosts
from ..inputs.arrays import Floats, Ints
from .master import Master

# A slot's cost is tabulated for this many loads.
LOADS = 33
# Placements are followed from this many starts of the largest run, at most.
BEAM = 40


def best_runs(master: Master, margins: Margins, stiffness: float) -> Ints:
    """Return a column for each fixed programme that has one. They may break an order or a limit."""
    balance, count = master.balance, len(master.inputs.solar)
    step = max(float(balance.most_by_runs.max()), 1e-6) / (LOADS - 1)
    now = balance.by_runs(balance.table(margins.values))
    table = SlotCosts(margins, (), stiffness).of(step * np.arange(LOADS) - now[:, None])

    def cost(slots: Ints, kwh: Floats) -> Floats:
        below = np.minimum((kwh / step).astype(int), LOADS - 2)
        low, high = table[slots, below], table[slots, below + 1]
        return np.asarray((low + (high - low) * (kwh / step - below)).sum(axis=-1))

    load, total, chosen = np.zeros((1, count)), np.zeros(1), np.empty((1, 0), int)
    for pool in sorted(master.fixed_pools, key=lambda pool: -pool.event_kwh[0]):
        if not len(usable := np.flatnonzero(pool.runs.miss == 0)):
            continue
        runs, columns = pool.runs[usable], pool.columns[usable]
        slots = runs.slots(count)
        before = load[:, slots]
        added = cost(slots, before + runs.energy) - cost(slots, before) + margins.costs[columns]
        # The first run fans out. Each of its placements is then completed greedily.
        starts = added.argmin(axis=1) if chosen.size else added[0].argsort(kind="stable")[:BEAM]
        states = np.arange(len(starts)) % len(total)
        load, total = load[states], total[states] + added[states, starts]
        load[np.arange(len(starts))[:, None], slots[starts]] += runs.energy[starts]
        chosen = np.column_stack([chosen[states], columns[starts]])
    return np.asarray(chosen[total.argmin()])
