"""The cheapest path of a store's level through time, by dynamic programming.

The state is the level, on a grid with linear interpolation, the direction of the last move, and
what is left of a quota, such as a day's switches.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...inputs.arrays import Floats, Ints

UP, DOWN = 0, 1
# Stands in for infinity, which cannot be interpolated.
NEVER = 1e12
# A slot in which the quota carries on from the slot before.
NO_REFILL = -1


@dataclass(frozen=True)
class Moves:
    """What a store may do. The arrays have a row for each slot, and a column for each move."""

    # The first `ups` moves count as up, and the others as down.
    ups: int
    change: Floats
    cost: Floats
    # The cost of a rest that keeps the last direction, in each slot.
    rest: Floats
    # What it costs to turn to each direction.
    turn: Floats


@dataclass(frozen=True)
class Quota:
    """Whole units, which moves and turns use up, and which are refilled now and then."""

    # The units that there are as a slot begins, or NO_REFILL.
    refill: Ints
    by_move: Ints
    by_turn: Ints


class LevelPath:
    """Works out the cost to go from every state, backwards from the last slot."""

    def __init__(
        self, grid: Floats, moves: Moves, quota: Quota, at_level: Floats, outside: float
    ) -> None:
        """`at_level` is the cost of each level after each slot, and `outside` of a kWh beyond."""
        self._moves, self._quota = moves, quota
        self._way = np.where(np.arange(moves.cost.shape[1]) < moves.ups, UP, DOWN)
        step, size, layers = grid[1] - grid[0], len(grid), quota.refill.max() + 1
        shift = (moves.change / step).clip(-size, size)
        pad = int(np.abs(shift).max()) + 2
        self._levels = grid[0] + step * np.arange(-pad, size + pad)
        nearest = np.arange(-pad, size + pad).clip(0, size - 1)
        beyond = outside * np.abs(self._levels - grid[nearest])
        below = np.floor(shift + 1e-9).astype(int)
        part, below = (shift - below)[..., None, None], below[..., None] + pad
        left = np.arange(layers) - quota.by_move[..., None]
        cost = np.where(left < 0, NEVER, np.minimum(moves.cost, NEVER)[..., None])[..., None]
        way, left, turn = self._way[:, None], left.clip(0), moves.turn[::-1, None, None]

        # By slot, direction, units left and level.
        self._to_go = np.empty((len(shift), 2, layers, len(nearest)))
        shifted = sliding_window_view(self._to_go, size, axis=3)
        ahead, best = np.zeros((2, 2, layers, size))
        for k in reversed(range(len(shift))):
            ahead += at_level[k]
            np.add(ahead.take(nearest, axis=2), beyond, out=self._to_go[k])
            low, total = shifted[k, way, left[k], below[k]], shifted[k, way, left[k], below[k] + 1]
            total -= low
            total *= part[k]
            total += low
            total += cost[k]
            np.minimum.reduce(total[: moves.ups], out=best[UP])
            np.minimum.reduce(total[moves.ups :], out=best[DOWN])
            ahead = np.minimum(best, ahead + moves.rest[k])
            used = quota.by_turn[k]
            np.minimum(ahead[:, used:], best[::-1, : layers - used] + turn, out=ahead[:, used:])
            if quota.refill[k] != NO_REFILL:
                ahead[:] = ahead[:, quota.refill[k], None]

    def follow(self, level: float, last: int | None, retention: float) -> Ints:
        """Return the number of the best move in each slot, or −1 for a rest."""
        moves, quota, left = self._moves, self._quota, 0
        if last is None:
            last = int(np.argmin([self._at(0, way, quota.refill[0], level) for way in (UP, DOWN)]))
        chosen = np.full(len(self._to_go), -1)
        turns = self._way != np.array([[UP], [DOWN]])
        turn_costs, step = turns * moves.turn[self._way], self._levels[1] - self._levels[0]
        for k, to_go in enumerate(self._to_go):
            left = left if quota.refill[k] == NO_REFILL else quota.refill[k]
            level *= retention
            after = left - quota.by_move[k] - quota.by_turn[k] * turns[last]
            place = (moves.change[k] + (level - self._levels[0])) / step
            below = np.minimum(np.maximum(place.astype(int), 0), len(self._levels) - 2)
            layer = np.maximum(after, 0)
            low, high = to_go[self._way, layer, below], to_go[self._way, layer, below + 1]
            total = low + (high - low) * (place - below) + moves.cost[k] + turn_costs[last]
            total[after < 0] = np.inf
            move = total.argmin()
            rest = moves.rest[k]
            if total[move] < rest + (self._at(k, last, left, level) if rest < np.inf else 0):
                chosen[k], last, left = move, self._way[move], after[move]
                level += moves.change[k, move]
        return chosen

    def _at(self, k: int, way: int, left: int, level: float) -> float:
        return float(np.interp(level, self._levels, self._to_go[k, way, left]))
