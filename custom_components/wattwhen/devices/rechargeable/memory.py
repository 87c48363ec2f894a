"""What a battery or a car remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal

from ...core.orders import Mode, Period
from ...core.problem import Target
from ..stored import Stored


@dataclass(frozen=True, kw_only=True)
class Order:
    """What a battery is to do now."""

    mode: Mode
    kw: float = 0.0
    valid_until: datetime | None = None

    def is_valid(self, now: datetime) -> bool:
        return self.valid_until is not None and now < self.valid_until


@dataclass(kw_only=True)
class RechargeableMemory(Stored):
    """One battery's or car's orders, and what the household asked of it."""

    periods: list[Period] = field(default_factory=list)
    planned_at: datetime | None = None
    announced_mode: Mode = "serve_house"
    override: Order | None = None
    target: Target | None = None
    switch_day: date | None = None
    switches: int = 0
    last_direction: Literal["charge", "discharge"] | None = None
    # The level up to which its savings have been counted, and as of when.
    counted: tuple[datetime, float] | None = None
    # The sensor and capacity behind that level. With others it cannot be compared.
    counted_with: tuple[str | None, float] | None = None
    # For a car with no level sensor: the level that follows from our orders, and as of when.
    reckoned_kwh: float | None = None
    reckoned_at: datetime | None = None
    plugged_in: bool | None = None
