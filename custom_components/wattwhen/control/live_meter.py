"""Watches the grid meter between two plans. It is far too slow to be overload protection."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Any

from homeassistant.core import callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import dt as dt_util

from ..const import SLOT
from ..core.peak_charge import PeakCharge
from ..core.problem import Problem
from ..core.tariffs.peaks import period_start
from ..devices.steering import Steering
from ..helpers.clock import HOUR, slot_start
from ..helpers.readings import watts
from ..planning.rounds import Planned
from .home import ControlledHome
from .reports import Reports

EVERY = timedelta(seconds=10)
# How long too much must last. A motor's start passes the fuse, and a kettle passes no step.
LASTS = {"fuse": timedelta(seconds=20), "peak": timedelta(minutes=3)}
# Less than this is noise.
MARGIN_KW = 0.2
# A load of this share of an earlier one is taken for the same.
NEARLY = 0.8
# The time that a device takes to follow a new order, and the meter to show it.
SETTLES = timedelta(seconds=90)
# For this long after an alarm, plans begin from the measured load rather than the forecast.
WARY_FOR = HOUR
# A load that has passed the fuse in two quarters, as a heater's thermostat does, is counted on
# until it has stayed away for this long. Otherwise every quarter would cost two writes.
RECURS_WITHIN = timedelta(minutes=35)
# A home's power never stands still for this long, so the meter has stopped reporting.
FROZEN_AFTER = timedelta(minutes=10)


class LiveMeter:
    """It tells the planned devices' draw, known from their orders, from the rest of the house."""

    def __init__(
        self,
        home: ControlledHome,
        entity_id: str,
        steerings: Sequence[Steering[Any]],
        on_turn_down: Callable[[], None],
    ) -> None:
        self._home = home
        self._entity_id = entity_id
        self._steerings = sorted(steerings, key=lambda each: each.rank)
        self._on_turn_down = on_turn_down
        self._rest_kw: float | None = None
        # The last hour's samples: when, the meter's kW, and the kW on order.
        self._samples: deque[tuple[datetime, float, float]] = deque()
        self._over_since: dict[str, datetime] = {}
        self._alarm_at: datetime | None = None
        # A load that keeps coming back, and when it was last seen.
        self._recurring: tuple[float, datetime] | None = None

    @callback
    def start(self) -> None:
        self._home.config_entry.async_on_unload(
            async_track_time_interval(self._home.hass, self._look, EVERY, cancel_on_shutdown=True)
        )

    def measured(self, house: Problem, now: datetime) -> Problem:
        """Return a house whose first slot has the load that the meter shows, if that matters."""
        is_wary = self._recurring or (self._alarm_at and now - self._alarm_at <= WARY_FOR)
        if self._rest_kw is None or not is_wary:
            return house
        load, sun = list(house.per_slot(house.base_load_kw)), house.per_slot(house.solar_kw)
        if self._recurring:
            for k in range(min(WARY_FOR // SLOT, len(load))):
                load[k] = round(max(load[k], self._recurring[0] + sun[k]), 2)
        first = round(max(load[0], self._rest_kw + sun[0]), 2)
        # The recorder's figures come minutes late.
        charges = tuple(
            replace(each, used_kwh=max(each.used_kwh, round(used or 0.0, 3)))
            for each in house.peak_charges
            for used in [self._imported_kwh(_period_start(each, house.start), house.start)]
        )
        return replace(house, base_load_kw=(first, *load[1:]), peak_charge=charges or None)

    @callback
    def _look(self, _: datetime) -> None:
        now, planned = dt_util.utcnow(), self._home.data
        kw = self._expected_kw(now)
        if kw is None or planned is None:
            self._over_since = {}
            return
        self._follow_recurring(now)
        fuse_kw = planned.outlook.import_limit_kw
        excess = {
            "fuse": 0.0 if fuse_kw is None else kw - fuse_kw,
            "peak": self._over_peak_kw(planned, kw, now),
        }
        self._over_since = {
            cause: self._over_since.get(cause, now) for cause in excess if excess[cause] > MARGIN_KW
        }
        for cause, since in self._over_since.items():
            if now - since >= LASTS[cause]:
                self._turn_down(cause, excess[cause], now)
                self._over_since = {}
                return

    def _follow_recurring(self, now: datetime) -> None:
        if self._recurring and self._rest_kw is not None:
            kw, seen_at = self._recurring
            if self._rest_kw >= NEARLY * kw:
                self._recurring = kw, now
            elif now - seen_at > RECURS_WITHIN:
                self._recurring = None

    def _expected_kw(self, now: datetime) -> float | None:
        """Return what the meter will show once every device follows its present order."""
        state = self._home.hass.states.get(self._entity_id)
        power = watts(state) if state and now - state.last_reported < FROZEN_AFTER else None
        if power is None:
            self._rest_kw = None
            self._samples.clear()
            return None
        ordered = sum(each.drawn_kw(now) for each in self._steerings)
        self._samples.append((now, power / 1000, ordered))
        while now - self._samples[0][0] > HOUR + 2 * EVERY:
            self._samples.popleft()
        # Just after a change of order, the meter may show the old draw or the new.
        changes = pairwise(self._samples)
        recent = [ordered, *(kw for (_, _, kw), (end, _, _) in changes if now - end < SETTLES)]
        least, most = power / 1000 - max(recent), power / 1000 - min(recent)
        self._rest_kw = least if self._rest_kw is None else min(max(self._rest_kw, least), most)
        return self._rest_kw + ordered

    def _over_peak_kw(self, planned: Planned, kw: float, now: datetime) -> float:
        """Return how much less must be drawn from now on, to stay within the month's peak."""
        slots, charges = planned.problem.slots, planned.problem.peak_charges
        if not charges or not slots.start <= now < slots.end - HOUR:
            return 0.0
        if (status := self._home.sources.peak_status) is None:
            return 0.0
        charge = min(charges, key=lambda each: each.mean_minutes)
        length, begun = timedelta(minutes=charge.mean_minutes), _period_start(charge, now)

        def planned_kwh(since: datetime, more_kw: float = 0.0) -> float:
            return sum(
                (max(kwh / slots.hours, 0.0) + more_kw) * (inside / HOUR)
                for start, kwh in zip(slots.times(), planned.plan.grid_kwh, strict=True)
                if (inside := min(start + SLOT, begun + length) - max(start, since)) > timedelta()
            )

        free_kwh = status.limit_kw * (length / HOUR)
        if math.isinf(free_kwh):
            return 0.0
        # A plan may pass a step on purpose, so only what goes beyond its own intent counts.
        intended = planned_kwh(begun) + (charge.used_kwh if begun <= slots.start else 0.0)
        if (used := self._imported_kwh(begun, now)) is None:
            used = free_kwh - status.room_kwh
        surprise = kw - max(planned.plan.grid_kwh[(now - slots.start) // SLOT] / slots.hours, 0.0)
        excess_kwh = used + planned_kwh(now, surprise) - max(free_kwh, intended)
        return excess_kwh / ((begun + length - now) / HOUR)

    def _imported_kwh(self, since: datetime, until: datetime) -> float | None:
        """Return what the meter has shown between two moments, if it was watched all the while."""
        if not self._samples or self._samples[0][0] > since + 2 * EVERY:
            return None
        kwh, before = 0.0, since
        for at, kw, _ in self._samples:
            if at > since and before < until:
                kwh, before = kwh + max(kw, 0.0) * ((min(at, until) - before) / HOUR), at
        return kwh

    def _turn_down(self, cause: str, excess_kw: float, now: datetime) -> None:
        is_news = self._alarm_at is None or self._alarm_at < slot_start(now)
        is_repeat = is_news and self._alarm_at and now - self._alarm_at <= RECURS_WITHIN
        if cause == "fuse" and is_repeat and self._rest_kw is not None:
            self._recurring = self._rest_kw, now
        self._alarm_at, left_kw = now, excess_kw
        for steering in self._steerings:
            until, device = slot_start(now) + SLOT, steering.device
            if left_kw > 0 and (
                kw := steering.turn_down(left_kw, now, until, for_fuse=cause == "fuse")
            ):
                left_kw -= kw
                Reports(self._home.hass, device.id, device.name).log(cause, kw=f"{kw:.1f}")
        if left_kw < excess_kw:
            self._on_turn_down()
        elif is_news:
            self._home.changed()


def _period_start(charge: PeakCharge, moment: datetime) -> datetime:
    return period_start(moment, charge.mean_minutes, dt_util.get_default_time_zone())
