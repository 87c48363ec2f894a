"""How early or late a household starts an appliance, from its recent starts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, tzinfo

import numpy as np
from numpy.typing import NDArray

KEPT_STARTS = 40
PRIOR_SPREAD_MINUTES = 120.0
IGNORED_MINUTES = 240

# A machine fills or locks its door for a few minutes before a plug can tell.
_ON_TIME_MINUTES = 5
_HALF_LIFE_RUNS = 6
# Fewer starts than this may all be exceptions.
_FEWEST_FOR_A_HABIT = 3
_PRIOR_GONE_RUNS = 10
_STEP_MINUTES = 15
_DAY_MINUTES = 1440
_GRID = np.arange(-IGNORED_MINUTES, IGNORED_MINUTES + 1, _STEP_MINUTES, dtype=float)

Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Start:
    """When a run was recommended to start, and when it did."""

    recommended: datetime
    actual: datetime

    @property
    def offset_minutes(self) -> float:
        """How late it was; negative if early."""
        return (self.actual.timestamp() - self.recommended.timestamp()) / 60


@dataclass(frozen=True, slots=True)
class Habit:
    """What the starts have taught. `offsets` is None while they have taught nothing."""

    spread_minutes: float = PRIOR_SPREAD_MINUTES
    offsets: tuple[tuple[float, float], ...] | None = None
    # Never negative: a household that starts early needs no margin before a deadline.
    lateness_minutes: float = 0.0
    runs: int = 0
    follows_advice: bool = True
    # The median offset, negative if early. None until there are enough starts to call it usual.
    usual_offset_minutes: float | None = None


def learn_habit(
    starts: Sequence[Start], zone: tzinfo, prior_spread: float = PRIOR_SPREAD_MINUTES
) -> Habit:
    """Learn from the latest `KEPT_STARTS` starts, the most recent counting most."""
    recent = sorted(starts, key=lambda start: start.actual.timestamp())[-KEPT_STARTS:]
    follows = _follows_advice(recent, zone)
    offsets = np.array([start.offset_minutes for start in recent])
    offsets = offsets[np.abs(offsets) <= IGNORED_MINUTES]
    if not (follows and offsets.size):
        # Starts that go by the clock say where the advice was, not how it is followed.
        return Habit(prior_spread, runs=offsets.size, follows_advice=follows)
    offsets[np.abs(offsets) < _ON_TIME_MINUTES] = 0
    weights = _recency(offsets.size)
    prior = max(1 - offsets.size / _PRIOR_GONE_RUNS, 0) ** 2
    seen = _quantile(np.abs(offsets), weights, 0.9)
    usual = _quantile(offsets, weights, 0.5) if offsets.size >= _FEWEST_FOR_A_HABIT else None
    if usual is None:
        seen = min(seen, prior_spread)
    shares = prior * _uniform(prior_spread) + (1 - prior) * _smooth(offsets, weights)
    pairs = zip(_GRID.tolist(), shares.round(4).tolist(), strict=True)
    return Habit(
        spread_minutes=float(round(prior * prior_spread + (1 - prior) * seen)),
        offsets=tuple((minutes, share) for minutes, share in pairs if share),
        lateness_minutes=float(round(max((1 - prior) * (usual or 0), 0))),
        runs=offsets.size,
        usual_offset_minutes=None if usual is None else float(round(usual)),
    )


def usual_start(starts: Sequence[datetime], zone: tzinfo) -> time | None:
    """Return the time of day around which most starts fall, or None with fewer than three.

    A household that runs mornings and evenings gets the commoner of the two, never noon.
    """
    if len(starts) < 3:
        return None
    clock = _clock_minutes(starts, zone)
    quarters = np.arange(0.0, _DAY_MINUTES, _STEP_MINUTES)
    crowd = np.exp(-0.5 * (_around_clock(clock - quarters[:, None]) / 60) ** 2).sum(axis=1)
    return time(*divmod(int(quarters[crowd.argmax()]), 60))


def _follows_advice(starts: Sequence[Start], zone: tzinfo) -> bool:
    """Tell whether the advice explains the starts at least as well as the clock does.

    While the advice has never moved the two tie. Lateness is then corrected for, which moves
    the advice and so settles the question.
    """
    if not starts:
        return True
    weights = _recency(len(starts))
    offsets = np.array([start.offset_minutes for start in starts])
    if weights @ np.abs(offsets) < _ON_TIME_MINUTES:
        return True
    by_advice = _scatter(offsets, weights)
    by_clock = _scatter(_clock_minutes([start.actual for start in starts], zone), weights)
    return by_advice <= by_clock + 0.01


def _scatter(minutes: Floats, weights: Floats) -> float:
    """Return the mean distance, around the clock, from the most central of these times."""
    return float((np.abs(_around_clock(minutes - minutes[:, None])) @ weights).min())


def _clock_minutes(moments: Sequence[datetime], zone: tzinfo) -> Floats:
    local = [moment.astimezone(zone) for moment in moments]
    return np.array([at.hour * 60 + at.minute + at.second / 60 for at in local])


def _around_clock(minutes: Floats) -> Floats:
    return np.asarray((minutes + _DAY_MINUTES / 2) % _DAY_MINUTES - _DAY_MINUTES / 2)


def _recency(count: int) -> Floats:
    weights = 0.5 ** (np.arange(count)[::-1] / _HALF_LIFE_RUNS)
    return np.asarray(weights / weights.sum())


def _quantile(values: Floats, weights: Floats, share: float) -> float:
    order = values.argsort()
    return float(values[order][np.searchsorted(weights[order].cumsum(), share)])


def _uniform(spread: float) -> Floats:
    inside = (np.abs(_GRID) <= spread).astype(float)
    return np.asarray(inside / np.count_nonzero(inside))


def _smooth(offsets: Floats, weights: Floats) -> Floats:
    """Spread each offset over its neighbours, more widely the more they disagree."""
    deviation = weights @ np.abs(offsets - _quantile(offsets, weights, 0.5))
    width = _STEP_MINUTES + deviation
    triangles = np.maximum(1 - np.abs(_GRID - offsets[:, None]) / width, 0)
    shares: Floats = weights @ (triangles / triangles.sum(axis=1, keepdims=True))
    return shares
