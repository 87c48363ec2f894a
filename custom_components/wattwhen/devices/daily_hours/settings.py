"""What the household entered in the form for daily hours."""

from dataclasses import dataclass
from datetime import time

from ...helpers.clock import DailyHours
from ..switched.settings import SwitchedSettings


@dataclass(frozen=True, kw_only=True)
class DailySettings(SwitchedSettings):
    """A time that is left empty is midnight."""

    hours_per_day: float
    allowed_from: time | None = None
    allowed_until: time | None = None
    shortest_run_minutes: float = 60
    stays_on: bool = False
    longest_pause_hours: float | None = None

    @property
    def allowed(self) -> DailyHours:
        return DailyHours(self.allowed_from or time(), self.allowed_until or time())

    @property
    def run_minutes(self) -> float:
        """The shortest run, which is never longer than a whole day's hours."""
        return min(self.shortest_run_minutes, 60 * self.hours_per_day)
