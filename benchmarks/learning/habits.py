"""What learning a household's offsets is worth, on real prices.

Each trial is one appliance, run daily between 08:00 and 24:00 from a random date. It is told the
start with the lowest mean cost under the offsets believed, which is what the `expected` method
does for one appliance. Advice is scored by its exact mean cost under the true offsets.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wattwhen.learning.habits import Habit, Start, learn_habit
from wattwhen.learning.kinds import PRESETS
from wattwhen.programme import energy_per_slot
from wattwhen.slots import Slots

from ..tables import heading, row
from .homes import ZONES, quarter_prices

Floats = NDArray[np.float64]

LEARNING_RUNS = 20
SCORED_RUNS = 20
_CLOCK = ZoneInfo("Europe/Stockholm")
_REACH = 16
_SHIFTS = np.arange(-_REACH, _REACH + 1) * 15
_MINUTES = np.arange(-240, 241)


def _normal(mean: float, deviation: float) -> Floats:
    density = np.exp(-0.5 * ((_MINUTES - mean) / deviation) ** 2)
    return density / density.sum()


def _on_slots(by_minute: Floats) -> Floats:
    """Share each minute between the two shifts around it, as its cost is shared."""
    return np.maximum(1 - np.abs(_SHIFTS[:, None] - _MINUTES) / 15, 0) @ by_minute


_PUNCTUAL = _normal(0, 5)
_LATE = 0.7 * _normal(75, 30) + 0.3 * _normal(0, 15)
_UNIFORM = (np.abs(_MINUTES) <= 120) / 241
# What is assumed of a household before any start is seen: even within two hours either way.
_PRIOR = (np.abs(_SHIFTS) <= 120) / 17

# The habit during 40 earlier runs, if there were any, and the habit now.
HOUSEHOLDS: dict[str, tuple[Floats | None, Floats]] = {
    "Punctual": (None, _PUNCTUAL),
    "Late": (None, _LATE),
    "Always an hour late": (None, _normal(60, 15)),
    "Was punctual, now late": (_PUNCTUAL, _LATE),
    "Was late, now punctual": (_LATE, _PUNCTUAL),
    "Was late, now early": (_LATE, _LATE[::-1]),
    "Uniform within ±2 h": (None, _UNIFORM),
}


@dataclass(frozen=True)
class Day:
    """The cost of each allowed start (rows) under each shift (columns)."""

    first: datetime
    costs: Floats

    def best(self, shares: Floats) -> int:
        return int((self.costs @ shares).argmin())

    def time(self, start: int) -> datetime:
        return self.first + timedelta(minutes=15 * start)


def _believed(habit: Habit) -> Floats:
    if habit.offsets is None:
        return _PRIOR
    return np.array([dict(habit.offsets).get(shift, 0) for shift in _SHIFTS])


def _trials(data: Path, seeds: int, runs: int) -> Iterator[tuple[np.random.Generator, list[Day]]]:
    for zone in ZONES:
        slots, prices = quarter_prices(data, zone)
        for number, kind in enumerate(("dishwasher", "washer", "dryer")):
            days = _days(slots, prices, energy_per_slot(PRESETS[kind], 15))
            for seed in range(seeds):
                rng = np.random.default_rng([ZONES.index(zone), number, seed])
                first = rng.integers(len(days))
                yield rng, [days[(first + run) % len(days)] for run in range(runs)]


def _days(slots: Slots, prices: Floats, energy: Floats) -> list[Day]:
    shifted = sliding_window_view(np.correlate(prices, energy), _SHIFTS.size)
    days = []
    for number in range(slots.count // 96 - 1):
        date = slots.start.astimezone(_CLOCK).date() + timedelta(days=number)
        first = slots.at(datetime.combine(date, time(8), _CLOCK))
        days.append(Day(slots.time(first), shifted[first - _REACH :][: 65 - energy.size]))
    return days


def _start(day: Day, advice: int, run: int, late_minutes: float) -> Start:
    # Trials wrap around the end of the prices, but their starts must stay in order.
    told = day.time(advice).astimezone(_CLOCK)
    told = datetime.combine(datetime(2030, 4, 1, tzinfo=_CLOCK) + timedelta(run), told.timetz())
    return Start(told, told + timedelta(minutes=float(late_minutes)))


def costs(data: Path, household: str, seeds: int) -> Floats:
    """Return each trial's cost of the scored runs with the prior, with learning, and knowing."""
    before, now = HOUSEHOLDS[household]
    earlier = 0 if before is None else 40
    truth, trials = _on_slots(now), []
    for rng, days in _trials(data, seeds, earlier + LEARNING_RUNS + SCORED_RUNS):
        starts, total = [], np.zeros(3)
        for run, day in enumerate(days):
            advice = day.best(_believed(learn_habit(starts, _CLOCK)))
            if run >= earlier + LEARNING_RUNS:
                total += (day.costs @ truth)[[day.best(_PRIOR), advice, day.best(truth)]]
            late = rng.choice(_MINUTES, p=before if run < earlier else now)
            starts.append(_start(day, advice, run, late))
        trials.append(total)
    return np.array(trials)


def drift_minutes(data: Path, seeds: int, scatter: float) -> Floats:
    """Return by how much advice differs from the prior's, by run, for starts at about 22:00."""
    trials = []
    for rng, days in _trials(data, seeds, 60):
        starts, moved = [], []
        for run, day in enumerate(days):
            advice = day.best(_believed(learn_habit(starts, _CLOCK)))
            moved.append(15 * (advice - day.best(_PRIOR)))
            start = _start(day, advice, run, 0)
            actual = start.recommended.replace(hour=22, minute=0)
            starts.append(
                Start(start.recommended, actual + timedelta(minutes=rng.normal(0, scatter)))
            )
        trials.append(moved)
    return np.array(trials)


def report(data: Path, seeds: int = 30) -> bool:
    """Print what each household gains, and return whether every target is met."""
    heading("Household", "Knowing saves", "Learning saves", "Share of the gain")
    met = True
    for name, (_, now) in HOUSEHOLDS.items():
        prior, learned, known = costs(data, name, seeds).sum(axis=0)
        share = (prior - learned) / (prior - known)
        met &= learned < 1.005 * prior if now is _UNIFORM else share >= 0.8
        shown = "" if now is _UNIFORM else f"{share:.0%}"
        row(name, f"{1 - known / prior:.2%}", f"{1 - learned / prior:.2%}", shown)
    for scatter in (0, 15):
        moved = drift_minutes(data, seeds, scatter)
        means = ", ".join(f"{part.mean():+.1f}" for part in np.split(moved, 3, axis=1))
        print(
            f"Starting at 22:00 ± {scatter} min moves the advice by {means} min in runs 1–20, "
            f"21–40 and 41–60; {np.mean(moved[:, 20:] != 0):.1%} of the last 40 differ at all."
        )
        met &= abs(moved[:, 20:].mean()) < 5
    return bool(met)
