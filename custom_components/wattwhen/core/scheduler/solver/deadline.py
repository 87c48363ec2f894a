"""How long a solve may go on."""

import math
import threading
import time
from dataclasses import dataclass, replace
from typing import Self

from ...errors import PlanningError, StoppedError

# A search that has no plan when its time is up goes on this much longer for a first one.
GRACE_SECONDS = 30.0


@dataclass(frozen=True)
class Deadline:
    """A time on `time.perf_counter`, and the caller's way to end the solve sooner."""

    at: float = math.inf
    stop: threading.Event | None = None

    @property
    def left(self) -> float:
        return self.at - time.perf_counter()

    @property
    def stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    @property
    def is_over(self) -> bool:
        """Whether the solve has to end now, with or without a plan."""
        return self.stopped or self.left < -GRACE_SECONDS

    def at_least(self, seconds: float) -> Self:
        return replace(self, at=max(self.at, time.perf_counter() + seconds))

    def share(self, part: float) -> Self:
        """Return the deadline for one step, which leaves the rest of the time to later steps."""
        return replace(self, at=min(self.at, time.perf_counter() + part * max(self.left, 0)))

    def check(self) -> None:
        if self.stopped:
            raise StoppedError("The solve was stopped.")
        if self.is_over:
            raise PlanningError("No plan was found within the time limit.")
