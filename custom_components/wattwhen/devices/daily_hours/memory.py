"""What a device with daily hours remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import date, datetime

from ..switched.memory import SwitchedMemory


@dataclass(kw_only=True)
class DailyMemory(SwitchedMemory):
    """Adds the day so far, up to the present slot."""

    added_at: datetime | None = None
    day: date | None = None
    hours: float = 0.0
    # What it drew in the slots in which it followed the plan.
    followed_kwh: dict[datetime, float] = field(default_factory=dict)
    # It was switched off on that day, and so does not simply stand on.
    has_paused: bool = False
    # When the latest run that the household asked for began. It need not last its shortest run.
    asked_run_at: datetime | None = None
    # Its mean power while it is on, where a sensor measures that.
    kw: float | None = None
