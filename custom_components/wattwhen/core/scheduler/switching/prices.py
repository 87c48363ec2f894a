"""What a device's energy costs in each slot, seen in several ways.

Each way gives another path, and `settle` keeps the one with which the whole home does best.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..inputs.arrays import Flags, Floats, kwh_per_slot
from ..inputs.inputs import Inputs
from ..inputs.peak_room import free_import_in
from .switchable import Switchable

# The shares of a device's power by which the peak is allowed to rise, one path for each.
PEAK_RISES = (0.0, 0.06, 0.12, 0.25, 0.37, 0.5, 0.75, 1.0)
# Being one slot's energy off the guide for a slot weighs this share of that energy's usual cost.
PULL = 0.004


@dataclass(frozen=True)
class Prices:
    """A piecewise linear cost for each slot, in the objective's unit."""

    # One row for each slot: amounts in kWh, and what each costs.
    kwh: Floats
    cost: Floats
    # The slots in which the rest of the home leaves room for the device.
    room: Flags
    # What a kWh tends to cost when it is bought well.
    usual: float
    # kWh in each slot that a path should keep up with, and the weight of a squared kWh of lag.
    guide: Floats | None = None
    pull: float = 0.0

    def of(self, k: int, kwh: Floats) -> Floats:
        return np.asarray(np.interp(kwh, self.kwh[k], self.cost[k]))


def at_duals(device: Switchable, duals: Floats, room: Flags) -> Prices:
    """Price every kWh at the margin. That is exact while the device changes no marginal price."""
    kwh = np.tile([0.0, device.full_kwh], (len(duals), 1))
    return Prices(kwh, kwh * duals[:, None], room, _usual(duals))


def guided(prices: Prices, device: Switchable, relaxed_kwh: Floats, inputs: Inputs) -> Prices:
    """Keep near the relaxation's running total, which decides among slots of one marginal price."""
    scale = inputs.weights.usual
    return replace(prices, guide=relaxed_kwh, pull=PULL * scale / device.full_kwh)


def at_meter(device: Switchable, rest: Floats, room: Flags, inputs: Inputs) -> Prices:
    """Price what the device adds to the bill if all else stays as it is.

    `rest` is what the home needs without it, less the sun.
    """
    problem, weights = inputs.problem, inputs.weights
    most_out = kwh_per_slot(problem, problem.export_limit_kw)
    corners = [np.zeros(len(rest)), -most_out - rest, -rest, np.full(len(rest), np.inf)]
    kwh = np.clip(corners, 0, device.full_kwh)

    def bill(grid: Floats) -> Floats:
        sold = weights.exported * np.maximum(grid, -most_out)
        return np.asarray(np.where(grid > 0, weights.imported * grid, sold))

    grid = rest + kwh
    cost = bill(grid)
    if problem.curtails_freely:
        # At a negative price, it pays to throw away the spare sun, or even all of it.
        for wasted in (-grid, inputs.import_limit - grid):
            cost = np.minimum(cost, bill(grid + np.clip(wasted, 0, inputs.solar)))
    cost -= cost[0].copy()
    fits = device.fits(inputs.import_limit - rest)
    return Prices(kwh.T, cost.T, room & fits, _usual(cost[-1] / device.full_kwh))


def under_peaks(
    prices: Prices, device: Switchable, rest: Floats, imported: Floats, inputs: Inputs
) -> Iterator[Prices]:
    """For each of some peaks, surcharge the slots that a metering period has no room for.

    `imported` has the lowest of those peaks.
    """
    free, surcharge = free_import_in(inputs.months, imported)
    spare = free - np.maximum(rest, 0)
    added = np.maximum(rest + device.full_kwh, 0) - np.maximum(rest, 0)
    # For each slot, the least rise that has room for it and for the better slots of its period.
    needs = np.zeros(len(rest))
    for month in inputs.months:
        for period in (period for group in month.groups for period in group.periods):
            slots = np.fromiter(period.kw_per_kwh, int)
            order = np.argsort(prices.cost[slots, -1], kind="stable")
            if device.rhythm.shortest_run > 1:
                # Its slots have to be neighbours, so they are taken from the cheaper end.
                order = np.arange(len(slots))[:: 1 if order[0] < len(slots) / 2 else -1]
            slots = slots[order]
            rise = (added[slots].cumsum() - spare[slots].sum()) / (device.full_kwh * len(slots))
            needs[slots] = np.maximum(needs[slots], rise)
    tried = set()
    for rise in PEAK_RISES:
        over = needs > rise + 1e-6
        if (count := int(over.sum())) not in tried:
            tried.add(count)
            yield replace(prices, cost=prices.cost + prices.kwh * (surcharge * over)[:, None])


def _usual(per_kwh: Floats) -> float:
    return float(np.sort(per_kwh)[len(per_kwh) // 5])
