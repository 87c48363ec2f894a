"""A plug's irregular readings, turned into the mean power of equal steps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

STEP_SECONDS = 10
STEPS_PER_MINUTE = 60 // STEP_SECONDS

# Mean watts of one step, or None where the plug said nothing believable.
Step = int | None

# Beyond a three-phase 32 A supply, and below a meter's drift around zero.
MOST_WATTS = 25_000
_LEAST_WATTS = -20


def believable(watts: float | None, most: float = MOST_WATTS) -> float | None:
    """Return a reading as it will be used, or None if no appliance could have drawn it."""
    if watts is None or not _LEAST_WATTS <= watts <= most:
        return None
    return max(float(watts), 0.0)


@dataclass(slots=True)
class Sampler:
    """Holds each reading until the next. `clock` is in seconds since the epoch."""

    clock: float
    watts: float | None = None
    # What is known of the step in progress.
    joules: float = 0.0
    known_seconds: float = 0.0

    @property
    def step_start(self) -> int:
        """When the step in progress began."""
        return math.floor(self.clock / STEP_SECONDS) * STEP_SECONDS

    def steps_until(self, moment: float) -> Iterator[Step]:
        """Move the clock to a moment, yielding each step that ends on the way."""
        while (end := self.step_start + STEP_SECONDS) <= moment:
            self._hold_until(end)
            step = round(self.joules / self.known_seconds) if self.known_seconds else None
            self.joules = self.known_seconds = 0.0
            yield step
        self._hold_until(max(moment, self.clock))

    def _hold_until(self, moment: float) -> None:
        if self.watts is not None:
            self.joules += self.watts * (moment - self.clock)
            self.known_seconds += moment - self.clock
        self.clock = moment
