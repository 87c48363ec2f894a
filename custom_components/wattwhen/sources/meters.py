"""Tells what a meter really measured from its spikes, resets and gaps.

Everything that learns from a meter reads it through here. A figure that cannot be trusted is
left out, never replaced by a guess, so the caller sees it as a period that was not metered.
"""

from collections.abc import Iterable
from heapq import nlargest
from itertools import groupby
from statistics import median

# From each period's start, in seconds since 1970, to its figure.
type Figures = dict[float, float]

DAY_SECONDS = 86_400
# No home draws this much.
MAX_KW = 100.0
# Stands in for a main fuse that is not known: 3 × 35 A, which is large for a home.
LARGE_FUSE_KW = 24.0
# A fuse carries a quarter more than its rating for an hour without blowing.
OVERLOAD = 1.25
# A counter that falls by less than this is only rounding.
ROUNDING_KWH = 0.01
# How long a counter may show a wrong reading before it returns to the right one.
WRONG_READING_SECONDS = 6 * 3600


def counted_kwh(before: float, after: float, seconds: float, max_kw: float) -> float | None:
    """Return the energy between two readings of a counter, or None if it was reset or leapt.

    `seconds` is the time since the counter last changed, and `max_kw` the device's full power.
    """
    kwh = after - before
    # Counters report late and in coarse steps, so a quarter of an hour is allowed for.
    possible_kwh = max_kw * OVERLOAD * (seconds / 3600 + 0.25)
    return max(kwh, 0.0) if -ROUNDING_KWH <= kwh <= possible_kwh else None


def trusted_power(kw: Figures, fuse_kw: float | None = None) -> Figures:
    """Return a meter's mean power per period, without spikes.

    A spike is more than the fuse carries. Solar panels and a battery can feed a house more than
    that, so a level that the meter reaches again and again is believed, up to twice the fuse.
    """
    ceiling = max((fuse_kw or LARGE_FUSE_KW) * OVERLOAD, recurring_high(kw.values()) * OVERLOAD)
    ceiling = min(ceiling, 2 * fuse_kw if fuse_kw else MAX_KW)
    return {start: value for start, value in kw.items() if abs(value) <= ceiling}


def trusted_counter(
    kwh: Figures, first_start: float, seconds: int, fuse_kw: float | None = None
) -> Figures:
    """Return a counter's mean power per period, without spikes, resets and gaps.

    `kwh` is its change in each period of `seconds` that begins at `first_start` or later.
    """
    # The first period after a gap holds all that was used during the gap.
    after_gaps = {at for at in kwh if at - seconds not in kwh and at - seconds >= first_start}
    doubtful = after_gaps | _resets(kwh, seconds) | _standstills(kwh, seconds)
    kw = {start: change * 3600 / seconds for start, change in kwh.items() if start not in doubtful}
    return trusted_power(kw, fuse_kw)


def recurring_high(values: Iterable[float]) -> float:
    """Return the level that one period in a hundred reaches, and at least three do."""
    sizes = [abs(value) for value in values if abs(value) <= MAX_KW]
    count = max(3, len(sizes) // 100)
    return nlargest(count, sizes)[-1] if len(sizes) >= count else 0.0


def _resets(kwh: Figures, seconds: int) -> set[float]:
    """Return the periods in which a counter fell, and the leaps that those falls cancel."""
    falls = [start for start, change in kwh.items() if change < -ROUNDING_KWH]
    if len(falls) > max(3, len(kwh) // 20):
        # A meter that counts imports less exports falls whenever the sun shines.
        return set()
    doubtful = set(falls)
    for fall in falls:
        # A wrong reading shows twice: as it comes, and as it goes. Either may be the fall.
        for step in (seconds, -seconds):
            nearby = (fall + n * step for n in range(1, WRONG_READING_SECONDS // seconds + 1))
            if leap := next((at for at in nearby if kwh.get(at, 0.0) >= -kwh[fall]), None):
                doubtful.add(leap)
        # A counter that restarts may stand at zero for a while.
        start = fall + seconds
        while kwh.get(start) == 0:
            doubtful.add(start)
            start += seconds
    return doubtful


def _standstills(kwh: Figures, seconds: int) -> set[float]:
    """Return the periods in which a counter was frozen, and those in which it caught up.

    Only a counter that nearly always moves can be called frozen. One for solar panels or a car
    stands still every day.
    """
    days = len(kwh) * seconds / DAY_SECONDS
    stretches = groupby(sorted(kwh), key=lambda start: kwh[start] == 0)
    stills = [list(starts) for is_still, starts in stretches if is_still]
    if days < 1 or len(stills) > max(1, days / 4) or sum(map(len, stills)) >= len(kwh) / 2:
        return set()
    usual = median(change for change in kwh.values() if change)
    following = (still[-1] + seconds for still in stills)
    catching_up = {start for start in following if kwh.get(start, 0.0) > 1.5 * usual}
    return catching_up.union(*stills)
