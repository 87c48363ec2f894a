"""A load that needs some hours a day, and its plan. Field names are the keys of the files."""

from dataclasses import dataclass

from .switched import PlannedSwitching, Switched

MAX_DAILY_LOADS = 8


@dataclass(frozen=True, kw_only=True, slots=True)
class DailyLoad(Switched):
    """A steady power, such as a pool pump's, that is on for so many hours of each day."""

    kw: float
    hours_per_day: float
    longest_pause_minutes: float | None = None
    # How long it has run on the first day, before the plan begins.
    hours_run_today: float = 0.0


@dataclass(frozen=True, kw_only=True, slots=True)
class PlannedDailyLoad(PlannedSwitching):
    """What a daily load draws in each slot."""

    energy_kwh: tuple[float, ...]

    @property
    def drawn_kwh(self) -> tuple[float, ...]:
        return self.energy_kwh
