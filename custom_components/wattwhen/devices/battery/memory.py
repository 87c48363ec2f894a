"""What a home battery remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import datetime

from ...core.orders import Mode
from ..rechargeable.memory import RechargeableMemory


@dataclass(kw_only=True)
class BelievedLevel:
    """The latest reading that made sense, in kWh, and where the plans have led from it."""

    kwh: float
    expected_kwh: float
    changed_at: datetime
    read_at: datetime


@dataclass(frozen=True, kw_only=True)
class Quarter:
    """One slot as the battery lived it. Levels are in kWh."""

    start: datetime
    mode: Mode
    before: float
    after: float


@dataclass(kw_only=True)
class Recent:
    """The latest counted slots in a home with no planner, in kWh."""

    start: datetime | None = None
    # What the house needs beyond its sun, and what the battery holds as the slot begins.
    needs: list[float] = field(default_factory=list)
    levels: list[float] = field(default_factory=list)


@dataclass(kw_only=True)
class BatteryMemory(RechargeableMemory):
    """Adds what it takes to judge the level sensor, and to count the savings."""

    believed: BelievedLevel | None = None
    # The slots whose savings are not counted yet.
    uncounted: list[Quarter] = field(default_factory=list)
    # How much more the battery would hold, after the counted slots, had it been left alone.
    alone_ahead_kwh: float = 0.0
    recent: Recent = field(default_factory=Recent)
