"""What one device's flow costs in each slot, when the meter and the other devices adapt to it.

The meter is exact: it imports, exports or stands still. Each other flow may move within its
bounds, at what the last LP says that a kWh of it is worth. They move in merit order.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import IDLE, Flags, Floats
from .balance import CURTAILED, EXPORTED, IMPORTED, Balance

# What a kWh that finds no way to balance weighs, as a multiple of the dearest price.
IMBALANCE = 100.0


@dataclass(frozen=True)
class Margins:
    """An LP's solution, with the bounds and costs of each of the solver's columns."""

    balance: Balance
    values: Floats
    lower: Floats
    upper: Floats
    costs: Floats
    # For each flow and slot: its cost, with the duals of all rows that tie it to other slots.
    prices: Floats


class SlotCosts:
    """The cost of any net flow of one device. Positive flows take energy from the wiring."""

    def __init__(self, margins: Margins, own: Sequence[int], stiffness: float) -> None:
        """`stiffness` is what it costs, beside its price, to move a kWh of another device."""
        self._balance = balance = margins.balance
        others = [n for n in range(CURTAILED, len(balance.sign)) if n not in own]
        self._modes = [
            _MeterMode(margins, side, own, others, stiffness) for side in (None, IMPORTED, EXPORTED)
        ]

    def corners(self) -> Floats:
        """Return, for each slot, the net flows at which the cost may change its slope."""
        return np.hstack([mode.corners() for mode in self._modes[1:]])

    def of(self, net: Floats) -> Floats:
        """Return the cost of some net flows, given with a row for each slot."""
        return np.asarray(np.min([mode.settle(net)[0] for mode in self._modes], axis=0))

    def meter(self, net: Floats) -> Floats:
        """Return what is imported, or if negative exported, with one net flow in each slot."""
        costs, grid = np.array([mode.settle(net[:, None]) for mode in self._modes]).swapaxes(0, 1)
        return np.asarray(np.take_along_axis(grid, costs.argmin(axis=0)[None], 0).ravel())


class _MeterMode:
    """The meter runs one way, or not at all. That keeps some flows from running."""

    def __init__(
        self,
        margins: Margins,
        side: int | None,
        own: Sequence[int],
        others: list[int],
        stiffness: float,
    ) -> None:
        balance, sign = margins.balance, margins.balance.sign
        kwh, lower, upper = map(balance.table, (margins.values, margins.lower, margins.upper))
        barred: Flags = np.zeros(kwh.shape, bool) if side is None else balance.apart[side]
        self._barred = [(sign[n, 0], barred[n, :, None]) for n in own]
        nothing = np.zeros((kwh.shape[1], 1))
        self._most_in = upper[IMPORTED, :, None] if side == IMPORTED else nothing
        self._most_out = upper[EXPORTED, :, None] if side == EXPORTED else nothing
        self._price = nothing if side is None else -(sign * margins.prices)[side, :, None]
        self._imbalance = IMBALANCE * np.abs(margins.prices[:CURTAILED]).max()

        # Each other flow, counted as consumption, has one piece below its value and one above.
        upper = np.where(barred, lower, np.where(upper < np.inf, upper, kwh))
        low, high = np.sort([sign * lower, sign * upper], axis=0)[:, others]
        now = np.clip((sign * kwh)[others], low, high)
        slope = (sign * margins.prices)[others]
        extra = stiffness * (np.array(others) != CURTAILED)[:, None]
        slopes, widths = (
            np.vstack([slope - extra, slope + extra]),
            np.vstack([now - low, high - now]),
        )
        order = slopes.argsort(axis=0, kind="stable")
        self._slopes, self._widths = (np.take_along_axis(a, order, 0) for a in (slopes, widths))
        self._ends = np.vstack([nothing.T, self._widths.cumsum(axis=0)])
        # What the home needs, and what that costs, with every other flow at its lowest.
        self._need = (balance.by_runs(kwh) - balance.surplus + low.sum(axis=0))[:, None]
        moved = np.abs(now - (sign * kwh)[others])
        self._base = (slope * low + extra * (now - low + moved)).sum(axis=0)[:, None]
        self._wanted = (self._widths * (self._slopes + self._price.T < 0)).sum(axis=0)[:, None]

    def corners(self) -> Floats:
        limit = self._most_in - self._most_out
        return np.hstack([grid - self._need - self._ends.T for grid in (0, limit)])

    def settle(self, net: Floats) -> tuple[Floats, Floats]:
        """Return the least cost of each net flow, and the meter's flow that goes with it."""
        need = self._need + net
        taken = np.clip(self._wanted, -self._most_out - need, self._most_in - need)
        grid = need + taken
        possible = np.clip(taken, 0, self._ends[-1, :, None])
        cost = self._base + self._price * grid + self._imbalance * np.abs(taken - possible)
        for slope, begin, width in zip(self._slopes, self._ends, self._widths, strict=False):
            cost += slope[:, None] * np.clip(possible - begin[:, None], 0, width[:, None])
        for sign, barred in self._barred:
            cost[barred & (sign * net > IDLE)] = np.inf
        return cost, grid
