"""A dishwasher, a washer and a dryer, each with a remote start and a plug that measures."""

import math
from datetime import datetime, time, timedelta
from itertools import accumulate

from tests.integration.control.makes import APPLIANCES

from .device import DAY, Device, Scene
from .world import CLOCK

MINUTE = timedelta(minutes=1)
STANDBY_KW = 0.001
# A learned programme may be this much shorter than the real one.
LATE = timedelta(minutes=15)


class Machine(Device):
    """The household arms it when it is loaded, and starts it by hand if it is not done in time."""

    kind, budget = "appliance", 30
    # Each phase's minutes and kW, and the entity that allows a remote start.
    programme: tuple[tuple[int, float], ...]
    arming: str

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.make, self.meter = APPLIANCES[self.connects_to], f"sensor.{self.key}_plug"
        self.loaded_at: datetime | None = None
        self.wanted_by = scene.now
        self.started_at: datetime | None = None
        self.has_finished = False
        self._ends = list(accumulate(minutes for minutes, _ in self.programme))
        self._troubled_at = scene.now - DAY

    @property
    def kw(self) -> float:
        return STANDBY_KW if self.started_at is None else self.programme[self._phase][1]

    @property
    def hours_to_change(self) -> float:
        return (self._ends[self._phase] - self._minutes) / 60 if self.started_at else math.inf

    @property
    def _minutes(self) -> float:
        return (self.scene.now - self.started_at) / MINUTE

    @property
    def _phase(self) -> int:
        return sum(end <= self._minutes for end in self._ends[:-1])

    def load(self, wanted_by: datetime) -> None:
        if self.loaded_at is None and self.started_at is None:
            self.loaded_at, self.wanted_by = self.scene.now, wanted_by
            self.scene.counts["loads"] += 1
            if self.real:
                self.real.set(**{self.arming: "on"})
            elif self.scene.home is None:
                self._start()

    def begin_quarter(self) -> None:
        scene = self.scene
        if self.is_deaf or not scene.is_running or self.meter in scene.nonsense:
            self._troubled_at = scene.now
        if self.loaded_at and scene.now >= self.wanted_by and scene.is_running:
            shown = scene.home.hass.states.get(f"sensor.{self.key}_run_state")
            is_told = shown.attributes.get("warning") or shown.state == "due"
            if not (self._was_troubled and (is_told or self.is_deaf)):
                scene.breach(f"{self.name}'s load is lost. It shows {shown.state}.")
            scene.counts["started by hand"] += 1
            self._start()

    def take_orders(self) -> None:
        real = self.real
        if real is None or not real.doing:
            return
        real.last = None
        real.set(**{spec.key: spec.first for spec in self.make.entities if spec.key != self.arming})
        if self.loaded_at:
            is_late = self.scene.now + self._ends[-1] * MINUTE > self.wanted_by + LATE
            if is_late and not self._was_troubled:
                self.scene.breach(f"{self.name} is started too late for {self.wanted_by}.")
            self._start()
        elif self.started_at and self._troubled_at >= self.started_at - LATE:
            # Nothing could show that it had started. A running machine ignores this.
            self.scene.counts["starts sent again"] += 1
        else:
            self.scene.breach(f"{self.name} is started twice.")

    def report(self) -> None:
        if self.started_at and self._minutes >= self._ends[-1]:
            self.started_at, self.has_finished = None, True
            if self.real:
                self.real.set(**{self.arming: "off"})
        super().report()

    def run(self, hours: float, others_kw: float) -> float:
        return self.kw

    @property
    def _was_troubled(self) -> bool:
        return self._troubled_at >= self.loaded_at

    def _start(self) -> None:
        self.loaded_at, self.started_at = None, self.scene.now


class Dishwasher(Machine):
    """Loaded on most evenings, to be clean by 07:00."""

    name, connects_to, arming = "Dishwasher", "home_connect", "remote_start"
    programme = ((15, 0.1), (15, 2.0), (45, 0.1), (15, 2.0), (15, 0.05))
    answers = {  # noqa: RUF012
        "kind": "dishwasher",
        "power_sensor": "sensor.dishwasher_plug",
        "weekdays": [],
        "allowed_from": "00:00:00",
        "allowed_until": "00:00:00",
        "ready_by": "07:00:00",
    }

    def begin_quarter(self) -> None:
        super().begin_quarter()
        scene, dice = self.scene, self.scene.dice(self.name)
        at = time(dice.randint(18, 22), dice.choice((0, 15, 30, 45)))
        is_used = dice.random() < 0.8 and not scene.world.is_holiday(scene.slot)
        if scene.local.time() == at and is_used:
            self.load(datetime.combine(scene.local.date() + DAY, time(7), CLOCK))


class Washer(Machine):
    """Loaded on three days in seven, to be done within a day."""

    name, connects_to, arming = "Washer", "miele", "mobile_start"
    programme = ((15, 2.1), (60, 0.2), (15, 0.5))
    answers = {"kind": "washer", "power_sensor": "sensor.washer_plug", "weekdays": []}  # noqa: RUF012

    def begin_quarter(self) -> None:
        super().begin_quarter()
        scene, dice = self.scene, self.scene.dice(self.name)
        at = time(dice.choice((7, 8, 9, 17, 18)), dice.choice((0, 15, 30, 45)))
        # Nobody leaves laundry in the machines for a holiday.
        stays = not any(scene.world.is_holiday(scene.slot + n) for n in (0, 2 * 96))
        if scene.local.time() == at and dice.random() < 3 / 7 and stays:
            self.load(scene.now + DAY)


class Dryer(Machine):
    """Loaded as soon as a wash ends before 20:00, or else at 07:00."""

    name, connects_to, arming = "Dryer", "smartthings", "remote_control"
    programme = ((105, 0.9), (15, 0.15))
    answers = {  # noqa: RUF012
        "kind": "dryer",
        "power_sensor": "sensor.dryer_plug",
        "weekdays": [],
        "after": "washer",
    }

    def __init__(self, scene: Scene, washer: Washer) -> None:
        super().__init__(scene)
        self._washer = washer

    def begin_quarter(self) -> None:
        super().begin_quarter()
        is_free = self.loaded_at is None and self.started_at is None
        if self._washer.has_finished and is_free and 7 <= self.scene.local.hour < 20:
            self._washer.has_finished = False
            self.load(self.scene.now + DAY)
