"""Cutting planes for two flows that never run at once, of which one takes and the other gives.

The LP may run both, as if each had the slot for a part of the time. To import x kWh in its part,
the home needs somewhere to put them, and each consumer has only that part of its full power:

    x ≤ share · (Σ of some consumers' limits − surplus) + Σ of the other consumers' kWh

That gives the least share that the import needs, and the same goes for any flow. In a plan, the
share of a flow that runs is at most 1, and that of one at rest at most 0. So the cut is

    share of the one + share of the other ≤ 1

These are flow cover inequalities. They describe the convex hull of a single slot.
"""

from collections.abc import Sequence

import numpy as np

from ..inputs.arrays import Floats, Ints
from ..solver.highs import Solver
from .balance import ABSENT, Balance

# A cut is added if the LP breaks it by this share of a slot, or this many kWh.
WORTHWHILE = 0.02
# A limit below this many kWh would make a cut's coefficients too large to trust.
SMALLEST_LIMIT = 1e-2


def add_flow_covers(
    solver: Solver, balance: Balance, pair: Sequence[int], slots: Ints, values: Floats
) -> int:
    """Add the deepest cut for a pair of flows in each of some slots. Return how many there were."""
    kwh = balance.table(values)
    # The appliances' runs count as one more consumer, in the last row.
    kwh = np.vstack([kwh, balance.by_runs(kwh)])[:, slots]
    most = np.vstack([balance.table(solver.upper), balance.most_by_runs])[:, slots]
    shares = np.sum([_least_share(balance, flow, slots, kwh, most) for flow in pair], axis=0)
    # The runs have no column of their own, so the balance stands in for them.
    coefficients = shares[:-1] - balance.sign * shares[-1]
    limits = 1 - shares[-1] * balance.surplus[slots]
    return _add_violated(solver, balance, slots, coefficients, limits, values)


def add_lowest_power_cuts(
    solver: Solver, balance: Balance, flow: int, least: float, slots: Ints, values: Floats
) -> int:
    """Keep a flow that is either zero or `least` kWh or more from living on too small a surplus.

    kwh[k] · (1 − surplus[k] / least) ≤ imported[k] + Σ supplied[k]   (kWh)
    """
    slots = slots[(balance.surplus[slots] > 0) & (balance.surplus[slots] < least)]
    coefficients = np.minimum(balance.sign, 0).repeat(len(slots), axis=1)
    coefficients[flow] = 1 - balance.surplus[slots] / least
    return _add_violated(solver, balance, slots, coefficients, np.zeros(len(slots)), values)


def _add_violated(
    solver: Solver, balance: Balance, slots: Ints, by_flow: Floats, limits: Floats, values: Floats
) -> int:
    deep = (by_flow * balance.table(values)[:, slots]).sum(axis=0) > limits + WORTHWHILE
    columns, coefficients = balance.columns[:, slots[deep]].T, by_flow[:, deep].T
    used = (columns != ABSENT) & (np.abs(coefficients) > 1e-12)
    starts, lower = used.sum(axis=1).cumsum() - used.sum(axis=1), np.full(len(used), -np.inf)
    solver.add_rows(lower, limits[deep], starts, columns[used], coefficients[used])
    return len(used)


def _least_share(balance: Balance, flow: int, slots: Ints, kwh: Floats, most: Floats) -> Floats:
    """Return each flow's coefficient in the highest lower bound on one flow's share of a slot."""
    sign = np.append(balance.sign, 1.0)
    apart = np.vstack([balance.apart[flow][:, slots], np.zeros(len(slots), bool)])
    opposite = (sign != sign[flow])[:, None] & ~apart
    own = (np.arange(len(sign)) == flow)[:, None]
    # The flows that are nearest their limits count by those limits, and the rest by their kWh.
    load = np.where(opposite & (most < np.inf), kwh / np.maximum(most, 1e-9), -1.0)
    thresholds = np.vstack([load.clip(0), np.full(len(slots), np.inf)])
    by_limit = load >= thresholds[:, None]
    limit = sign[flow] * balance.surplus[slots] + np.where(by_limit, most, 0.0).sum(axis=1)
    scale = np.where(limit >= SMALLEST_LIMIT, 1 / np.maximum(limit, SMALLEST_LIMIT), 0.0)
    options = (1.0 * own - (opposite & ~by_limit)) * scale[:, None]
    # The flow's own limit gives a bound too.
    options = np.vstack([options, [own / np.maximum(most[flow], SMALLEST_LIMIT)]])
    best = (options * kwh).sum(axis=1).argmax(axis=0)
    return np.asarray(options[best, :, np.arange(len(slots))].T)
