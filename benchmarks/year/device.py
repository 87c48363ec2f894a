"""What the simulated devices have in common. Each exists twice: with Wattwhen, and without."""

import math
import random
from collections import Counter, deque
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any, ClassVar

from homeassistant.util import dt as dt_util

from tests.integration.control.stand_ins import Make, StandIn

from ..meter.home import Home
from ..meter.weeks import QUARTER
from .world import CLOCK, World

DAY = timedelta(days=1)
# A device may lag behind its order for this long, and for longer after it has been out of reach,
# since handing back is then tried only once an hour.
LAG, LAG_AFTER_TROUBLE = timedelta(minutes=15), timedelta(minutes=75)


class Scene:
    """The moment that a house is in. The house with no planner has no `home`."""

    def __init__(self, world: World, home: Home | None = None) -> None:
        self.world, self.home = world, home
        self.slot = world.slots.start
        self.now = world.time(self.slot)
        self.is_running, self.has_crashed = True, False
        # What some sensors show in place of the truth.
        self.nonsense: dict[str, str] = {}
        self.breaches: list[str] = []
        self.counts: Counter[str] = Counter()

    @property
    def local(self) -> datetime:
        return self.now.astimezone(CLOCK)

    def dice(self, purpose: str) -> random.Random:
        """Return the day's own chance, so that a day is the same in any run that includes it."""
        return random.Random(f"{self.world.seed} {self.local.date()} {purpose}")

    def show(self, entity_id: str, value: object, unit: str | None = None) -> None:
        if self.home:
            shown = self.nonsense.get(entity_id, str(value))
            attributes = {"unit_of_measurement": unit} if unit else {}
            self.home.hass.states.async_set(entity_id, shown, attributes)

    def breach(self, text: str) -> None:
        """Note that something which must always hold did not."""
        if self.home:
            self.breaches.append(f"{self.local:%Y-%m-%d %H:%M} {text}")
            print(f"Breach: {self.breaches[-1]}", flush=True)


class Device:
    """It knows only its own controls, which are `real`. With none, it is left to itself."""

    kind: ClassVar[str]
    name: str
    make: Make
    # What its form is told, and the make that is picked there, if it asks for one.
    answers: Mapping[str, Any]
    connects_to: str | None = None
    # The most writes to one control in 24 hours, as docs/control.md states it.
    budget = 100
    # The statistic of what it draws.
    meter: str

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.real: StandIn | None = None
        # Whether orders do not reach it, and when they last did not.
        self.is_deaf = False
        self.hindered_at = scene.now - DAY
        self._strays_since: datetime | None = None
        self._writes: dict[str, deque[datetime]] = {}

    @property
    def key(self) -> str:
        return self.name.lower()

    @property
    def kw(self) -> float:
        """What it draws at this moment."""
        return 0.0

    @property
    def stored_kwh(self) -> float:
        """The bought energy that it holds."""
        return 0.0

    @property
    def hours_to_change(self) -> float:
        """How soon its power changes by itself."""
        return math.inf

    @property
    def is_forced_unasked(self) -> bool:
        """Whether it is in a forced mode that no valid order asks for."""
        return False

    def begin_quarter(self) -> None:
        """Let the household use it."""

    def take_orders(self) -> None:
        """Act on whatever has been written to it."""

    def report(self) -> None:
        self.scene.show(self.meter, round(1000 * self.kw), "W")

    def run(self, hours: float, others_kw: float) -> float:
        """Return its mean kW in the coming time, given the rest of the house."""
        raise NotImplementedError

    def is_ordered(self, entity_id: str, *states: str) -> bool:
        state = self.scene.home.hass.states.get(entity_id)
        until = state.attributes.get("valid_until")
        is_valid = until is not None and dt_util.parse_datetime(until) > self.scene.now
        return state.state in states and is_valid

    def check(self) -> None:
        """Hold it to its order and to its budget of writes."""
        scene, now = self.scene, self.scene.now
        # One that was out of reach as Wattwhen stopped cannot be handed back until it starts.
        was_missed = not scene.is_running and now - self.hindered_at <= QUARTER
        if self.is_deaf or scene.has_crashed or was_missed:
            self.hindered_at = now
        if self.is_forced_unasked and now - self.hindered_at > LAG_AFTER_TROUBLE:
            self._strays_since = self._strays_since or now
            if now - self._strays_since >= LAG:
                scene.breach(f"{self.name} is in {self.real.doing} with no such order.")
                self._strays_since = now + DAY
        else:
            self._strays_since = None
        for at, control, _ in self.real.received:
            writes = self._writes.setdefault(control, deque())
            writes.append(at)
            while at - writes[0] >= DAY:
                writes.popleft()
            scene.counts["most writes"] = max(scene.counts["most writes"], len(writes))
            if len(writes) == self.budget + 1:
                scene.breach(f"{self.name}'s {control} is written over {self.budget} times a day.")
        self.real.received.clear()
