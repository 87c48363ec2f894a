"""A home battery."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, override

import numpy as np
from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers.sun import is_up

from ...const import SLOT
from ...core import problem as core
from ...core.orders import Period
from ...helpers.clock import slot_start
from ..device import Home
from ..limits import Limit
from ..rechargeable.device import NO_ORDER, ORDERS_LAST, Rechargeable
from ..rechargeable.memory import Order
from .books import Books
from .level import LevelWatch
from .memory import BatteryMemory, Recent
from .settings import BatterySettings

# As a slot begins, the running order waits this long for the slot's own plan.
WAIT_FOR_PLAN = timedelta(seconds=55)
MOMENT = timedelta(microseconds=1)


class Battery(Rechargeable):
    """Its inverter serves the house by itself, so any other order must be worth giving."""

    settings_type = BatterySettings
    settings: BatterySettings
    memory: BatteryMemory
    resting_modes = ("hold", "serve_house", "store_sun")
    # The planner counts each change of order instead.
    ramp_kwh = 0.0

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: BatteryMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        measured_with = self.settings.level_sensor, self.settings.capacity_kwh
        if memory.counted_with != measured_with:
            # Levels from another sensor, or of another capacity, cannot be compared.
            memory.counted_with, memory.counted, memory.believed = measured_with, None, None
            memory.uncounted, memory.alone_ahead_kwh, memory.recent = [], 0.0, Recent()
        self._watch = LevelWatch(self.settings, memory)
        self._books = Books(home, self.settings, memory, self.id)
        # The orders of the latest plan that was made from a level which is not in doubt.
        self._sound_periods = memory.periods
        self._is_dark = False
        # The settings may later be narrowed to what a connected inverter can do.
        self._may_charge_as_entered = self.settings.may_charge_from_grid

    @property
    @override
    def troubles(self) -> set[str]:
        return super().troubles or set(filter(None, [self._watch.doubt]))

    @override
    def order(self, now: datetime) -> Order:
        order, asked = super().order(now), self.active_override(now)
        if self.lost and asked and not asked.kw:
            # An override without a power needs no level.
            return asked
        if order.valid_until is None or order is self.turned_down:
            return order
        if order is self.memory.override:
            return self._within_limits(order, now)
        began, planned_at = slot_start(now), self.memory.planned_at
        if planned_at and planned_at < began and now < began + WAIT_FOR_PLAN:
            running = self.order(began - MOMENT)
            if running.valid_until and (running.mode, running.kw) != (order.mode, order.kw):
                return replace(running, valid_until=began + WAIT_FOR_PLAN)
        return self._permitted(order, now)

    def _within_limits(self, order: Order, now: datetime) -> Order:
        """Cut an override to what the fuse leaves, and stop it at the reserve or highest level."""
        settings, level = self.settings, self.level_kwh or 0.0
        planned = _period_at(self.memory.periods, now)
        kw = min(order.kw, planned.kw) if planned and planned.mode == order.mode else order.kw
        at_reserve = (
            order.mode == "export" and settings.reserve_percent and level <= settings.reserve_kwh
        )
        at_top = order.mode == "charge" and settings.max_percent < 100 and level >= settings.top_kwh
        # Some inverters take a power of zero for no limit.
        if at_reserve or at_top or (order.kw and not kw):
            return replace(order, mode="hold" if settings.can_hold else "serve_house", kw=0.0)
        return replace(order, kw=kw)

    def _permitted(self, order: Order, now: datetime) -> Order:
        """Withhold a mode that it no longer has, and a charge that only a jump has led to."""
        sound = _period_at(self._sound_periods, now)
        is_new_charge = order.mode == "charge" and not (sound and sound.mode == "charge")
        if order.mode not in self.settings.modes or (is_new_charge and self._watch.jumped_up):
            return replace(NO_ORDER, valid_until=order.valid_until)
        return order

    @override
    def active_override(self, now: datetime) -> Order | None:
        order = super().active_override(now)
        return order if order and order.mode in self.settings.modes else None

    @override
    def for_problem(self, now: datetime, house: core.Problem) -> core.Battery | None:
        if (battery := super().for_problem(now, house)) is None:
            return None
        running = self.order(now)
        # Panels may be there without a forecast, so the sun must also have set.
        self._is_dark = not (house.per_slot(house.solar_kw)[0] or is_up(self.home.hass, now))
        return replace(
            battery,
            may_export=battery.may_export and not self._watch.doubt,
            max_switches_per_day=battery.max_switches_per_day if self.settings.can_hold else None,
            inverter=core.Inverter(
                can_hold=self.settings.can_hold,
                takes_power=self.settings.takes_power,
                can_store_sun=self.settings.can_store_sun,
                shared_kw=self.settings.hybrid_inverter_kw,
                running_mode=running.mode,
                running_kw=running.kw,
            ),
        )

    @override
    def adopt(
        self, now: datetime, periods: list[Period], levels: Sequence[tuple[datetime, float]]
    ) -> None:
        super().adopt(now, periods, levels)
        if not self._watch.doubt:
            self._sound_periods = periods

    @override
    def advance(self, now: datetime) -> None:
        doubt = self._watch.doubt
        if (reading := self.level_kwh) is not None:
            is_certain = self._is_dark or self.order(now).mode in ("charge", "export")
            self._watch.read(now, reading, self._planned_change(now), is_certain=is_certain)
        # An override fills whole slots of the plan, so one that ends needs a new plan.
        asked = self.memory.override
        has_ended = asked and (
            now >= (asked.valid_until or now) or asked.mode not in self.settings.modes
        )
        if has_ended:
            self.memory.override = None
        if has_ended or doubt != self._watch.doubt:
            self.changed()
        super().advance(now)

    @override
    def limits(self, now: datetime) -> list[Limit]:
        limits = super().limits(now)
        if target := self.target(now):
            values = {"at": target.at, "percent": self.settings.percent(target.kwh)}
            data = {"clear_target": True}
            limits.append(
                Limit(key="target", values=values, action="clear_battery_override", data=data)
            )
        if not self._may_charge_as_entered:
            limits.append(Limit(key="grid_charging", lift=_allow_grid_charging))
        return limits

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        settings = self.settings
        unable = {"hold": not settings.can_hold, "export": not settings.may_export}
        return super().view(now) | {
            "modes": [each for each in settings.modes if not unable.get(each)]
        }

    def _planned_change(self, now: datetime) -> float:
        """Return how the plan has moved the level since it was last read."""
        if not self.levels or self.memory.believed is None:
            return 0.0
        ahead = self.levels[: ORDERS_LAST // SLOT + 1]
        times, levels = zip(*((at.timestamp(), kwh) for at, kwh in ahead), strict=True)
        then = self.memory.believed.read_at
        before, after = np.interp([then.timestamp(), now.timestamp()], times, levels)
        return float(after - before)

    @override
    def _as_the_slot_began(self, level: float, now: datetime) -> float:
        return super()._as_the_slot_began(self._watch.to_plan_from(level), now)

    @override
    def _override_in(self, house: core.Problem, now: datetime) -> core.Override | None:
        override, order = super()._override_in(house, now), self.active_override(now)
        if override and order and order.mode == "serve_house":
            return replace(override, mode="serve_house")
        if override and order and order.mode == "store_sun":
            return replace(override, mode="store_sun", kw=max(override.kw, 0.0))
        return override

    @override
    def _is_off_plan(self, now: datetime) -> bool:
        level, ends, settings = self.level_kwh, self._planned_ends(now), self.settings
        if level is None or not ends or self._watch.to_plan_from(level) != level:
            return False
        # The inverter may not know of these bounds, so it is stopped as soon as it reaches one.
        emptied = 0 < level <= settings.reserve_kwh < ends[0]
        filled = ends[0] < settings.top_kwh <= level and settings.max_percent < 100
        follows_house = self.order(now).mode in ("serve_house", "store_sun")
        is_mid_slot = now >= slot_start(now) + WAIT_FOR_PLAN
        return (follows_house and is_mid_slot and (emptied or filled)) or super()._is_off_plan(now)

    @override
    def _keep_books(self, now: datetime) -> None:
        self._books.note(now, None if self._watch.doubt else self.level_kwh, self.order(now).mode)


def _allow_grid_charging(copy: Battery) -> None:
    copy.settings = replace(copy.settings, may_charge_from_grid=True)


def _period_at(periods: list[Period], now: datetime) -> Period | None:
    return next((each for each in periods if each.start <= now < each.end), None)
