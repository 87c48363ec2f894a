"""A simulated household: when it starts things with no plan, and how it strays from one."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Literal, get_args

import numpy as np

from ..problem import Appliance, Battery
from ..programme import energy_per_slot
from ..slots import Slots
from ..tables.series import Floats

HabitName = Literal["uniform", "late", "early", "punctual"]
HABITS: tuple[HabitName, ...] = get_args(HabitName)


@dataclass(frozen=True, slots=True)
class Run:
    """A run's first slot, and its energy in each slot from there."""

    first: int
    kwh: Floats

    @property
    def end(self) -> int:
        return self.first + self.kwh.size


@dataclass(frozen=True, kw_only=True, slots=True)
class Household:
    """Its lapses depend only on the seed, the day and the appliance, so strategies share them."""

    habit: HabitName = "uniform"
    usual_start: time = time(19)
    seed: int = 0

    def slots_late(self, appliance: Appliance, day: date, slot_minutes: int) -> int:
        rng = np.random.default_rng([self.seed, day.toordinal(), *appliance.name.encode()])
        if self.habit == "uniform":
            spread = round(appliance.spread_minutes / slot_minutes)
            return int(rng.integers(-spread, spread + 1))
        minutes = rng.normal(75, 30) if rng.random() < 0.7 else rng.normal(0, 15)
        return round({"late": 1, "early": -1, "punctual": 0}[self.habit] * minutes / slot_minutes)

    def unplanned_run(self, appliance: Appliance, slots: Slots, zone: tzinfo) -> Run:
        """Return the allowed run that starts nearest to the usual time."""
        kwh = energy_per_slot(appliance.phases, slots.minutes)
        today = slots.start.astimezone(zone).date()
        usual = [
            slots.first_from(datetime.combine(today + timedelta(days), self.usual_start, zone))
            for days in range(4)
        ]
        choices = [
            (abs((first := max(min(wish, inside.stop - kwh.size), inside.start)) - wish), first)
            for inside in map(slots.inside, appliance.windows or ())
            for wish in usual
        ]
        return Run(min(choices)[1], kwh)


def unplanned_charging(car: Battery, slots: Slots) -> Floats:
    """Return a car's kWh in each slot when it charges from its arrival until it has its target."""
    possible = np.zeros(slots.count)
    for window in car.charge_windows or ():
        possible[slots.inside(window)] = car.charge_kw * slots.hours
    wanted = min(max(car.targets[0].kwh, car.final_kwh or 0), car.max_kwh or 0)
    needed = max(wanted - car.initial_kwh, 0) / car.charge_efficiency
    return np.diff(np.minimum(possible.cumsum(), needed), prepend=0)
