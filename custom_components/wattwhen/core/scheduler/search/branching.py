"""Branching on when a run's phases begin and end.

Unlike a bound on one column, a bound on time also holds for the runs that pricing finds later.
"""

from dataclasses import dataclass

import numpy as np

from ..columns.pool import LEAST_SHARE, Pool
from ..equations.either_or import BoundChange, Integrality
from ..inputs.arrays import Floats, Ints
from ..solver.highs import Solver
from .master import Master


@dataclass(frozen=True)
class EventBounds:
    """The earliest and latest boundary for some of a run's events."""

    pool: Pool
    events: int | slice
    earliest: Ints | int = 0
    latest: Ints | int = np.iinfo(np.int64).max

    def apply(self, solver: Solver) -> None:
        span = self.pool.span.copy()
        span[0, self.events] = np.maximum(span[0, self.events], self.earliest)
        span[1, self.events] = np.minimum(span[1, self.events], self.latest)
        self.pool.hold_within(solver, span)


Branch = BoundChange | EventBounds


def branch_on_integers(master: Master, values: Floats) -> list[BoundChange]:
    """Return two branches on a block's own integer, such as a capacity step, if one is fractional.

    These go before all else, since a fraction of a step leaves the bound far too low.
    """
    whole = Integrality(master.solver.integers)
    slots = whole.violated(values)
    return whole.branches(values, slots[:1]) if len(slots) else []


def branch_on_runs(master: Master, values: Floats) -> list[Branch]:
    """Return two branches that leave out no plan, the likelier first, or none if runs are whole.

    It branches on the event whose time is most undecided, weighed by its energy. Shares of runs
    whose events all agree count as whole, since their blend is a valid run too.
    """
    widest, branches = 0.0, list[Branch]()
    for pool in master.pools:
        if 10 * LEAST_SHARE < values[pool.left_out] < 1 - 10 * LEAST_SHARE:
            column = np.array([pool.left_out])
            return [BoundChange(column, upper=0), BoundChange(column, lower=1)]
        if np.count_nonzero(values[pool.columns] > LEAST_SHARE) < 2:
            continue
        runs, shares = pool.shares(values)
        first, last = runs.events.min(axis=0), runs.events.max(axis=0)
        mean = shares @ runs.events / shares.sum()
        spread = (shares @ np.abs(runs.events - mean)) * pool.event_kwh * (first < last)
        if spread.max() > widest:
            widest, event = spread.max(), int(spread.argmax())
            cut = int(min(max(mean[event], first[event]), last[event] - 1))
            branches = [
                EventBounds(pool, event, latest=cut),
                EventBounds(pool, event, earliest=cut + 1),
            ]
            if shares[runs.events[:, event] <= cut].sum() < 0.5:
                branches.reverse()
    return branches


def fix_events(pool: Pool, events: Ints | None) -> list[Branch]:
    """Return the bounds that leave an appliance only these times, or with None leave it out."""
    left_out = np.array([pool.left_out])
    if events is None:
        return [BoundChange(left_out, lower=1)]
    return [BoundChange(left_out, upper=0), EventBounds(pool, slice(None), events, events)]
