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


def shortest_path(device: Switchable, prices: Prices) -> Path:
    """Return the path with the least miss, and the cheapest of those."""
    own = device.own_path(prices)
    return _followed(device, by_labels(device, prices) if own is None else own)


def taken_up(device: Switchable, prices: Prices) -> Path:
    """Return a path that keeps up with the guide, and is the guide's own as far as it can be."""
    assert prices.guide is not None
    path = _followed(device, by_labels(device, prices, prices.guide[:-TAIL] > IDLE))
    return shortest_path(device, prices) if path.miss else path


def by_labels(device: Switchable, prices: Prices, earlier: Flags | None = None) -> Flags:
    """Return the slots in which that path is on. It begins as `earlier` does, where it can."""
    rhythm, is_open = device.rhythm, device.open & prices.room
    chosen = np.zeros(len(is_open), bool)
    phase, level = np.array([rhythm.first]), np.array([device.first_level])
    cost, ahead, first = np.zeros(1), np.zeros(1), 0
    if earlier is not None and prices.guide is not None:
        earlier = earlier & is_open[: len(earlier)]
        first, phase[0], level, so_far = _kept(device, earlier, is_open)
        chosen[:first] = earlier[:first]
        ahead += so_far - prices.guide[:first].sum()
    overdue = MISS * OVERDUE * rhythm.overdue
    starting = device.start_weight * ~rhythm.is_on + TIE_BREAK
    nowhere = np.full(device.buckets * rhythm.count, np.inf)
    has_limit, trail = rhythm.overdue.any(), []
    for k in range(first, len(is_open)):
        ons, offs = _choices(device, phase, k, is_open=is_open[k])
        before, split = np.concatenate([ons, offs]), len(ons)
        on = np.arange(len(before)) < split
        level, kwh, miss = device.step(k, level[before], on)
        cost = cost[before] + MISS * miss
        cost[:split] += prices.of(k, kwh[:split]) + starting[phase[ons]]
        phase = np.concatenate([rhythm.after_on[phase[ons]], rhythm.after_off[phase[offs]]])
        if has_limit:
            cost += overdue[phase]
        if prices.guide is not None:
            ahead = ahead[before] + (kwh - prices.guide[k])
            cost += prices.pull * ahead * ahead
        key = device.bucket(level) * rhythm.count + phase
        kept = _best_of_each(key, cost - prices.usual * device.stored_kwh(level), nowhere)
        phase, level, cost = phase[kept], level[kept], cost[kept]
        ahead = ahead if prices.guide is None else ahead[kept]
        trail.append((before[kept].astype(np.int32), on[kept]))
    # A run that the horizon's end would cut short is not begun.
    whole = rhythm.may_be_off[phase]
    label = int(np.where(whole | ~whole.any(), cost, np.inf).argmin())
    for k in reversed(range(len(trail))):
        label, chosen[first + k] = trail[k][0][label], trail[k][1][label]
    return chosen


def _kept(device: Switchable, on: Flags, is_open: Flags) -> tuple[int, int, Floats, float]:
    """Follow a path until it would miss something. Return that slot, phase, level and kWh."""
    rhythm, wanted = device.rhythm, device.wanted & is_open
    phase, level, total = rhythm.first, np.array([device.first_level], float), 0.0
    for k, is_on in enumerate(on.tolist()):
        after = (rhythm.after_on if is_on else rhythm.after_off)[phase]
        may = rhythm.may_be_on[phase] if is_on else rhythm.may_be_off[phase] and not wanted[k]
        next_level, kwh, miss = device.step(k, level, on[k : k + 1])
        if not may or miss[0] or rhythm.overdue[after]:
            return k, phase, level, total
        phase, level, total = after, next_level, total + kwh[0]
    return len(on), phase, level, total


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
