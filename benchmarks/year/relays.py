"""A water tank and a pump, each behind a relay that measures."""

import math
from datetime import time

from tests.integration.control.makes import switch
from tests.integration.control.stand_ins import Make

from ..hot_water.layers import LayeredTank
from .device import Device, Scene

TEMPERATURE = "sensor.water_temperature"
PUMP_KW, PUMP_HOURS = 0.8, 4


class Relay(Device):
    """It is on when Wattwhen first sees it."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.make = Make(self.key, (switch("relay", "on"),), lambda values, _: values["relay"])

    @property
    def has_power(self) -> bool:
        return self.real is None or self.real.doing == "on"


class Tank(Relay):
    """With no planner, its thermostat heats after each draw."""

    kind, name, meter = "tank", "Tank", "sensor.tank_relay_power"
    answers = {  # noqa: RUF012
        "switch": "switch.real_tank_relay",
        "litres": 300,
        "temperature_sensor": TEMPERATURE,
        "power_sensor": meter,
        "days_to_watch": 3,
    }

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self._tank = LayeredTank(self.answers["litres"])

    @property
    def kw(self) -> float:
        return self._tank.kw(has_power=self.has_power)

    @property
    def is_forced_unasked(self) -> bool:
        is_to_wait = self.is_ordered("sensor.tank_planned_state", "wait", "resting")
        return not self.has_power and not is_to_wait

    @property
    def stored_kwh(self) -> float:
        return self._tank.held_kwh

    @property
    def hours_to_change(self) -> float:
        return (self._tank.capacity_kwh - self._tank.held_kwh) / self.kw if self.kw else math.inf

    def begin_quarter(self) -> None:
        scene = self.scene
        scene.counts["cold litres"] += self._tank.draw(float(scene.world.litres[scene.slot]))
        # This lets the thermostat close.
        self._tank.run(0, has_power=self.has_power)

    def report(self) -> None:
        super().report()
        self.scene.show(TEMPERATURE, round(2 * self._tank.celsius[5]) / 2, "°C")

    def run(self, hours: float, others_kw: float) -> float:
        # A thermostat that closes in this time heats from the next, as its sensor shows.
        return self._tank.run(hours, has_power=self.kw > 0) / hours


class Pump(Relay):
    """With no planner its hours are spread over the day, which is the mean of all timers."""

    kind, name, meter = "daily_hours", "Pump", "sensor.pump_relay_power"
    answers = {  # noqa: RUF012
        "switch": "switch.real_pump_relay",
        "hours_per_day": PUMP_HOURS,
        "kw": PUMP_KW,
        "power_sensor": meter,
    }

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        # Today's hours of running, and those in which Wattwhen was stopped and could not run it.
        self._hours: float | None = None

    @property
    def kw(self) -> float:
        return PUMP_KW * (self.has_power if self.real else PUMP_HOURS / 24)

    @property
    def is_forced_unasked(self) -> bool:
        """A pump is handed back by switching it off."""
        return self.has_power and not self.is_ordered("sensor.pump_planned_state", "run")

    def begin_quarter(self) -> None:
        scene = self.scene
        if scene.local.time() == time():
            was_hindered = (scene.now - self.hindered_at).days < 1
            if self._hours is not None and self._hours < PUMP_HOURS - 0.3 and not was_hindered:
                scene.breach(f"The pump has run for only {self._hours:.1f} hours.")
            self._hours = 0.0

    def run(self, hours: float, others_kw: float) -> float:
        self._hours += hours * (self.kw / PUMP_KW if self.scene.is_running else 1)
        return self.kw
