"""A home battery behind a Sungrow inverter, and a commuter's car behind a go-e charger."""

from datetime import time

from tests.integration.control.makes import GO_E, HOLDING, SUNGROW

from ..meter.batteries import CHARGED, LEVEL
from ..meter.inverter import Inverter
from ..meter.weeks import HOURS
from .device import LAG, Device, Scene

INVERTER = Inverter()
CAPACITY_KWH, TARGET, EFFICIENCY, KW_PER_AMPERE, AMPERES = 60.0, 80, 0.9, 0.69, 16
CAR_LEVEL, CABLE, COUNTER = "sensor.car_level", "binary_sensor.cable", "sensor.charger_energy"


class Battery(Device):
    """Its inverter has no time-out, so only Wattwhen can end a forced mode."""

    kind, name, make, connects_to, meter = "battery", "Battery", SUNGROW, "sungrow", CHARGED
    answers = {  # noqa: RUF012
        "level_sensor": LEVEL,
        "capacity_kwh": INVERTER.capacity_kwh,
        "charge_kw": INVERTER.kw,
        "discharge_kw": INVERTER.kw,
        "wear_cost": 0,
    }

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.level = INVERTER.first_kwh

    @property
    def stored_kwh(self) -> float:
        return self.level

    @property
    def is_forced_unasked(self) -> bool:
        mode = self.real.doing[0]
        return mode != "serve_house" and not self.is_ordered("sensor.battery_planned_mode", mode)

    def report(self) -> None:
        self.scene.show(LEVEL, round(100 * self.level / INVERTER.capacity_kwh), "%")

    def run(self, hours: float, others_kw: float) -> float:
        mode, kw = self.real.doing if self.real else ("serve_house", 0.0)
        drawn, after_a_quarter = INVERTER.obey(self.level, mode, kw, -others_kw)
        self.level += (after_a_quarter - self.level) * hours / HOURS
        return drawn


class Car(Device):
    """Away 07–17 on weekdays and 11–15 at weekends, give or take. It wants 80 % at 07:00."""

    kind, name, make, connects_to, budget = "car", "Car", GO_E, "go_e", 300
    meter = COUNTER
    answers = {  # noqa: RUF012
        "level_sensor": CAR_LEVEL,
        "plugged_sensor": CABLE,
        "capacity_kwh": CAPACITY_KWH,
        "charge_kw": 11,
        "energy_sensor": COUNTER,
    }

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.percent, self.is_home, self._counter = 60.0, True, 0.0
        # The level that it would have at full power, since orders last failed to reach it.
        self._within_reach = self.percent

    @property
    def kw(self) -> float:
        # With no planner, the car's own limit is set to the target.
        if not self.is_home or self.percent >= (100 if self.real else TARGET):
            return 0.0
        mode, amperes = self.real.doing if self.real else ("charge", AMPERES)
        return KW_PER_AMPERE * min(amperes, AMPERES) if mode == "charge" else 0.0

    @property
    def stored_kwh(self) -> float:
        return self.percent / _points(1)

    @property
    def is_forced_unasked(self) -> bool:
        # Without its cable's sensor, nothing shows that it has come home.
        is_held = self.is_home and self.real.doing == HOLDING and CABLE not in self.scene.nonsense
        return is_held and not self.is_ordered("sensor.car_planned_mode", "hold")

    def begin_quarter(self) -> None:
        scene, dice = self.scene, self.scene.dice(self.name)
        local = scene.local
        if local.time() == time(7) and self.is_home:
            scene.counts["mornings"] += 1
            scene.counts["mornings short"] += self.percent < TARGET - 1
            if self.percent < min(TARGET, self._within_reach) - 1:
                scene.breach(f"The car has {self.percent:.0f} %, and could have had more.")
        leaves, returns = (7, 17) if local.weekday() < 5 else (11, 15)
        is_out = leaves <= local.hour + local.minute / 60 < returns + dice.randint(-4, 8) / 4
        is_home = not is_out and not scene.world.is_holiday(scene.slot)
        if is_home and not self.is_home:
            self.percent = self._within_reach = max(self.percent - dice.uniform(10, 40), 5)
        self.is_home = is_home

    def report(self) -> None:
        self.scene.show(CAR_LEVEL, round(self.percent), "%")
        self.scene.show(CABLE, "on" if self.is_home else "off")
        self.scene.show(COUNTER, round(self._counter, 2), "kWh")

    def run(self, hours: float, others_kw: float) -> float:
        room = max((100 if self.real else TARGET) - self.percent, 0.0)
        kwh = min(self.kw * hours, room / _points(1))
        self.percent += _points(kwh)
        self._counter += kwh
        self._within_reach += _points(KW_PER_AMPERE * AMPERES * hours)
        if self.scene.now - self.hindered_at <= LAG:
            self._within_reach = self.percent
        return kwh / hours


def _points(kwh: float) -> float:
    return 100 * kwh * EFFICIENCY / CAPACITY_KWH
