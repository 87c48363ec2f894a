"""A water tank. Whatever goes wrong, it is left to its thermostat."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import STATE_OFF, STATE_UNAVAILABLE
from homeassistant.util import dt as dt_util

from ...const import SLOT
from ...core.devices.switched import PlannedSwitching
from ...core.devices.tank import PlannedTank
from ...core.learning.hot_water import needs
from ...core.learning.hot_water.thermostat import NEAR
from ...core.learning.hot_water.tracker import Learned, Tracker
from ...core.plan import Cause, Unmet
from ...core.problem import Problem, Series
from ...core.problem import Tank as CoreTank
from ...helpers.answers import without_sections
from ...helpers.clock import DAY, HOUR, slot_from, slot_start
from ..device import Home
from ..switched.device import ORDER_TAKES, SwitchedDevice
from ..switched.memory import Period, Request
from ..switched.usage import SlotUse
from . import books
from .memory import SharedMemory, TankMemory
from .sensors import celsius_of, in_own_unit, reading_of, setting_of
from .settings import TankSettings

STATES = ("heat", "wait", "watching", "resting", "thermostat")
# It is not switched off again once it has been switched this often in a day.
MOST_SWITCHES = 11
# A level this far from the plan's, as a share of the tank, is worth a new plan at once.
OFF_PLAN = 0.08
# Heating until it is full ends after this long in any case.
LONGEST_FILL = 12 * HOUR
WARN_AFTER = 2 * DAY
FROST_CELSIUS = 5.0
# Wireless sensors drop out briefly, and a tank holds hours of reserve.
DROPOUT = timedelta(minutes=5)


class Tank(SwitchedDevice):
    """It is only watched at first, and again while a sensor is lost or frozen."""

    settings: TankSettings
    memory: TankMemory
    ask_entity = "heat_now"
    states = {True: "heat", False: "wait", None: "thermostat"}  # noqa: RUF012
    # The plan is redone every quarter of an hour. One this old no longer knows the level.
    plan_lasts = 2 * HOUR

    def __init__(self, home: Home, subentry: ConfigSubentry, name: str, memory: TankMemory) -> None:
        super().__init__(home, subentry, name, memory)
        self.settings = settings = TankSettings.from_dict(without_sections(subentry.data))
        if memory.learned_with != (settings.litres, settings.thermometer):
            # It is another tank, or its sensor sits elsewhere, but the household is the same.
            old = memory.learned
            memory.learned = Learned(days=old.days, hours_watched=old.hours_watched)
            memory.learned_with = settings.litres, settings.thermometer
        zone = dt_util.get_default_time_zone()
        self.tracker = Tracker(memory.learned, settings.litres, settings.kw, zone)
        # Its group puts the home's in place of this.
        self.absence = SharedMemory()
        # The sensor's reading, or None while that or any other that it needs cannot be trusted.
        self.celsius: float | None = None
        # The planned kWh as each slot of the latest plan ends.
        self.levels: Sequence[float] = ()
        # The same as each slot begins, until a level far from it has brought a new plan.
        self._expected: Sequence[float] = ()
        self._was_ready = self._has_fuse = False
        # Since when a sensor has been lost or frozen.
        self.lost_since: datetime | None = None

    @property
    @override
    def kw(self) -> float:
        return self.tracker.traits.heater_kw

    @property
    @override
    def sensors(self) -> list[str]:
        return list(dict.fromkeys([*super().sensors, self.settings.thermometer]))

    @property
    @override
    def troubles(self) -> set[str]:
        is_lost = self.celsius is None and self.home.awake
        return super().troubles or ({"no_tank_sensor"} if is_lost else set())

    @property
    def progress(self) -> float:
        """How much of the time for watching it has passed, from 0 to 1."""
        hours = 24 * self.settings.days_to_watch
        return min(self.memory.learned.hours_watched / hours, 1.0) if hours else 1.0

    @property
    def is_watching(self) -> bool:
        return self.progress < 1

    @property
    def level_kwh(self) -> float | None:
        return None if self.celsius is None else self.tracker.usable_kwh(self.celsius)

    @property
    def percent(self) -> float | None:
        return None if self.level_kwh is None else self._percent(self.level_kwh)

    @override
    def switch_is_on(self) -> bool | None:
        state = self.home.hass.states.get(self.settings.switch)
        if state is None or state.domain != "water_heater" or state.state == STATE_UNAVAILABLE:
            return super().switch_is_on()
        # Some water heaters go on showing their mode while they are turned off.
        at, now = self.seen_off_at, self.memory.usage.seen_at
        return state.state != STATE_OFF and not (at and now and now - at <= SLOT + ORDER_TAKES)

    @override
    def asked_until(self, request: Request) -> datetime:
        if request.until:
            return request.until
        full = self.memory.learned.last_full
        return full if full and full > request.at + ORDER_TAKES else request.at + LONGEST_FILL

    @override
    def order(self, now: datetime) -> bool | None:
        return super().order(now) if self._is_ready or self.is_asked(now) else None

    @override
    def on_until(self, now: datetime) -> datetime | None:
        request, ends = self.memory.request, [self.settings.disinfects_until(now)]
        if request and self.is_asked(now):
            ends.append(request.until or self._full_by(now))
        if self.valid_until(now):
            switches = self.memory.usage.recent_switches(now)
            if len(switches) >= MOST_SWITCHES and self.memory.usage.is_on:
                ends.append(switches[-MOST_SWITCHES] + DAY)
            if self._cannot_wait(now):
                ends.append(slot_start(now) + SLOT)
        return max(filter(None, ends), default=None)

    @override
    def state(self, now: datetime) -> str:
        if self.celsius is not None and self.order(now) is None and not self._is_ready:
            return "watching"
        return "resting" if self.absence.away and self.order(now) is False else super().state(now)

    @override
    def for_problem(self, now: datetime, house: Problem) -> CoreTank | None:
        if not self._is_ready:
            return None
        back_at = (self.absence.back_at or house.slots.end + DAY) if self.absence.away else None
        held, self._has_fuse = self.level_kwh or 0.0, house.import_limit_kw is not None
        tank = needs.tank_for(self.tracker, house, self.name, held, self._floor, back_at)
        windows, end = None, house.slots.end
        if back_at:
            # Heat that comes more than a day before the household is back would mostly be lost.
            windows = [(back_at - DAY, end)] if back_at - needs.BEFORE_RETURN < end else []
        return self.switching(tank, now, house, windows)

    @override
    def unplanned_kw(self, now: datetime, house: Problem) -> Series:
        if self.is_watching and not self.meters:
            # Its use cannot be told from the rest of the house's yet.
            return 0.0
        draw_kw = needs.expected_draw_kw(self.tracker, house) * (not self.absence.away)
        return tuple((draw_kw + self.tracker.traits.loss_kw).clip(0, self.kw).tolist())

    @override
    def adopt(
        self,
        now: datetime,
        periods: list[Period] | None,
        planned: PlannedSwitching | None,
        misses: Sequence[Cause],
    ) -> None:
        super().adopt(now, periods, planned, misses)
        self.levels = planned.stored_kwh if isinstance(planned, PlannedTank) else ()
        self._expected = (self.level_kwh or 0.0, *self.levels) if self.levels else ()

    def come_home(self, now: datetime) -> None:
        """Fill up at once, if it has stood for more than a day."""
        full = self.memory.learned.last_full
        if full is None or now - full > DAY:
            self.memory.request = Request(at=now)

    def is_overdue(self, now: datetime) -> bool:
        """Tell whether it has not been seen full for too long."""
        times = self.memory.learned.last_full, self.memory.at_work_since
        return now - max(filter(None, times), default=now) >= WARN_AFTER

    @override
    def unmet(self, now: datetime) -> list[Unmet]:
        found, tomorrow = [], self.levels[DAY // SLOT :] or [math.inf]
        if self.is_left_off(now):
            found.append(self.warning("tank_switched_off"))
        if self.tracker.takes_no_power:
            found.append(self.warning("tank_no_power"))
        if self.is_overdue(now):
            found.append(self.warning("tank_not_filled"))
        if not self.is_watching and (hour := needs.short_hour(self.tracker)) is not None:
            found.append(self.warning("tank_too_small", time=f"{hour:02}:00"))
        elif self._has_fuse and not self.absence.away and min(tomorrow) < self._floor:
            found.append(self.warning("tank_no_room"))
        return found

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        hass, at = self.home.hass, self.memory.planned_at
        levels = self.levels if self.valid_until(now) else ()
        return super().view(now) | {
            "level": self.percent,
            "temperature": None if self.celsius is None else in_own_unit(hass, self.celsius),
            "temperature_unit": hass.config.units.temperature_unit,
            "levels_from": slot_start(at) + SLOT if at and levels else None,
            "levels": [self._percent(kwh) for kwh in levels],
            "watched_days": math.floor(self.progress * self.settings.days_to_watch),
            "days_to_watch": self.settings.days_to_watch,
            "last_full": self.memory.learned.last_full,
        }

    @property
    def _is_ready(self) -> bool:
        return self.celsius is not None and (self.absence.away or not self.is_watching)

    @property
    def _floor(self) -> float:
        return needs.floor_kwh(self.tracker, is_metered=bool(self.meters))

    def is_left_off(self, now: datetime) -> bool:
        """It may have been drained, so a relay that a person opened is not closed unasked."""
        usage = self.memory.usage
        is_unattended = self.by_hand or self.order(now) is None
        is_off = usage.is_on is False and now - (usage.switched_at or now - DAY) >= DROPOUT
        return is_off and is_unattended and self.is_on(now) and not self.absence.away

    def _percent(self, kwh: float) -> float:
        return round(min(100 * kwh / self.tracker.traits.capacity_kwh, 100), 1)

    def _full_by(self, now: datetime) -> datetime:
        lacking = self.tracker.traits.capacity_kwh - (self.level_kwh or 0.0)
        return max(slot_from(now + HOUR * lacking / self.kw), slot_start(now) + SLOT)

    def _cannot_wait(self, now: datetime) -> bool:
        """Tell whether it heats in this slot even if the plan, which may be old, says no."""
        usage, settings, celsius = self.memory.usage, self.settings, self.celsius
        if celsius is None:
            return False
        minutes = (now + ORDER_TAKES - (usage.switched_at or now - DAY)) / timedelta(minutes=1)
        is_low = not self.absence.away and (self.level_kwh or 0.0) < self._floor
        is_needed = is_low or self.memory.learned.has_run_low or celsius < FROST_CELSIUS
        if not usage.is_on:
            return is_needed and (self.by_hand or minutes >= settings.shortest_pause_minutes)
        # Heating past the usual temperature is the tank's own disinfection.
        is_hotter = celsius > self.tracker.traits.thermostat_celsius + NEAR
        is_heating = self.memory.learned.thermostat.hours_heating > 0
        is_busy = self.tracker.must_fill or (is_hotter and is_heating)
        has_just_begun = minutes < settings.shortest_run_minutes and self.owes_shortest_time
        return is_needed or is_busy or has_just_begun

    @override
    def _observe(self, now: datetime, ended: list[SlotUse]) -> None:
        memory, before = self.memory, self.celsius
        if memory.at_work_since is None or self.absence.away:
            memory.at_work_since = slot_start(now)
        self._read_sensors(now)
        for use in ended:
            self._learn(use, self.celsius if use is ended[-1] else before)
        if self._is_ready != self._was_ready:
            self._was_ready = self._is_ready
            self.changed()
        elif self._is_off_plan(now):
            # Asked for once: a plan that fails must not be asked for at every reading.
            self._expected = ()
            self.home.changed()

    def _read_sensors(self, now: datetime) -> None:
        hass, memory, is_away = self.home.hass, self.memory, self.absence.away
        celsius = celsius_of(hass, hass.states.get(self.settings.thermometer))
        works = memory.sensors.thermometer_works(
            celsius, self.tracker.traits, now, may_rest=is_away
        )
        if self.meters:
            works &= memory.sensors.meter_works(memory.usage, self.kw, now, may_rest=is_away)
        if works and self.switch_is_on() is not None:
            self.celsius, self.lost_since = celsius, None
        elif now - (since := self.lost_since or now) >= DROPOUT:
            self.celsius = None
        else:
            self.lost_since = since
        if (setting := setting_of(hass, hass.states.get(self.settings.switch))) is not None:
            if memory.setting not in (None, setting):
                self.tracker.move_thermostat(setting - (memory.setting or setting))
            memory.setting = setting

    def _learn(self, use: SlotUse, celsius: float | None) -> None:
        memory, is_metered = self.memory, bool(self.meters)
        memory.kwh += use.kwh * is_metered
        if celsius is None or not use.is_whole:
            return
        reading = reading_of(use, celsius, is_metered=is_metered)
        cycle = self.tracker.take(reading, is_away=self.absence.away)
        memory.kwh += self.tracker.heat_kwh * (not is_metered)
        if memory.planned_at and not (use.is_on or self.was_planned_on(use)):
            memory.has_waited = True
        if cycle and memory.has_waited:
            # When the water was drawn, and so the thermostat's bill, is always a guess.
            self.home.savings.add(*books.uses_of(cycle, self.kw), device=self.id, estimated=True)
        if memory.learned.thermostat.is_open:
            memory.has_waited = False

    def _is_off_plan(self, now: datetime) -> bool:
        at, level = self.memory.planned_at, self.level_kwh
        slot = (now - slot_start(at)) // SLOT if at else -1
        if level is None or not 0 <= slot < len(self._expected):
            return False
        slack = OFF_PLAN * self.tracker.traits.capacity_kwh
        return abs(level - self._expected[slot]) > slack
