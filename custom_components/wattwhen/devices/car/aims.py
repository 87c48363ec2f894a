"""Turns a car's targets into the levels, and the times, that the planner is asked for."""

import math
from dataclasses import dataclass, replace
from datetime import datetime

from ...core.problem import Battery, Target
from ...core.slots import Slots
from .settings import CarSettings

# An estimated level is charged this many points past its target, since readings are rounded,
# and by this share of what is estimated, since the efficiency is not known exactly.
ROUNDING = 0.5
UNCERTAIN = 0.02
# Charging stops in mid-quarter once the estimate is this many points past that aim.
OVERSHOOT = 1.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a car has come, in kWh."""

    settings: CarSettings
    level_kwh: float
    read_kwh: float
    limit_kwh: float
    charging: bool
    # It is about to stop by itself, and is left on until it surely has.
    topping_off: bool

    def aim(self, target: Target) -> float:
        """Return the level to charge to, a little above the target unless a reading shows it."""
        wanted = min(target.kwh, self.limit_kwh)
        if min(self.read_kwh, self.level_kwh) >= wanted:
            return wanted
        margin = self.settings.kwh(ROUNDING) + UNCERTAIN * max(wanted - self.read_kwh, 0.0)
        return wanted + margin

    def has_met(self, target: Target) -> bool:
        """Tell whether it needs no more. The margin alone starts no charge."""
        wanted = min(target.kwh, self.limit_kwh)
        enough = (wanted + self.aim(target)) / 2 if self.charging else wanted
        return self.level_kwh >= min(enough, self.limit_kwh) - 1e-6

    def wants_more(self, target: Target) -> bool:
        return not self.has_met(target) or (self.topping_off and target.kwh >= self.limit_kwh)

    def is_past(self, target: Target) -> bool:
        """Tell whether charging should stop now, without waiting for the quarter to end."""
        aim = self.aim(target)
        stop = aim if self.read_kwh >= aim else aim + self.settings.kwh(OVERSHOOT)
        return self.level_kwh >= stop


def for_planner(
    target: Target, progress: Progress, car: Battery, slots: Slots, opens: datetime, *, waits: bool
) -> Target:
    """Return a target as the planner gets it. The car can charge from `opens`.

    One that is out of reach, or has passed, moves to the first time that it can be met, if the
    car `waits` for that. So the car charges at once, and goes on past its departure.
    """
    wanted, aim = min(target.kwh, progress.limit_kwh), progress.aim(target)
    if not progress.wants_more(target):
        # A car that powers the house must have its target back when it leaves.
        return Target(at=target.at, kwh=min(wanted, car.initial_kwh))
    per_kw = slots.hours * car.charge_efficiency
    first, due = max(slots.first_from(opens), 0), slots.at(target.at)
    free = max(slots.first_from(car.override.until), first) if car.override else first
    ordered = max(car.override.kw, 0.0) * per_kw if car.override else 0.0
    most = car.initial_kwh + ordered * max(min(free, due) - first, 0)
    most += car.charge_kw * per_kw * max(due - free, 0)
    if most >= wanted - 1e-9 or not waits:
        return Target(at=target.at, kwh=max(min(aim, most), wanted))
    left = aim - car.initial_kwh - ordered * (free - first)
    needed = max(math.ceil(left / (car.charge_kw * per_kw) - 1e-9), 0)
    return Target(at=slots.time(free + needed), kwh=aim)


def with_targets(car: Battery, targets: list[Target], progress: Progress, slots: Slots) -> Battery:
    """Return the car with its targets, and with room for no more than they take."""
    settings = progress.settings
    usual = min(settings.kwh(settings.target_percent), progress.limit_kwh)
    full = max((each.kwh for each in targets), default=usual)
    if targets and car.initial_kwh < full:
        # A charger cannot go below its lowest power to land exactly on the target.
        full += settings.stored(settings.lowest_kw * slots.hours)
    if car.override and car.override.kw > 0:
        full = max(full, progress.limit_kwh)
    leaves = any(each.at <= slots.end for each in targets)
    return replace(
        car,
        # A car that is nearly full can still be switched on, and then stops by itself.
        capacity_kwh=max(car.capacity_kwh, full),
        min_kwh=min(car.min_kwh, full),
        max_kwh=full,
        final_kwh=0.0 if leaves else min(car.initial_kwh, full),
        min_charge_kw=settings.lowest_kw,
        targets=tuple(targets),
    )
