"""A car: a battery that comes and goes, and must be charged by its departure."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.util import dt as dt_util

from ...const import SLOT
from ...core import problem as core
from ...core.charging import Charging
from ...core.orders import Period
from ...helpers.clock import DAY, DailyHours, minute_from
from ...helpers.entity_ids import find_entity
from ...helpers.readings import number
from ..device import Home
from ..limits import Limit
from ..rechargeable.device import Rechargeable
from ..rechargeable.memory import Order
from . import between_plans, pursuit
from .aims import Progress, for_planner, with_targets
from .departures import coming_targets, weekly
from .memory import CarMemory
from .presence import Trip
from .settings import LOWEST_LIMIT_PERCENT, CarSettings
from .stopgap import Stopgap, powers_up_to
from .tracker import SHORTEST_TRIP, Tracker

EVENT_TARGET_AT_RISK = "wattwhen_target_at_risk"
# To tell what a departure time costs, it is tried this much later.
LATER_DEPARTURE = timedelta(hours=2)
# A departure that is moved forward by more than this is another trip than the usual one.
SHORTEST_ERRAND = timedelta(hours=3)


class Car(Rechargeable):
    """It is planned up to its next trip: what it brings back from that is unknown."""

    settings_type = CarSettings
    settings: CarSettings
    memory: CarMemory
    ramp_kwh = 0.005
    resting_modes = ("hold",)

    def __init__(self, home: Home, subentry: ConfigSubentry, name: str, memory: CarMemory) -> None:
        super().__init__(home, subentry, name, memory)
        self._tracker = Tracker(home, self.settings, memory, self.id)
        self._troubles: set[str] = set()
        # Its charger takes no orders for now, so it is planned as charging at once.
        self.unsteered = False
        # The most that its charger's own controls let through, whatever is ordered.
        self.charger_allows_kw = math.inf
        # An override that the latest plan had to turn down for the sake of the fuse.
        self.cut_override: Order | None = None
        # The power that was last ordered.
        self._charging_kw = 0.0

    @property
    @override
    def sensors(self) -> list[str]:
        settings = self.settings
        own = (settings.level_sensor, settings.plugged_sensor, settings.limit_sensor)
        return [*filter(None, own), *settings.meters]

    @property
    @override
    def meters(self) -> list[str]:
        # Both measure the same charging, which must leave the base load only once.
        return self.settings.meters[:1]

    @property
    def plugged_in(self) -> bool:
        return self._tracker.presence.home

    @property
    @override
    def level_kwh(self) -> float | None:
        return self._tracker.level_kwh

    @property
    def limit_kwh(self) -> float:
        """The level at which the car stops charging by itself."""
        settings = self.settings
        read = self.memory.limit_percent if settings.limit_sensor else None
        return settings.kwh(read or settings.limit_percent or 100)

    @property
    @override
    def lost(self) -> bool:
        return (self.plugged_in or self._tracker.presence.guessing) and self.level_kwh is None

    @property
    @override
    def troubles(self) -> set[str]:
        return self._troubles

    def set_level(self, percent: float) -> None:
        now = dt_util.utcnow()
        self.advance(now)
        self._tracker.set_level(self.settings.kwh(percent), now)
        self.changed()

    @override
    def set_override(self, order: Order | None) -> None:
        if order and order.mode == "charge":
            order = replace(order, kw=max(order.kw, self.settings.lowest_kw))
        self.memory.charges_to_target = False
        super().set_override(order)

    def charge_to_target(self, now: datetime) -> None:
        """Charge at full power from now, up to its target or, if it has that, its own limit."""
        target = self.target(now)
        lacking = target if target and target.kwh > (self.level_kwh or 0.0) else None
        self._charge_up_to(lacking.kwh if lacking else self.limit_kwh, now)

    @override
    def set_target(self, target: core.Target | None) -> None:
        if target is None:
            self.memory.overdue = None
        self._aim_at(target, is_departure=False)

    def set_departure(self, target: core.Target) -> None:
        """Have it leave at another time or level than usual, this once."""
        self.memory.overdue = None
        self._aim_at(target, is_departure=True)

    def _aim_at(self, target: core.Target | None, *, is_departure: bool) -> None:
        now = dt_util.utcnow()
        before = self.target(now)
        self.memory.target_is_departure = is_departure
        super().set_target(target)
        after = self.target(now)
        if self._charges_to_target(now) and after and after.kwh != (before and before.kwh):
            self._charge_up_to(after.kwh, now)

    def _charges_to_target(self, now: datetime) -> bool:
        asked = self.memory.override
        return bool(asked and asked.is_valid(now) and self.memory.charges_to_target)

    def _charge_up_to(self, kwh: float, now: datetime) -> None:
        settings, lacking = self.settings, min(kwh, self.limit_kwh) - (self.level_kwh or 0.0)
        if lacking <= 0:
            self.set_override(None)
            return
        hours = lacking / settings.stored(self._tracker.possible_kw)
        until = minute_from(now + timedelta(hours=hours))
        self.set_override(Order(mode="charge", kw=settings.charge_kw, valid_until=until))
        self.memory.charges_to_target = True

    def warn(self, target: core.Target, reason: str) -> None:
        """Tell automations, once, that a target is at risk."""
        if self.memory.warned_about != target.at:
            self.memory.warned_about = target.at
            percent = self.settings.percent(target.kwh)
            self.announce(EVENT_TARGET_AT_RISK, at=target.at, percent=percent, reason=str(reason))

    @override
    def order(self, now: datetime) -> Order:
        if not self.plugged_in and not self.lost:
            planned = super().order(now) if self._tracker.presence.guessing else None
            return Order(mode="hold", valid_until=planned.valid_until if planned else None)
        asked = self.active_override(now)
        if asked and asked is self.cut_override:
            return between_plans.within_fuse(
                asked, self.memory.periods, self.settings.lowest_kw, now
            )
        return asked if asked and self.lost else super().order(now)

    @override
    def periods(self, now: datetime) -> list[Period]:
        if self._tracker.presence.expected_back(now):
            return [each for each in self.memory.periods if each.end > now]
        return super().periods(now)

    def charge_now(self, now: datetime) -> bool | None:
        """Return None without a valid order, so that a charger can fall back to charging."""
        order = self.order(now)
        needs_order = self.plugged_in or self.lost
        return None if needs_order and not order.valid_until else order.mode == "charge"

    def amperes(self, now: datetime) -> float:
        order = self.order(now)
        return order.kw / self.settings.kw_per_ampere if order.mode == "charge" else 0.0

    @override
    def target(self, now: datetime) -> core.Target | None:
        return next(iter(coming_targets(self.settings, self.memory, now)), None)

    def targets(self, now: datetime) -> list[core.Target]:
        """Return what it is charging for: a target that it missed, and those up to its trip."""
        coming = coming_targets(self.settings, self.memory, now)
        return [self.memory.overdue, *coming] if self.memory.overdue else coming

    @override
    def for_problem(self, now: datetime, house: core.Problem) -> core.Battery | None:
        settings, slots, tracker = self.settings, house.slots, self._tracker
        opens = slots.start if self.plugged_in else tracker.presence.expected_back(now)
        if opens is None or (car := super().for_problem(now, house)) is None:
            return None
        if house.import_limit_kw is not None:
            fuse, load = house.per_slot(house.import_limit_kw), house.per_slot(house.base_load_kw)
            tracker.room_kw = fuse[0] - load[0]
        progress, targets = self._progress(), []
        for each in self._wanted(now):
            if self.unsteered and progress.wants_more(each):
                target, waits = replace(each, at=opens), True
            else:
                called_off = each.at > now and pursuit.is_called_off(each, self.memory)
                target, waits = each, each.at <= now or (self._can_be_seen and not called_off)
            targets.append(for_planner(target, progress, car, slots, opens, waits=waits))
        leaves = max((each.at for each in targets), default=slots.end)
        if car.override:
            leaves = max(leaves, slots.time(slots.first_from(car.override.until)))
        giving = DailyHours(settings.discharge_from, settings.discharge_until)
        gives = giving.between(opens, min(leaves, slots.end))
        return replace(
            with_targets(car, targets, progress, slots),
            charge_windows=((opens, leaves),) if opens < leaves else (),
            # A level in doubt might be below the reserve.
            discharge_windows=() if tracker.level.in_doubt or self.unsteered else tuple(gives),
        )

    @override
    def adopt(
        self, now: datetime, periods: list[Period], levels: Sequence[tuple[datetime, float]]
    ) -> None:
        top = max(self.limit_kwh, self.level_kwh or 0.0)
        super().adopt(now, periods, [(at, min(kwh, top)) for at, kwh in levels])

    def do_without_plan(self, now: datetime) -> None:
        """Renew its orders from the last plan, so that they do not lapse into full power."""
        settings, progress, targets = self.settings, self._progress(), self._wanted(now)
        lacking = [
            each
            for each in targets
            if progress.wants_more(each) and not pursuit.is_called_off(each, self.memory)
        ]
        asked = self.active_override(now)
        stopgap = Stopgap(
            self.memory.periods if lacking or not targets else [],
            (asked and asked.valid_until) or now,
            now,
            powers_up_to(self._tracker.possible_kw, settings),
        )
        for target in lacking:
            aim, level = progress.aim(target), progress.level_kwh
            slow = self._tracker.pace.reserve(level, aim, target.at)
            kwh = (aim - level) / settings.one_way_efficiency
            stopgap.provide(kwh, target.at, slower_by=slow.known + slow.possible)
        self.adopt(now, stopgap.periods(), [])
        self.home.save_soon()

    def charging(self, car: core.Battery) -> Charging:
        """Return what its stretches are chosen by, beside what the problem says of it."""
        level, pace = self.level_kwh or 0.0, self._tracker.pace
        return Charging(
            name=self.name,
            running=self._charging_kw > 0,
            published=tuple((p.start, p.end) for p in self.memory.periods if p.mode == "charge"),
            reserves=tuple(
                pace.reserve(level, each.kwh, each.at) for each in car.targets if each.kwh > level
            ),
        )

    @override
    def advance(self, now: datetime) -> None:
        memory, tracker = self.memory, self._tracker
        since, memory.reckoned_at = min(memory.reckoned_at or now, now), now
        tracker.count(since, now)
        self._read_limit()
        self._note_departures(since, now)
        asked = self.active_override(now)
        if trip := tracker.look(since, now, ordered=bool(asked and asked.mode != "hold")):
            self._note_trip(trip)
        tracker.watch_charging(now, ordered=self._charging_kw > 0, limit_kwh=self.limit_kwh)
        if memory.overdue and pursuit.is_over(memory.overdue, memory, self._progress()):
            memory.overdue = None
            self.changed()
        troubles = tracker.troubles(now, lost=self.lost, charging=self._charging_kw > 0)
        if troubles != self._troubles:
            self._troubles = troubles
            self.changed()
        self._amend_orders(now)
        super().advance(now)

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        percent, dated = self.settings.percent, super().target(now)
        targets = self.targets(now)
        if dated and all(each.at != dated.at for each in targets):
            targets.append(dated)
        overdue, usual = self.memory.overdue, self._usual_after_errand(now)
        return super().view(now) | {
            "plugged_in": self.plugged_in,
            "expected_back": self._tracker.presence.expected_back(now),
            "targets": [{"at": each.at, "percent": percent(each.kwh)} for each in targets],
            "own_target": dated
            and {
                "at": dated.at,
                "percent": percent(dated.kwh),
                "is_departure": self.memory.target_is_departure,
            },
            "limit_percent": percent(self.limit_kwh),
            "level_entity": find_entity(self.home.hass, "number", self.id, "level"),
            "charge_kw": self.settings.charge_kw,
            "charges_to_target": self._charges_to_target(now),
            "overdue": overdue and {"at": overdue.at, "percent": percent(overdue.kwh)},
            "next_usual": usual and {"at": usual.at, "percent": percent(usual.kwh)},
        }

    @override
    def limits(self, now: datetime) -> list[Limit]:
        limits, target, percent = super().limits(now), self.target(now), self.settings.percent
        if missed := self.memory.overdue:
            # A new departure would end this too, and must not be credited with that.
            wanted = {"at": missed.at, "percent": percent(missed.kwh)}
            limits.append(Limit(key="overdue", values=wanted, lift=_without_overdue))
        elif target:
            later = {"at": target.at + LATER_DEPARTURE, "percent": percent(target.kwh)}
            values = {"at": target.at, "later": later["at"]}
            if target.at - now < DAY:
                limits.append(
                    Limit(key="departure", values=values, action="set_departure", data=later)
                )
        if lowest := self.settings.minimum_percent:
            limits.append(Limit(key="minimum", values={"percent": lowest}, lift=_without_minimum))
        return limits

    def _usual_after_errand(self, now: datetime) -> core.Target | None:
        """Return the usual departure that a changed one hides, if that is a trip of its own."""
        own = super().target(now) if self.memory.target_is_departure else None
        usual = next(weekly(self.settings, now), None)
        return usual if own and usual and usual.at - own.at > SHORTEST_ERRAND else None

    @property
    def _can_be_seen(self) -> bool:
        """Whether anything could tell that it is still there after its departure."""
        settings = self.settings
        return bool(not self._tracker.presence.guessing or settings.level_sensor or settings.meters)

    def _wanted(self, now: datetime) -> list[core.Target]:
        """Return its targets, after the lowest level that it should have at any time."""
        lowest = core.Target(at=now, kwh=self.settings.kwh(self.settings.minimum_percent or 0))
        is_low = self.plugged_in and not self._progress().has_met(lowest)
        return [lowest, *self.targets(now)] if is_low else self.targets(now)

    def _progress(self) -> Progress:
        return Progress(
            settings=self.settings,
            level_kwh=self.level_kwh or 0.0,
            read_kwh=self._tracker.level.read_kwh,
            limit_kwh=self.limit_kwh,
            charging=self._charging_kw > 0,
            topping_off=self._tracker.topping_off,
        )

    def _read_limit(self) -> None:
        percent = number(self.home.hass.states.get(self.settings.limit_sensor or ""))
        if (
            percent
            and LOWEST_LIMIT_PERCENT <= percent <= 100
            and percent != self.memory.limit_percent
        ):
            self.memory.limit_percent = percent
            self.changed()

    def _note_departures(self, since: datetime, now: datetime) -> None:
        """Begin to pursue a target that has just passed unmet."""
        memory = self.memory
        passed = [t for t in coming_targets(self.settings, memory, since) if t.at <= now]
        if not passed or not self.plugged_in:
            return
        self.changed()
        can_go_on = self._can_be_seen and not self.lost
        if can_go_on and pursuit.begins(passed[-1], memory, self._progress(), now):
            memory.overdue = passed[-1]
            self._tracker.presence.linger(now)
        else:
            self._tracker.close_books(anew_at=now)

    def _note_trip(self, trip: Trip) -> None:
        """Drop what belonged to the stay that has ended. A hold is meant to outlast a trip."""
        memory, asked = self.memory, self.memory.override
        memory.overdue = None
        if trip.back is None:
            memory.left_under = asked if asked and asked.mode != "hold" else None
        elif asked == memory.left_under and trip.back - trip.left >= SHORTEST_TRIP:
            memory.override = None
        if not (trip.back and self._tracker.presence.guessing):
            memory.periods, self.levels = [], []
        self.changed()

    def _amend_orders(self, now: datetime) -> None:
        if not self._charging_kw or self.active_override(now):
            return
        targets, progress = self._wanted(now), self._progress()
        # A car that powers the house may be charged above its target on purpose.
        if targets and all(map(progress.is_past, targets)) and not self.settings.discharge_kw:
            between_plans.stop(self.memory)
            self.changed()
        else:
            between_plans.carry_on(self.memory, progress, self._charging_kw, now)

    @override
    def _keep_books(self, now: datetime) -> None:
        """Note what is ordered from now on, to be counted at the next call."""
        order, ends, giving_kw = self.order(now), self._planned_ends(now), 0.0
        self._charging_kw = order.kw if order.mode == "charge" else 0.0
        if order.valid_until and order.mode in ("serve_house", "export") and len(ends) == 2:
            per_hour = max(ends[0] - ends[1], 0.0) * (timedelta(hours=1) / SLOT)
            giving_kw = per_hour * self.settings.one_way_efficiency
        self._tracker.expect(
            charging_kw=min(self._charging_kw, self.charger_allows_kw),
            giving_kw=giving_kw,
            limit_kwh=self.limit_kwh,
        )


def _without_minimum(copy: Car) -> None:
    copy.settings = replace(copy.settings, minimum_percent=None)


def _without_overdue(copy: Car) -> None:
    copy.memory.overdue = None
