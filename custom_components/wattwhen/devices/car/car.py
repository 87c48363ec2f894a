"""A car: a battery that comes and goes, and must be charged by its departure."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, override

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.util import slugify

from ...const import SLOT
from ...core import problem as core
from ...helpers.clock import DAY, DailyHours, local_day, on_day, weekday
from ...helpers.readings import watts
from ..rechargeable.device import Rechargeable
from ..rechargeable.memory import Order
from .settings import CarSettings

# What chargers and cars call it. They have many more words for being plugged in.
UNPLUGGED = frozenset(
    {"off", "false", "0", "available", "disconnected", "not_connected", "no_ev_connected"}
    | {"unplugged", "not_plugged", "not_plugged_in", "no_car", "no_vehicle", "ev_disconnected"}
)
# Time that passed unseen, as during a restart, is not taken to have charged the car.
LONGEST_RECKONED = timedelta(minutes=15)


class Car(Rechargeable):
    """Only its next departure is planned: what it brings back from that trip is unknown."""

    settings_type = CarSettings
    settings: CarSettings
    ramp_kwh = 0.005
    resting_modes = ("hold",)

    @property
    @override
    def sensors(self) -> list[str]:
        return [*super().sensors, *filter(None, [self.settings.plugged_sensor])]

    @property
    @override
    def meters(self) -> list[str]:
        return [self.settings.power_sensor] if self.settings.power_sensor else []

    @property
    def plugged_in(self) -> bool:
        return self.settings.plugged_sensor is None or self.memory.plugged_in is not False

    @property
    @override
    def level_kwh(self) -> float | None:
        if self.settings.level_sensor:
            return super().level_kwh
        if self.memory.reckoned_kwh is None:
            return self.settings.kwh(self.settings.arrival_percent)
        return min(self.memory.reckoned_kwh, self.settings.capacity_kwh)

    @property
    @override
    def lost(self) -> bool:
        return self.plugged_in and super().lost

    def set_level(self, percent: float) -> None:
        self.memory.reckoned_kwh = self.settings.kwh(percent)
        self.changed()

    @override
    def order(self, now: datetime) -> Order:
        return super().order(now) if self.plugged_in else Order(mode="hold")

    def charge_now(self, now: datetime) -> bool | None:
        """Return None without a valid order, so that a charger can fall back to charging."""
        order = self.order(now)
        return None if self.plugged_in and not order.valid_until else order.mode == "charge"

    def amperes(self, now: datetime) -> float:
        order = self.order(now)
        return order.kw / self.settings.kw_per_ampere if order.mode == "charge" else 0.0

    @override
    def target(self, now: datetime) -> core.Target | None:
        """Return the target that was set by action or, with none, the next usual departure."""
        if asked := super().target(now):
            return asked
        settings = self.settings
        others = {each.weekday: each for each in settings.other_departures}
        for day in (local_day(now) + n * DAY for n in range(8)):
            clock, percent = settings.departure, settings.target_percent
            if other := others.get(weekday(day)):
                clock = clock if other.departure is None else other.departure
                percent = percent if other.target_percent is None else other.target_percent
            if (other or weekday(day) in settings.departure_days) and on_day(day, clock) > now:
                return core.Target(at=on_day(day, clock), kwh=settings.kwh(percent))
        return None

    @override
    def for_problem(self, now: datetime, house: core.Problem) -> core.Battery | None:
        if not self.plugged_in or (battery := super().for_problem(now, house)) is None:
            return None
        settings, slots, target = self.settings, house.slots, self.target(now)
        full = target.kwh if target else settings.kwh(settings.target_percent)
        if battery.override and battery.override.kw > 0:
            full = settings.capacity_kwh
        elif battery.initial_kwh < full:
            # A charger cannot go below its lowest power to land exactly on the target.
            full = min(full + settings.lowest_kw * slots.hours, settings.capacity_kwh)
        leaves = target.at if target else slots.end
        giving = DailyHours(settings.discharge_from, settings.discharge_until)
        return replace(
            battery,
            min_kwh=min(battery.min_kwh, full),
            max_kwh=full,
            final_kwh=0.0 if target and target.at <= slots.end else min(battery.initial_kwh, full),
            min_charge_kw=settings.lowest_kw,
            charge_windows=((slots.start, leaves),),
            discharge_windows=tuple(giving.between(slots.start, min(leaves, slots.end))),
        )

    @override
    def advance(self, now: datetime) -> None:
        self._read_plug()
        super().advance(now)

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        return super().view(now) | {"plugged_in": self.plugged_in}

    def _read_plug(self) -> None:
        state = self.home.hass.states.get(self.settings.plugged_sensor or "")
        if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return
        before, plugged_in = self.memory.plugged_in, slugify(state.state) not in UNPLUGGED
        if plugged_in != before:
            self.memory.plugged_in, self.memory.periods, self.levels = plugged_in, [], []
            if not plugged_in:
                self.memory.reckoned_kwh = None
            self.changed()

    @override
    def _keep_books(self, now: datetime) -> None:
        """Follow the level of a car that has no sensor for it."""
        settings, memory = self.settings, self.memory
        since, memory.reckoned_at = memory.reckoned_at, now
        if settings.level_sensor or since is None or not self.plugged_in:
            return
        left = self.target(since)
        if settings.plugged_sensor is None and left and left.at <= now:
            memory.reckoned_kwh = None
            self.changed()
            return
        order, passed = self.order(since), min(now - since, LONGEST_RECKONED)
        measured = watts(self.home.hass.states.get(settings.power_sensor or ""))
        ends = self._planned_ends(since)
        if order.valid_until and order.mode in ("serve_house", "export") and len(ends) == 2:
            # Serving the house has no power of its own, and few chargers meter it.
            change = (ends[1] - ends[0]) * (passed / SLOT)
        else:
            ordered = order.kw if order.mode == "charge" else 0.0
            kw = ordered if measured is None else measured / 1000
            change = settings.stored(kw * (passed / timedelta(hours=1)))
        if change:
            memory.reckoned_kwh = max((self.level_kwh or 0.0) + change, 0.0)
