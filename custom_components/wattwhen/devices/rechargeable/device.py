"""A device that stores energy, and follows orders to charge, hold or discharge."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from itertools import groupby
from statistics import fmean
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers.translation import async_translate_state

from ...const import DOMAIN, SLOT
from ...core import problem as core
from ...core.advice import usual_cost
from ...core.orders import Mode, Period
from ...core.plan import Plan
from ...helpers.answers import without_sections
from ...helpers.clock import local_day, slot_start
from ...helpers.readings import stored_kwh
from ..device import CalendarEntry, Device, Home
from ..limits import Limit
from .events import EVENT_BATTERY_MODE_CHANGED
from .memory import Order, RechargeableMemory
from .settings import RechargeableSettings

# The plan is redone every quarter of an hour. One this old no longer knows the level.
ORDERS_LAST = timedelta(hours=2)
# A level this far from the plan's, as a share of the capacity, is worth a new plan at once.
OFF_PLAN = 0.05
NO_ORDER = Order(mode="serve_house")
_DIRECTION = {"charge": 1, "export": -1, "hold": 0}


class Rechargeable(Device):
    """Without a valid order it is left to serve the house, as its inverter would anyway."""

    settings_type: type[RechargeableSettings] = RechargeableSettings
    memory: RechargeableMemory
    main_entity = "planned_mode"
    # These modes are left out of the calendar, where they would bury everything else.
    resting_modes: tuple[Mode, ...] = ("hold", "serve_house")
    # Charging stops and starts again only to save this much per kW, at the usual price.
    ramp_kwh = 0.001

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: RechargeableMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        self.settings = self.settings_type.from_dict(without_sections(subentry.data))
        # The planned level as each slot of the latest plan begins, and at its end.
        self.levels: list[tuple[datetime, float]] = []
        # A lower order than the plan's, while the live meter shows too little room.
        self.turned_down: Order | None = None
        self._was_lost = True

    @property
    @override
    def sensors(self) -> list[str]:
        return [self.settings.level_sensor] if self.settings.level_sensor else []

    @property
    def level_kwh(self) -> float | None:
        state = self.home.hass.states.get(self.settings.level_sensor or "")
        return stored_kwh(state, self.settings.capacity_kwh)

    @property
    def lost(self) -> bool:
        """Whether it cannot be planned, for want of its level."""
        return self.level_kwh is None

    @property
    @override
    def troubles(self) -> set[str]:
        return {"no_battery_level"} if self.lost else set()

    def order(self, now: datetime) -> Order:
        if self.lost:
            return NO_ORDER
        if override := self.active_override(now):
            return override
        period = next((each for each in self.memory.periods if each.start <= now < each.end), None)
        if period is None or self.memory.planned_at is None:
            return NO_ORDER
        until = min(period.end, slot_start(self.memory.planned_at) + ORDERS_LAST)
        return Order(mode=period.mode, kw=period.kw, valid_until=until) if now < until else NO_ORDER

    def active_override(self, now: datetime) -> Order | None:
        orders = filter(None, (self.turned_down, self.memory.override))
        return next((each for each in orders if each.is_valid(now)), None)

    def is_overridden(self, now: datetime) -> bool:
        """Tell whether the order is the household's own, even if a limit has cut it short."""
        asked = self.memory.override
        in_force = asked is not None and asked is self.active_override(now)
        return bool(in_force and asked and self.order(now).valid_until == asked.valid_until)

    def periods(self, now: datetime) -> list[Period]:
        """Return what is still to come, an override first."""
        order = self.order(now)
        if (until := order.valid_until) is None:
            return []
        if self.active_override(now) is None:
            return [each for each in self.memory.periods if each.end > now]
        rest = (each for each in self.memory.periods if each.end > until)
        return [
            Period(start=min(slot_start(now), until), end=until, mode=order.mode, kw=order.kw),
            *(replace(each, start=max(each.start, until)) for each in rest),
        ]

    def next_change(self, now: datetime) -> Period | None:
        mode = self.order(now).mode
        return next((each for each in self.periods(now) if each.mode != mode), None)

    def planned_kwh(self, now: datetime) -> float | None:
        """Return the level that the plan has at the end of the present slot."""
        return next((kwh for at, kwh in self.levels if at > now), None)

    def target(self, now: datetime) -> core.Target | None:
        target = self.memory.target
        return target if target and target.at > now else None

    def set_target(self, target: core.Target | None) -> None:
        self.memory.target = target
        self.changed()

    def set_override(self, order: Order | None) -> None:
        self.memory.override = order
        self.changed()

    def for_problem(self, now: datetime, house: core.Problem) -> core.Battery | None:
        """Return it as the planner sees it, in a house that has no devices yet."""
        if (level := self.level_kwh) is None:
            return None
        settings, memory, target = self.settings, self.memory, self.target(now)
        return core.Battery(
            name=self.name,
            capacity_kwh=settings.capacity_kwh,
            initial_kwh=self._as_the_slot_began(level, now),
            charge_kw=settings.charge_kw,
            discharge_kw=settings.discharge_kw,
            min_kwh=settings.kwh(settings.reserve_percent),
            max_kwh=settings.kwh(settings.max_percent),
            charge_efficiency=settings.one_way_efficiency,
            discharge_efficiency=settings.one_way_efficiency,
            wear_cost=settings.wear_cost,
            ramp_cost=usual_cost(house.import_price, self.ramp_kwh),
            max_switches_per_day=settings.max_switches_per_day,
            switches_used=memory.switches if memory.switch_day == local_day(now) else 0,
            last_direction=memory.last_direction,
            targets=(target,) if target else (),
            may_charge_from_grid=settings.may_charge_from_grid,
            may_export=settings.may_export,
            override=self._override_in(house, now),
        )

    def adopt(
        self, now: datetime, periods: list[Period], levels: Sequence[tuple[datetime, float]]
    ) -> None:
        self.memory.periods, self.memory.planned_at = periods, now
        self.levels = list(levels)
        self._count_switch(now)

    @override
    def advance(self, now: datetime) -> None:
        """Do whatever the time, or a new reading, calls for."""
        if self.lost != self._was_lost:
            self._was_lost = self.lost
            self.changed()
        elif self._is_off_plan(now):
            # Asked for once: a plan that fails must not be asked for at every reading.
            self.levels = []
            self.home.changed()
        self._keep_books(now)
        order, before = self.order(now), self.memory.announced_mode
        if order.mode != before and self.home.awake:
            self.memory.announced_mode = order.mode
            self.announce(
                EVENT_BATTERY_MODE_CHANGED,
                mode=order.mode,
                previous_mode=before,
                power_kw=order.kw,
                valid_until=order.valid_until,
            )

    @override
    def calendar(self, now: datetime) -> Iterator[CalendarEntry]:
        for mode, same in groupby(self.periods(now), lambda each: each.mode):
            if mode not in self.resting_modes:
                periods, hass = list(same), self.home.hass
                word = async_translate_state(hass, mode, "sensor", DOMAIN, "planned_mode", None)
                most = max(period.kw for period in periods)
                yield CalendarEntry(
                    start=periods[0].start,
                    end=periods[-1].end,
                    summary=f"{self.name}: {word}",
                    description=f"≤ {most:g} kW" if most else None,
                    uid=f"{self.id}-{mode}-{periods[-1].end.timestamp():.0f}",
                )

    @override
    def limits(self, now: datetime) -> list[Limit]:
        if self.is_overridden(now):
            return [Limit(key="override", action="clear_battery_override")]
        return []

    @override
    def load_in(self, plan: Plan) -> Sequence[float]:
        flows = next((each for each in plan.batteries if each.name == self.name), None)
        pairs = zip(flows.charge_kwh, flows.discharge_kwh, strict=True) if flows else ()
        return [taken - given for taken, given in pairs]

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        """Return its orders, and its planned level at the end of each slot."""
        order, level, target = self.order(now), self.level_kwh, self.target(now)
        percent = self.settings.percent
        return {
            "id": self.id,
            "name": self.name,
            "kind": self.kind,
            "mode": order.mode,
            "power_kw": order.kw,
            "level": None if level is None else round(percent(level), 1),
            "valid_until": order.valid_until,
            "overridden": self.is_overridden(now),
            "plugged_in": None,
            "target": target and {"at": target.at, "percent": percent(target.kwh)},
            "periods": [asdict(period) for period in self.periods(now)],
            "levels_from": self.levels[1][0] if self.levels else None,
            "levels": [round(percent(kwh), 1) for _, kwh in self.levels[1:]],
            "entities": {"planned_mode": self.entity_id},
        }

    def _as_the_slot_began(self, level: float, now: datetime) -> float:
        """Take out what the present order has moved so far, as the plan has the whole slot."""
        order, minutes = self.order(now), (now - slot_start(now)) // timedelta(minutes=1)
        moved = self.settings.stored(_DIRECTION.get(order.mode, 0) * order.kw * minutes / 60)
        return min(max(level - moved, 0.0), self.settings.capacity_kwh)

    def _override_in(self, house: core.Problem, now: datetime) -> core.Override | None:
        if (order := self.active_override(now)) is None or order.valid_until is None:
            return None
        if order.mode in _DIRECTION:
            return core.Override(until=order.valid_until, kw=_DIRECTION[order.mode] * order.kw)
        count = house.slots.first_from(order.valid_until)
        solar, load = (house.per_slot(kw)[:count] for kw in (house.solar_kw, house.base_load_kw))
        kw = max(fmean(solar) - fmean(load), -self.settings.discharge_kw)
        return core.Override(until=order.valid_until, kw=min(kw, self.settings.charge_kw))

    def _planned_ends(self, now: datetime) -> list[float]:
        """Return the planned levels as the present slot begins and ends."""
        return [kwh for at, kwh in self.levels if now - SLOT < at <= now + SLOT]

    def _is_off_plan(self, now: datetime) -> bool:
        level, ends = self.level_kwh, self._planned_ends(now)
        slack = OFF_PLAN * self.settings.capacity_kwh
        return bool(ends and level is not None) and not (
            min(ends) - slack <= (level or 0) <= max(ends) + slack
        )

    def _count_switch(self, now: datetime) -> None:
        memory, ends = self.memory, self._planned_ends(now)
        if memory.switch_day != local_day(now):
            memory.switch_day, memory.switches = local_day(now), 0
        if ends and abs(ends[-1] - ends[0]) > 1e-3:
            before = memory.last_direction
            memory.last_direction = "charge" if ends[-1] > ends[0] else "discharge"
            memory.switches += before not in (None, memory.last_direction)

    @abstractmethod
    def _keep_books(self, now: datetime) -> None:
        """Account for the energy that has moved since the last call."""
