"""Replays a real series: at each moment, what was known, and what came next."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, tzinfo
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from custom_components.wattwhen.sources.forecast import Forecast, Recipe
from custom_components.wattwhen.sources.quarters import PER_DAY, PER_HOUR, Quarters, quarter_at

Floats = NDArray[np.float64]
WARM_UP_DAYS = 28
RUN_QUARTERS = 2 * PER_HOUR


def read(path: Path) -> Quarters:
    """Read a file's first two columns, in hours or quarter-hours. Empty cells are gaps."""
    with path.open(newline="") as file:
        rows = [(quarter_at(datetime.fromisoformat(r[0])), r[1]) for r in [*csv.reader(file)][1:]]
    step = rows[1][0] - rows[0][0]
    return {first + n: float(value) for first, value in rows if value for n in range(step)}


def hourly_means(series: Quarters) -> Quarters:
    """Return a series as the recorder's long-term statistics would keep it."""
    hours = {quarter - quarter % PER_HOUR for quarter in series}
    known = {hour: [series.get(hour + n) for n in range(PER_HOUR)] for hour in hours}
    return {
        hour + n: sum(values) / PER_HOUR
        for hour, values in known.items()
        if None not in values
        for n in range(PER_HOUR)
    }


@dataclass(frozen=True)
class Trial:
    """One moment: `first` is the first quarter-hour that is not known."""

    first: int
    actual: Floats
    last_day: Floats

    def estimate(self, known: Quarters, zone: tzinfo, recipe: Recipe) -> Floats:
        """Return the integration's estimate of the next 24 hours."""
        past = range(self.first - recipe.days * PER_DAY, self.first)
        forecast = Forecast({q: known[q] for q in past if q in known}, zone, recipe)
        return np.array([forecast.at(self.first + n) for n in range(PER_DAY)])

    def error(self, estimate: Floats | float) -> float:
        return float(np.abs(estimate - self.actual).mean())

    def saving(self, estimate: Floats) -> float:
        """Return what a 2-hour run saves by starting when `estimate` says, against any start."""
        runs = _run_means(self.actual)
        return float(runs.mean() - runs[_run_means(estimate).argmin()])


def trials(series: Quarters, firsts: Iterable[int]) -> list[Trial]:
    """Return a trial for each moment past the warm-up that has a whole day on either side."""
    found, earliest = [], min(series) + WARM_UP_DAYS * PER_DAY
    for first in firsts:
        around = [series.get(first + n) for n in range(-PER_DAY, PER_DAY)]
        if first >= earliest and None not in around:
            found.append(Trial(first, np.array(around[PER_DAY:]), np.array(around[:PER_DAY])))
    return found


def share_of_perfect(cases: list[Trial], estimates: list[Floats]) -> float:
    """Return the share of a perfect forecast's saving that the estimates get."""
    return sum(map(Trial.saving, cases, estimates)) / sum(c.saving(c.actual) for c in cases)


def mean_error(cases: list[Trial], estimates: list[Floats] | list[float]) -> float:
    """Return the mean absolute error."""
    return float(np.mean([*map(Trial.error, cases, estimates)]))


def _run_means(values: Floats) -> Floats:
    return np.convolve(values, np.full(RUN_QUARTERS, 1 / RUN_QUARTERS), "valid")
