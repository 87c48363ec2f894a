"""The two ways on from a solution that picks parts of different runs."""

from dataclasses import dataclass

import numpy as np

from ..columns.pool import PART, Pool
from ..equations.either_or import Narrowing
from ..inputs.arrays import Floats, Ints
from ..solver.highs import Solver
from .master import Model


@dataclass(frozen=True)
class Timing:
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


Way = Narrowing | Timing


def split(model: Model, values: Floats) -> list[Way]:
    """Return two ways that leave out no plan, the likelier first, or none if all runs are whole.

    Parts of runs whose events agree are whole: their blend is a run too.
    """
    widest, ways = 0.0, list[Way]()
    for pool in model.pools:
        if 10 * PART < values[pool.left_out] < 1 - 10 * PART:
            column = np.array([pool.left_out])
            return [Narrowing(column, upper=0), Narrowing(column, lower=1)]
        if np.count_nonzero(values[pool.columns] > PART) < 2:
            continue
        runs, shares = pool.parts(values)
        first, last = runs.events.min(axis=0), runs.events.max(axis=0)
        mean = shares @ runs.events / shares.sum()
        spread = (shares @ np.abs(runs.events - mean)) * pool.event_kwh * (first < last)
        if spread.max() > widest:
            widest, event = spread.max(), int(spread.argmax())
            cut = int(min(max(mean[event], first[event]), last[event] - 1))
            ways = [Timing(pool, event, latest=cut), Timing(pool, event, earliest=cut + 1)]
            if shares[runs.events[:, event] <= cut].sum() < 0.5:
                ways.reverse()
    return ways


def settled(pool: Pool, events: Ints | None) -> list[Way]:
    """Return the ways that leave an appliance only these times, or leave it out."""
    left_out = np.array([pool.left_out])
    if events is None:
        return [Narrowing(left_out, lower=1)]
    return [Narrowing(left_out, upper=0), Timing(pool, slice(None), events, events)]
