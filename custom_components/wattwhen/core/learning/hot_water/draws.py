"""When the household draws hot water, and how much it may draw."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

RECENT = timedelta(days=28)
# Once the relay holds the heater back, only the total between two fills can be measured. So the
# days under the thermostat, which show the peaks, are kept however old they get.
WATCHED_DAYS = 14
# A day counts once this many of its hours are known.
WHOLE_HOURS = 21
# The reserve covers what is drawn in so many hours, on this share of days.
RESERVE_HOURS, RESERVE_PERCENTILE = 3, 95
# Until there are this many days, a typical household fills up the rest.
LEAST_DAYS = 5
# Its draws in each hour, as a share of the tank.
TYPICAL = np.array([1, 0, 0, 0, 0, 1, 5, 8, 6, 3, 2, 2, 2, 2, 1, 1, 2, 3, 5, 6, 6, 5, 3, 1]) / 130
# A heavy day's draws, against the mean. The reserve is never less.
HEAVY = 1.5


@dataclass(kw_only=True)
class Day:
    """The kWh drawn in each hour on the household's clock."""

    kwh: list[float] = field(default_factory=lambda: [0.0] * 24)
    # How many of its hours are known, and in how many of those the relay was off.
    hours: float = 0.0
    hours_held: float = 0.0

    @property
    def is_whole(self) -> bool:
        return self.hours >= WHOLE_HOURS


def note(days: dict[date, Day], local: datetime, hours: float, kwh: float, *, held: bool) -> None:
    """Add what was drawn in a short time."""
    day = days.setdefault(local.date(), Day())
    day.kwh[local.hour] = round(day.kwh[local.hour] + kwh, 3)
    day.hours += hours
    day.hours_held += hours * held


def forget_old(days: dict[date, Day]) -> None:
    """Keep the recent days, and the latest ones under the thermostat."""
    watched = sorted(key for key, day in days.items() if day.is_whole and day.hours_held < 1)
    for key in days.keys() - {*_recent(days), *watched[-WATCHED_DAYS:]}:
        del days[key]


@dataclass(frozen=True)
class Habits:
    """For each hour on the household's clock: the mean draw, and the reserve as it begins."""

    mean_kw: NDArray[np.float64]
    reserve_kwh: NDArray[np.float64]


def habits_of(days: dict[date, Day], capacity_kwh: float) -> Habits:
    """Return the household's habits, as far as they are known."""
    recent = [days[key].kwh for key in _recent(days) if days[key].is_whole]
    typical = [TYPICAL * capacity_kwh] * (LEAST_DAYS - len(recent))
    mean = np.mean([*recent, *typical], axis=0)
    known = [day.kwh for day in days.values() if day.is_whole]
    rows = np.array([HEAVY * mean, *known, *(2 * each for each in typical)])
    ahead = np.sum([np.roll(rows, -hours, axis=1) for hours in range(RESERVE_HOURS)], axis=0)
    return Habits(mean, np.maximum(np.percentile(ahead, RESERVE_PERCENTILE, axis=0), ahead[0]))


def _recent(days: dict[date, Day]) -> list[date]:
    # By count, so that a long absence forgets nothing.
    return sorted(days)[-RECENT.days - 1 :]
