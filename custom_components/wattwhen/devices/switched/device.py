"""A device that is switched on and off."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import datetime, timedelta
from typing import Any, ClassVar, override

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import STATE_OFF, STATE_UNAVAILABLE, STATE_UNKNOWN

from ...const import SLOT
from ...core.advice import usual_cost
from ...core.devices.switched import PlannedSwitching, Switched
from ...core.plan import Cause, Plan, Unmet
from ...core.problem import Problem, Series
from ...core.slots import Window
from ...helpers.clock import MINUTE, slot_start
from ...helpers.entity_ids import find_entity
from ...helpers.readings import watts
from ...helpers.texts import Message, local_numbers, translated
from ..device import CalendarEntry, Device, Home
from ..limits import Limit
from .memory import Period, Request, SwitchedMemory
from .settings import SwitchedSettings
from .usage import SlotUse

# The time that an order may take to reach the switch. A run is not lengthened to make up for it.
ORDER_TAKES = 3 * MINUTE
# A restart that takes no longer than this is bridged with the last readings.
BRIEF_RESTART = 20 * MINUTE
# One more start must save what this many minutes of running usually cost.
START_MINUTES = 0.6
# No switched load of a home draws more. A higher reading is a glitch.
MOST_KW = 50.0


class SwitchedDevice(Device):
    """Its order is True for on, False for off, and None when it is left to itself."""

    settings: SwitchedSettings
    memory: SwitchedMemory
    main_entity = "planned_state"
    # The key of the switch with which the household asks for it now.
    ask_entity: ClassVar[str]
    # Its state for each order.
    states: ClassVar[Mapping[bool | None, str]]
    # How long a plan is followed if no new one comes.
    plan_lasts: ClassVar[timedelta]

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: SwitchedMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        # Its switch takes no orders at present.
        self.unsteered = False
        # It is off until then, as the live meter shows too little room.
        self.turned_down_until: datetime | None = None
        # When the driver last saw it follow an order to be off.
        self.seen_off_at: datetime | None = None
        # Someone else has switched it, and that stands for now.
        self.by_hand = False
        self._has_looked = False
        # When a run began that no plan asked for, as it was handed back for a restart.
        self._handed_back_at: datetime | None = None

    @property
    def kw(self) -> float:
        return self.settings.kw

    @property
    @override
    def sensors(self) -> list[str]:
        return list(filter(None, [self.settings.switch, self.settings.power_sensor]))

    @property
    @override
    def meters(self) -> list[str]:
        return [self.settings.power_sensor] if self.settings.power_sensor else []

    @property
    @override
    def own_meters(self) -> list[str]:
        own = find_entity(self.home.hass, "sensor", self.id, "energy_used")
        return [own] if own and not self.meters else []

    @property
    @override
    def troubles(self) -> set[str]:
        return {"no_switch_state"} if self.switch_is_on() is None and self.home.awake else set()

    def switch_is_on(self) -> bool | None:
        state = self.home.hass.states.get(self.settings.switch)
        if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return None
        return state.state != STATE_OFF

    def measured_kw(self) -> float | None:
        power = watts(self.home.hass.states.get(self.settings.power_sensor or ""))
        # A clamp meter may be the wrong way round.
        return None if power is None or abs(power) > 1000 * MOST_KW else abs(power) / 1000

    @override
    def advance(self, now: datetime) -> None:
        memory, usage = self.memory, self.memory.usage
        if not self._has_looked and now - (usage.seen_at or now) > BRIEF_RESTART:
            usage.skip_to(now)
        is_starting, self._has_looked = not (self._has_looked and self.home.awake), True
        ended = usage.move_to(now, self.kw)
        usage.note(now, is_on=self.switch_is_on(), kw=self.measured_kw())
        if is_starting and usage.is_on and not self._is_planned_on(now):
            self._handed_back_at = usage.switched_at
        self._observe(now, ended)
        if memory.request and not self.is_asked(now):
            self.ask(None)

    @property
    def owes_shortest_time(self) -> bool:
        """A run or pause that a person or a restart began is not made to last."""
        return not self.by_hand and self.memory.usage.switched_at != self._handed_back_at

    def ask(self, request: Request | None) -> None:
        self.memory.request = request
        self.changed()

    def is_asked(self, now: datetime) -> bool:
        return self.memory.request is not None and now < self.asked_until(self.memory.request)

    @abstractmethod
    def asked_until(self, request: Request) -> datetime:
        """Return when a request ends, at the latest."""

    def valid_until(self, now: datetime) -> datetime | None:
        """Return when its plan expires, or None if it has none to follow."""
        at = self.memory.planned_at
        end = at and slot_start(at) + self.plan_lasts
        return end if at and end and slot_start(at) <= now < end else None

    def order(self, now: datetime) -> bool | None:
        if self.turned_down_until and now < self.turned_down_until:
            return False
        if self.on_until(now):
            return True
        if self.valid_until(now) is None:
            return None
        # A new slot waits a moment for its own plan, so that no order is given and taken back.
        assert self.memory.planned_at
        if self.memory.planned_at < slot_start(now) > now - MINUTE and self.home.can_plan:
            now -= MINUTE
        return self._is_planned_on(now)

    def on_until(self, now: datetime) -> datetime | None:
        """Return until when it is on whatever the price, if it is."""
        request = self.memory.request
        return self.asked_until(request) if request and self.is_asked(now) else None

    def is_on(self, now: datetime) -> bool:
        """Tell whether it should have power."""
        order = self.order(now)
        return self.settings.stays_on if order is None else order

    def state(self, now: datetime) -> str:
        return self.states[self.order(now)]

    def periods(self, now: datetime) -> list[Period]:
        valid = self.valid_until(now) is not None
        return [each for each in self.memory.periods if valid and each.end > now]

    def next_change(self, now: datetime) -> datetime | None:
        periods = self.periods(now)
        if self.is_on(now):
            return periods[0].end if periods and periods[0].start <= now else None
        return next((each.start for each in periods if each.start > now), None)

    @abstractmethod
    def for_problem(self, now: datetime, house: Problem) -> Switched | None:
        """Return it as the planner sees it, or None if there is nothing to plan."""

    def unplanned_kw(self, now: datetime, house: Problem) -> Series:
        """Return what it will draw if it is left out of the problem."""
        return self.kw * self.settings.stays_on

    def switching[S: Switched](
        self, device: S, now: datetime, house: Problem, windows: Sequence[Window] | None = None
    ) -> S:
        """Return the planner's device with its runs and pauses, and with where it stands now."""
        usage, settings = self.memory.usage, self.settings
        since = None
        # A pause or a run that a person began must not become an order, which would end it.
        if usage.switched_at and self.owes_shortest_time:
            since = max(house.start + ORDER_TAKES - usage.switched_at, timedelta()) // MINUTE
        on_until = max(filter(None, [self.on_until(now), device.on_until]), default=None)
        if (rest := self.turned_down_until) and now < rest:
            whole = [(house.start, house.slots.end)] if windows is None else windows
            windows, on_until = [(max(a, rest), b) for a, b in whole if b > rest], None
        return replace(
            device,
            windows=None if windows is None else tuple(windows),
            shortest_run_minutes=device.shortest_run_minutes or settings.shortest_run_minutes,
            shortest_pause_minutes=settings.shortest_pause_minutes,
            running=bool(usage.is_on),
            minutes_since_switch=since,
            on_until=on_until,
            start_cost=usual_cost(house.import_price, self.kw * START_MINUTES / 60),
        )

    def adopt(
        self,
        now: datetime,
        periods: list[Period] | None,
        planned: PlannedSwitching | None,
        misses: Sequence[Cause],
    ) -> None:
        """Take a new plan. With no periods, not even an empty list, it is left to itself."""
        self.memory.periods = periods or []
        self.memory.planned_at = None if periods is None else now

    @override
    def load_in(self, plan: Plan) -> Sequence[float]:
        planned = plan.device(self.name)
        return planned.drawn_kwh if isinstance(planned, PlannedSwitching) else ()

    @override
    def limits(self, now: datetime) -> list[Limit]:
        return [Limit(key="override", action="back_to_plan")] if self.is_asked(now) else []

    @override
    def calendar(self, now: datetime) -> Iterator[CalendarEntry]:
        hass = self.home.hass
        word = translated(hass, f"entity.sensor.planned_state.state.{self.states[True]}")
        for period in self.periods(now):
            yield CalendarEntry(
                start=period.start,
                end=period.end,
                summary=f"{self.name}: {word}",
                description=local_numbers(hass, f"{period.kwh:.1f} kWh"),
                uid=f"{self.id}-on-{period.end.timestamp():.0f}",
            )

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        request, ask = self.memory.request, self.ask_entity
        return {
            "id": self.id,
            "name": self.name,
            "kind": self.kind,
            "state": self.state(now),
            "on": self.is_on(now),
            "asked": self.is_asked(now),
            "asked_until": request and request.until,
            "next_change": self.next_change(now),
            "power_kw": self.kw,
            "periods": [asdict(each) for each in self.periods(now)],
            "entities": {
                "state": self.entity_id,
                "ask": find_entity(self.home.hass, "switch", self.id, ask),
            },
        }

    def warning(self, key: str, **values: str) -> Unmet:
        """Return one of the texts under `exceptions`, as something that will not go as asked."""
        text = translated(self.home.hass, f"exceptions.{key}.message").format(**values)
        return Unmet(name=self.name, reason=Message.of(text, key, values), cause="target")

    def was_planned_on(self, use: SlotUse) -> bool:
        """Tell whether the plan had it on in a slot that has just ended."""
        return self._is_planned_on(use.start + SLOT / 2)

    def _is_planned_on(self, moment: datetime) -> bool:
        return any(each.start <= moment < each.end for each in self.memory.periods)

    @abstractmethod
    def _observe(self, now: datetime, ended: list[SlotUse]) -> None:
        """Take in the present readings, and the slots that have ended since the last call."""
