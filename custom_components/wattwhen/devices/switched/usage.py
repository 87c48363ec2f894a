"""Adds up, slot by slot, how long a switch has been on and what has passed through it."""

from dataclasses import dataclass, field
from datetime import datetime

from ...const import SLOT
from ...helpers.clock import DAY, HOUR, slot_start

# No more than this is made up for when the clock leaps.
LONGEST_LEAP = 2 * DAY


@dataclass(frozen=True, kw_only=True)
class SlotUse:
    """A finished slot. `is_on`, `kw` and `switched_at` are as it ended."""

    start: datetime
    hours_on: float
    kwh: float
    # It was watched from its beginning.
    is_whole: bool
    is_on: bool
    kw: float | None
    switched_at: datetime | None


@dataclass(kw_only=True)
class Usage:
    """The latest readings, which hold until the next ones, and the present slot so far."""

    seen_at: datetime | None = None
    is_on: bool | None = None
    kw: float | None = None
    # When the switch has changed during the last day, and when it last did.
    switches: list[datetime] = field(default_factory=list)
    switched_at: datetime | None = None
    hours_on: float = 0.0
    kwh: float = 0.0
    is_whole: bool = False

    def move_to(self, now: datetime, unmetered_kw: float) -> list[SlotUse]:
        """Count the time since the last call. Return the slots that have ended."""
        if self.seen_at is None or not now - LONGEST_LEAP <= self.seen_at < slot_start(now) + SLOT:
            self.skip_to(now)
        ended, at = [], self.seen_at or now
        while at < now:
            end = slot_start(at) + SLOT
            hours = (min(end, now) - at) / HOUR
            self.hours_on += hours * bool(self.is_on)
            self.kwh += hours * (unmetered_kw * bool(self.is_on) if self.kw is None else self.kw)
            if (at := min(end, now)) == end:
                ended.append(self._ended(end - SLOT))
        self.seen_at = at
        return ended

    def skip_to(self, now: datetime) -> None:
        """Leave out the time in which nobody was watching."""
        self.seen_at, self.hours_on, self.kwh, self.is_whole = now, 0.0, 0.0, False

    def note(self, now: datetime, *, is_on: bool | None, kw: float | None) -> None:
        """Take new readings. A switch that cannot be read is taken to stand still."""
        if is_on is not None and is_on != self.is_on:
            if self.is_on is not None:
                self.switches = [*self.recent_switches(now), now][-100:]
                self.switched_at = now
            self.is_on = is_on
        self.kw = kw

    def recent_switches(self, now: datetime) -> list[datetime]:
        return [each for each in self.switches if now - DAY < each <= now]

    def _ended(self, start: datetime) -> SlotUse:
        use = SlotUse(
            start=start,
            hours_on=self.hours_on,
            kwh=self.kwh,
            is_whole=self.is_whole,
            is_on=bool(self.is_on),
            kw=self.kw,
            switched_at=self.switched_at,
        )
        self.hours_on, self.kwh, self.is_whole = 0.0, 0.0, True
        return use
