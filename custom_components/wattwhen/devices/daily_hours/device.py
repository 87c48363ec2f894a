"""A device that gets some hours of each day."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ...const import HORIZON_SLOTS, SLOT, SLOT_HOURS
from ...core.devices.switched import PlannedSwitching
from ...core.plan import Cause, Unmet
from ...core.problem import DailyLoad, Problem
from ...core.slots import Window
from ...helpers.answers import without_sections
from ...helpers.clock import DAY, HOUR, MINUTE, local_day, on_day, slot_start
from ..device import Home
from ..limits import Limit
from ..switched.device import SwitchedDevice
from ..switched.memory import Period, Request
from ..switched.usage import SlotUse
from . import books
from .history import async_hours_on
from .memory import DailyMemory
from .settings import DailySettings
from .stopgap import repeated

# How much one slot's measured power counts in the mean, and the least that is taken for running.
NEW_POWER, LEAST_KW = 0.1, 0.01
WARNINGS: dict[Cause, str] = {"target": "hours_short", "window": "pause_too_long"}


class DailyHoursDevice(SwitchedDevice):
    """Whatever has its switch on, the time counts."""

    settings: DailySettings
    memory: DailyMemory
    ask_entity = "run_now"
    states = {True: "run", False: "pause", None: "unplanned"}  # noqa: RUF012
    # Its plan rests on no reading, so it stays good for as long as it covers whole days.
    plan_lasts = 24 * HOUR

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: DailyMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        self.settings = DailySettings.from_dict(without_sections(subentry.data))
        self._misses: Sequence[Cause] = ()
        # Up to when the stored hours were counted, and how many they were.
        self._stored = memory.usage.seen_at, memory.hours

    @property
    @override
    def kw(self) -> float:
        return (self.memory.kw if self.meters else None) or self.settings.kw

    @property
    def hours_today(self) -> float:
        return self.memory.hours + self.memory.usage.hours_on

    @callback
    @override
    def start(self) -> None:
        super().start()
        entry, hass = self.home.config_entry, self.home.hass
        entry.async_create_background_task(hass, self._async_catch_up(), "history")

    @override
    def asked_until(self, request: Request) -> datetime:
        return request.until or (request.at + HOUR).replace(second=0, microsecond=0)

    @override
    def for_problem(self, now: datetime, house: Problem) -> DailyLoad:
        settings, pause = self.settings, self.settings.longest_pause_hours
        # The plan has the whole of the present slot, so a run that goes on is not counted twice.
        done = self.memory.hours if self.memory.usage.is_on else self.hours_today
        load = DailyLoad(
            name=self.name,
            kw=round(self.kw, 3),
            hours_per_day=settings.hours_per_day,
            hours_run_today=min(round((done + self._excused(now)) / SLOT_HOURS) * SLOT_HOURS, 24),
            shortest_run_minutes=settings.run_minutes,
            longest_pause_minutes=None if pause is None else 60 * pause,
        )
        load = self.switching(load, now, house, self._windows(now))
        if load.running:
            is_asked = self.memory.asked_run_at == self.memory.usage.switched_at
            return replace(load, minutes_since_switch=None) if is_asked else load
        if (since := load.minutes_since_switch) is None:
            # It owes no shortest pause, but the longest one counts from when it was first seen off.
            off_at = self.memory.usage.switched_at or self.memory.added_at or now
            watched = (house.start - slot_start(off_at)) / MINUTE
            since = max(watched, settings.shortest_pause_minutes)
        # A pause is counted in whole slots, and this one began as a slot did.
        return replace(load, minutes_since_switch=since - since % house.slot_minutes)

    @override
    def adopt(
        self,
        now: datetime,
        periods: list[Period] | None,
        planned: PlannedSwitching | None,
        misses: Sequence[Cause],
    ) -> None:
        super().adopt(now, periods, planned, misses)
        self._misses = misses

    @override
    def unmet(self, now: datetime) -> list[Unmet]:
        return [self.warning(key) for cause, key in WARNINGS.items() if cause in self._misses]

    @override
    def limits(self, now: datetime) -> list[Limit]:
        lifted: dict[str, dict[str, Any]] = {
            "allowed_hours": {"allowed_from": None, "allowed_until": None},
            "longest_pause": {"longest_pause_hours": None},
            "shortest_run": {"shortest_run_minutes": 0},
        }
        own = (_without(key, change) for key, change in lifted.items() if self._differs(change))
        return [*super().limits(now), *own]

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        request = self.memory.request
        return super().view(now) | {
            "asked_until": request and self.asked_until(request),
            "hours_today": round(self.hours_today, 2),
            "hours_per_day": self.settings.hours_per_day,
            "windows": self._windows(now),
        }

    def _excused(self, now: datetime) -> float:
        """If it is added too late in a day for its hours, it gets half of what is left."""
        added, hours = self.memory.added_at or now, self.settings.hours_per_day
        if local_day(added) != local_day(now):
            return 0.0
        midnight = on_day(local_day(now) + DAY, time())
        left = sum((b - a) / HOUR for a, b in self.settings.allowed.between(added, midnight))
        return hours - left / 2 if left < hours < 24 else 0.0

    def _differs(self, change: dict[str, Any]) -> bool:
        return replace(self.settings, **change) != self.settings

    def _windows(self, now: datetime) -> list[Window] | None:
        allowed, start = self.settings.allowed, slot_start(now)
        return None if allowed.all_day else allowed.between(start, start + HORIZON_SLOTS * SLOT)

    @override
    def _observe(self, now: datetime, ended: list[SlotUse]) -> None:
        memory = self.memory
        memory.added_at = memory.added_at or now
        switched_at = memory.usage.switched_at
        if memory.request and switched_at and switched_at >= memory.request.at:
            memory.asked_run_at = switched_at if memory.usage.is_on else None
        for use in ended:
            self._turn_page(use.start)
            memory.hours += use.hours_on
            memory.kwh += use.kwh
            memory.has_paused |= not use.is_on
            if use.kwh and self.was_planned_on(use):
                memory.followed_kwh[use.start] = round(use.kwh, 5)
            is_measured = use.kw is not None and use.hours_on > 0.9 * SLOT_HOURS
            if is_measured and (kw := use.kwh / use.hours_on) >= LEAST_KW:
                memory.kw = kw if memory.kw is None else memory.kw + NEW_POWER * (kw - memory.kw)
        self._turn_page(now)
        self._keep_going(now)

    def _keep_going(self, now: datetime) -> None:
        """Left to itself it would stay off, so a plan that cannot be renewed is repeated."""
        memory, is_ending = self.memory, self.valid_until(now + SLOT) is None
        if memory.planned_at and is_ending and not (self.home.can_plan or self.settings.stays_on):
            memory.periods = repeated(memory.periods, memory.planned_at, now)
            memory.planned_at = now
            self.home.save_soon()

    def _turn_page(self, moment: datetime) -> None:
        """Begin another day, if a moment lies in one, and count what the last one saved."""
        memory = self.memory
        if memory.day == local_day(moment):
            return
        # A device that is on a timer of its own meets the plan only by chance.
        has_followed = len(memory.followed_kwh) * SLOT_HOURS >= 0.75 * memory.hours
        if memory.day and memory.followed_kwh and memory.has_paused and has_followed:
            uses = books.uses_of(memory.day, memory, self.settings.allowed)
            self.home.savings.add(*uses, device=self.id, estimated=not self.meters)
        memory.day, memory.hours = local_day(moment), 0.0
        memory.followed_kwh, memory.has_paused = {}, False

    async def _async_catch_up(self) -> None:
        """Count what ran today before it was added, or after the store was last written."""
        now, memory = dt_util.utcnow(), self.memory
        self.advance(now)
        day, counted = local_day(now), memory.hours
        since, until = on_day(day, time()), slot_start(now)
        hours = await async_hours_on(self.home.hass, self.settings.switch, since, until)
        seen_at, stored_hours = self._stored
        if seen_at and seen_at >= since:
            # A recorder that lost one "off" would have it on through hours that were watched.
            hours = min(hours, stored_hours + (until - slot_start(seen_at)) / HOUR)
        if memory.day == day and hours > counted + SLOT_HOURS / 2:
            memory.hours += hours - counted
            self.changed()


def _without(key: str, change: dict[str, Any]) -> Limit:
    def lift(copy: DailyHoursDevice) -> None:
        copy.settings = replace(copy.settings, **change)

    return Limit(key=key, lift=lift)
