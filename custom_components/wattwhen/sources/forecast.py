"""Continues a series past its end: a typical day, pulled towards the latest values."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import tzinfo
from functools import lru_cache
from statistics import fmean

from .quarters import PER_DAY, PER_HOUR, Quarters, start_of

SATURDAY = 5
LONGEST_BRIDGED_GAP = PER_HOUR


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """How one kind of series is continued. benchmarks/forecasts measures each."""

    days: int
    half_life_days: float
    # What a weekend day counts for in a working day's profile, and the other way round.
    other_kind_weight: float
    # The last value and the last day differ from the typical day. Each difference is carried
    # forward, and fades exponentially with one of these time constants.
    last_value_hours: float = 0.0
    last_day_hours: float = 0.0


PRICES = Recipe(
    days=21, half_life_days=10, other_kind_weight=0.15, last_value_hours=24, last_day_hours=72
)
CO2 = Recipe(
    days=28, half_life_days=10, other_kind_weight=0.5, last_value_hours=16, last_day_hours=36
)
BASE_LOAD = Recipe(days=28, half_life_days=14, other_kind_weight=0.3)


class Forecast:
    """A value for any quarter-hour: the known one, or else an estimate."""

    def __init__(self, known: Quarters, zone: tzinfo, recipe: Recipe) -> None:
        self._known = known
        self._zone = zone
        self._recipe = recipe
        self._last = max(known)
        first = self._last - recipe.days * PER_DAY
        recent = {quarter: known[quarter] for quarter in known if quarter > first}
        self._mean = fmean(recent.values())
        self._lowest = min(0.0, *recent.values())
        self._typical = self._typical_days(recent)
        self._last_day_offset = fmean(
            value - self.typical(quarter)
            for quarter, value in recent.items()
            if quarter > self._last - PER_DAY
        )
        self._last_value_offset = (
            known[self._last] - self.typical(self._last) - self._last_day_offset
        )

    def at(self, quarter: int) -> float:
        if quarter in self._known:
            return self._known[quarter]
        if quarter < self._last:
            return self._in_gap(quarter)
        hours = (quarter - self._last) / PER_HOUR
        recipe = self._recipe
        offset = self._last_value_offset * _fade(hours, recipe.last_value_hours)
        offset += self._last_day_offset * _fade(hours, recipe.last_day_hours)
        return max(self.typical(quarter) + offset, self._lowest)

    def typical(self, quarter: int) -> float:
        """Return the usual value at that time on that kind of day."""
        return self._typical.get(_place_in_week(quarter, self._zone), self._mean)

    def _in_gap(self, quarter: int) -> float:
        near = range(1, LONGEST_BRIDGED_GAP + 1)
        before = next((n for n in near if quarter - n in self._known), None)
        after = next((n for n in near if quarter + n in self._known), None)
        if before is None or after is None:
            return self.typical(quarter)
        earlier, later = self._known[quarter - before], self._known[quarter + after]
        return earlier + (later - earlier) * before / (before + after)

    def _typical_days(self, recent: Quarters) -> dict[tuple[bool, int], float]:
        sums: defaultdict[tuple[bool, int], float] = defaultdict(float)
        weights: defaultdict[tuple[bool, int], float] = defaultdict(float)
        for quarter, value in recent.items():
            weekend, minute = _place_in_week(quarter, self._zone)
            weight = 0.5 ** ((self._last - quarter) / PER_DAY / self._recipe.half_life_days)
            for kind, share in ((weekend, 1.0), (not weekend, self._recipe.other_kind_weight)):
                sums[kind, minute] += value * weight * share
                weights[kind, minute] += weight * share
        return {place: sums[place] / weight for place, weight in weights.items()}


def _fade(hours: float, lasting_hours: float) -> float:
    return math.exp(-hours / lasting_hours) if lasting_hours else 0.0


# Cached because forecasts are rebuilt on the event loop, over nearly the same weeks each time.
@lru_cache(maxsize=32 * PER_DAY)
def _place_in_week(quarter: int, zone: tzinfo) -> tuple[bool, int]:
    """Return whether a quarter-hour is at a weekend, and its minute of the day."""
    local = start_of(quarter, zone)
    return local.weekday() >= SATURDAY, local.hour * 60 + local.minute
