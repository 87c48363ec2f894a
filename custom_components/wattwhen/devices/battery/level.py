"""Tells a battery's real level from a sensor that jumps or has stopped."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from ...const import SLOT
from ...helpers.clock import HOUR
from .memory import BatteryMemory, BelievedLevel
from .settings import BatterySettings

# A reading may be this share of the capacity off, on top of what a little over full power moves.
NOISE, OVERPOWER = 0.05, 1.25
# A jump is believed after this long. One that went down must also have moved on from there.
BELIEVED_AFTER = timedelta(minutes=30)
# A level is stale when the plans should have moved it by this share of the capacity, and began
# to so long ago that even a sensor which reports hourly would have shown it.
STALE_SHARE, STALE_AFTER = 0.15, timedelta(minutes=75)

Doubt = Literal["battery_level_jumped", "battery_level_stale"]


@dataclass
class Jump:
    """A reading that the battery cannot have reached."""

    kwh: float
    at: datetime
    moved_on: bool = False


class LevelWatch:
    """Judges each reading against the last one that was believed."""

    def __init__(self, settings: BatterySettings, memory: BatteryMemory) -> None:
        self._settings = settings
        self._memory = memory
        self._jump: Jump | None = None
        self._should_move_since: datetime | None = None
        self.doubt: Doubt | None = None

    @property
    def jumped_up(self) -> bool:
        believed = self._memory.believed
        return bool(self._jump and believed and self._jump.kwh > believed.kwh)

    def to_plan_from(self, reading: float) -> float:
        """Return the higher of a doubted reading and the expected level, which buys the least."""
        believed = self._memory.believed
        return max(reading, believed.expected_kwh) if self.doubt and believed else reading

    def read(
        self, now: datetime, reading: float, planned_change: float, *, is_certain: bool
    ) -> None:
        """Take a reading, and what the plan had the level do since the last one.

        `is_certain` tells that the way it moves does not depend on how much sun there is.
        """
        believed, settings = self._memory.believed, self._settings
        if believed is None:
            self._believe(now, reading)
            return
        margin = NOISE * settings.capacity_kwh
        # A battery that serves the house may well stay empty, or full, against the forecast.
        is_midway = settings.reserve_kwh + margin < believed.kwh < settings.top_kwh - margin
        if is_certain or is_midway or self.doubt:
            lowest, highest = min(believed.kwh, settings.reserve_kwh), settings.top_kwh
            expected = believed.expected_kwh + planned_change
            believed.expected_kwh = min(max(expected, lowest), max(believed.kwh, highest))
        if reading == believed.kwh:
            self._jump = None
            self.doubt = "battery_level_stale" if self._is_stale(now, believed) else None
        elif self._is_within_reach(now, reading, believed) or self._is_confirmed(now, reading):
            self._believe(now, reading)
        else:
            self.doubt = "battery_level_jumped"
        believed.read_at = now

    def _believe(self, now: datetime, reading: float) -> None:
        self._memory.believed = BelievedLevel(
            kwh=reading, expected_kwh=reading, changed_at=now, read_at=now
        )
        self._jump = self._should_move_since = self.doubt = None

    def _reach(self, time: timedelta) -> float:
        settings = self._settings
        most_kw = max(settings.charge_kw, settings.discharge_kw)
        return NOISE * settings.capacity_kwh + OVERPOWER * most_kw * (time / HOUR)

    def _is_within_reach(self, now: datetime, reading: float, believed: BelievedLevel) -> bool:
        settings = self._settings
        if reading == 0 and min(believed.kwh, settings.reserve_kwh) > NOISE * settings.capacity_kwh:
            # Many inverters report 0 while they restart, or have lost the battery.
            return False
        # A sensor may be a slot behind. While it could not be read, anything may have happened.
        reach = self._reach(max(min(now - believed.changed_at, SLOT), now - believed.read_at))
        low, high = sorted((believed.kwh, believed.expected_kwh))
        return low - reach <= reading <= high + reach

    def _is_confirmed(self, now: datetime, reading: float) -> bool:
        """Follow a jump, and tell whether it has turned out to be a recalibration."""
        jump = self._jump
        if jump is None or abs(reading - jump.kwh) > self._reach(SLOT):
            jump = self._jump = Jump(reading, now)
        jump.moved_on |= reading != jump.kwh
        jump.kwh = reading
        return now - jump.at >= BELIEVED_AFTER and (self.jumped_up or jump.moved_on)

    def _is_stale(self, now: datetime, believed: BelievedLevel) -> bool:
        if self.doubt == "battery_level_stale":
            return True
        off = abs(believed.expected_kwh - believed.kwh) / self._settings.capacity_kwh
        self._should_move_since = (self._should_move_since or now) if off > NOISE else None
        return off >= STALE_SHARE and now - (self._should_move_since or now) >= STALE_AFTER
