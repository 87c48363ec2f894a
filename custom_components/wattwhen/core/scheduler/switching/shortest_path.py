"""One device's cheapest slots, by dynamic programming over its level and its phase.

Each path so far is a label with its exact level. Of the labels that share a phase and a class of
levels, only the best is extended. The rules that hold on every path are:

    a run lasts at least U slots, and a pause at least V   (slots)
    on[k] = 0 outside the windows, and where the import limit has no room

These may be missed, at a cost far above any price:

    a pause lasts at most G slots   (slots)
    on[k] = 1 before `on_until`
    whatever the device's own `step` counts as a miss
"""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import IDLE, Flags, Floats, Ints
from ..inputs.weights import TIE_BREAK
from .prices import Prices
from .switchable import Path, Switchable

# What one unit of a miss weighs in the objective, and the units that a slot counts for if its
# pause is too long, or if it is off against the household's wish.
MISS = 1e5
OVERDUE = 20.0
DISOBEYED = 1000.0
# When an earlier path is taken up again, this many slots at the horizon's end are chosen anew.
TAIL = 24
# A smaller miss than this may be a rounding error.
SLIGHT = 1e-5


@dataclass(frozen=True)
class _Head:
    """The first slots of a path, which are given, and where they lead."""

    on: Flags
    phase: int
    level: float
    kwh: float = 0.0


def shortest_path(device: Switchable, prices: Prices) -> Path:
    """Return the path with the least miss, and the cheapest of those."""
    on = device.own_path(prices)
    if on is None:
        head = _Head(np.zeros(0, bool), device.rhythm.first, device.first_level)
        # Most labels miss something, and they are needed only if every path does.
        on = by_labels(device, prices, head, may_miss=False)
        on = by_labels(device, prices, head, may_miss=True) if on is None else on
    assert on is not None
    return _followed(device, on)


def taken_up(device: Switchable, prices: Prices) -> Path:
    """Return a path that is the guide's own as far as it can be, and then keeps up with it."""
    assert prices.guide is not None
    head = _kept(device, prices.guide[:-TAIL] > IDLE, device.open & prices.room)
    on = by_labels(device, prices, head, may_miss=False)
    return shortest_path(device, prices) if on is None else _followed(device, on)


def by_labels(device: Switchable, prices: Prices, head: _Head, *, may_miss: bool) -> Flags | None:
    """Return the slots in which the best path with that head is on, if there is one."""
    rhythm, is_open, first = device.rhythm, device.open & prices.room, len(head.on)
    guide = np.zeros(0) if prices.guide is None else prices.guide
    phase, level = np.array([head.phase]), np.array([head.level], float)
    cost, ahead = np.zeros(1), np.array([head.kwh - guide[:first].sum()])
    starting = device.start_weight * ~rhythm.is_on + TIE_BREAK
    nowhere = np.full(device.buckets * rhythm.count, np.inf)
    has_limit, trail = rhythm.overdue.any(), []
    for k in range(first, len(is_open)):
        ons, offs = _choices(device, phase, k, is_open=is_open[k])
        before, split = np.concatenate([ons, offs]), len(ons)
        on = np.arange(len(before)) < split
        level, kwh, miss = device.step(k, level[before], on)
        cost = cost[before]
        cost[:split] += prices.of(k, kwh[:split]) + starting[phase[ons]]
        phase = np.concatenate([rhythm.after_on[phase[ons]], rhythm.after_off[phase[offs]]])
        if has_limit:
            miss = miss + OVERDUE * rhythm.overdue[phase]
        cost += MISS * miss
        if prices.guide is not None:
            ahead = ahead[before] + (kwh - guide[k])
            cost += prices.pull * ahead * ahead
        key = device.bucket(level) * rhythm.count + phase
        kept = _best_of_each(key, cost - prices.usual * device.stored_kwh(level), nowhere)
        if not may_miss and not len(kept := kept[miss[kept] < SLIGHT]):
            return None
        phase, level, cost = phase[kept], level[kept], cost[kept]
        ahead = ahead if prices.guide is None else ahead[kept]
        trail.append((before[kept].astype(np.int32), on[kept]))
    # A run that the horizon's end would cut short is not begun.
    whole = rhythm.may_be_off[phase]
    if not may_miss and not whole.any():
        return None
    label = int(np.where(whole | ~whole.any(), cost, np.inf).argmin())
    chosen = np.append(head.on, np.zeros(len(trail), bool))
    for k in reversed(range(len(trail))):
        label, chosen[first + k] = trail[k][0][label], trail[k][1][label]
    return chosen


def _kept(device: Switchable, earlier: Flags, is_open: Flags) -> _Head:
    """Follow an earlier path until it would break a rule or miss something."""
    rhythm, wanted, on = device.rhythm, device.wanted & is_open, earlier & is_open[: len(earlier)]
    phase, level, total = rhythm.first, np.array([device.first_level], float), 0.0
    for k, is_on in enumerate(on.tolist()):
        after = (rhythm.after_on if is_on else rhythm.after_off)[phase]
        may = rhythm.may_be_on[phase] if is_on else rhythm.may_be_off[phase] and not wanted[k]
        next_level, kwh, miss = device.step(k, level, on[k : k + 1])
        if not may or miss[0] or rhythm.overdue[after]:
            return _Head(on[:k], phase, level[0], total)
        phase, level, total = after, next_level, total + kwh[0]
    return _Head(on, phase, level[0], total)


def _choices(device: Switchable, phase: Ints, k: int, *, is_open: bool) -> tuple[Ints, Ints]:
    """Return the labels that may be on in a slot, and those that may be off."""
    if is_open and device.wanted[k]:
        return np.arange(len(phase)), phase[:0]
    offs = device.rhythm.may_be_off[phase].nonzero()[0]
    if is_open:
        return device.rhythm.may_be_on[phase].nonzero()[0], offs
    # Only a run that was under way, or that the household asked for, can be cut short.
    return phase[:0], offs if len(offs) else np.arange(len(phase))


def _best_of_each(key: Ints, rank: Floats, nowhere: Floats) -> Ints:
    """Return one label of the lowest rank for each key."""
    best = nowhere.copy()
    np.minimum.at(best, key, rank)
    winners = (rank == best[key]).nonzero()[0]
    # Of equals, the last one that is written stays.
    best[key[winners]] = winners
    return np.asarray(winners[best[key[winners]] == winners])


def _followed(device: Switchable, on: Flags) -> Path:
    rhythm = device.rhythm
    kwh, miss = device.follow(on)
    miss += OVERDUE * np.count_nonzero(rhythm.overdue_slots(on))
    miss += DISOBEYED * np.count_nonzero(device.wanted & device.open & ~on)
    starts = np.count_nonzero(on & ~np.append(rhythm.is_on[rhythm.first], on[:-1]))
    return Path(on, kwh, float(miss), float(device.start_weight * starts))
