"""Time cut into equal slots, in UTC."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

Window = tuple[datetime, datetime]
# A value for each slot. A lone number stands for a value that never changes.
Series = tuple[float, ...] | float


@dataclass(frozen=True, slots=True)
class Slots:
    """`count` slots of `minutes` each, the first beginning at `start`."""

    start: datetime
    minutes: int
    count: int

    def __post_init__(self) -> None:
        # Arithmetic in a local zone goes by the wall clock, which skips and repeats hours.
        object.__setattr__(self, "start", self.start.astimezone(UTC))

    @classmethod
    def containing(cls, moment: datetime, minutes: int, count: int) -> Self:
        """Return clock-aligned slots whose first one contains `moment`."""
        seconds = minutes * 60
        first = datetime.fromtimestamp(moment.timestamp() // seconds * seconds, UTC)
        return cls(first, minutes, count)

    @property
    def hours(self) -> float:
        """One slot's length in hours: kW times this is kWh."""
        return self.minutes / 60

    @property
    def step(self) -> timedelta:
        return timedelta(minutes=self.minutes)

    @property
    def end(self) -> datetime:
        return self.time(self.count)

    def time(self, slot: int) -> datetime:
        """Return when a slot begins."""
        return self.start + slot * self.step

    def times(self) -> list[datetime]:
        start, step = self.start, self.step
        return [start + slot * step for slot in range(self.count)]

    def at(self, moment: datetime) -> int:
        """Return the slot that contains a moment, which may lie outside the horizon."""
        return math.floor((moment - self.start) / self.step)

    def first_from(self, moment: datetime) -> int:
        """Return the first slot that begins at or after a moment."""
        return math.ceil((moment - self.start) / self.step)

    def inside(self, window: Window) -> range:
        """Return the slots of the horizon that lie wholly inside a window."""
        return range(max(self.first_from(window[0]), 0), min(self.at(window[1]), self.count))
