"""Puts cars into a problem, and takes their orders from its plan."""

import threading
from dataclasses import replace
from typing import Any, override

from ...core.charging import with_stretches
from ...core.plan import Plan, PlannedBattery
from ...core.problem import Battery, Problem, Target
from ...core.slots import Slots
from ..group import Group
from ..part import Situation
from ..rechargeable.planning import RechargeablePart
from .car import Car
from .remarks import missed, remarks_on

# In kWh. Less is the solver's rounding.
TRACE = 1e-4


class CarPart(RechargeablePart):
    """A charger cannot follow the sun by itself, so all charging is ordered."""

    of_cars = True

    def __init__(self, group: Group[Any], situation: Situation) -> None:
        super().__init__(group, situation)
        cars: dict[str, Car] = {each.name: each for each in group.devices}
        self._charging = [cars[each.name].charging(each) for each in self.inputs]
        self._remarks = {
            each.name: remarks_on(cars[each.name], situation.now) for each in self.inputs
        }
        self._cut: set[str] = set()
        self._at_risk: dict[str, tuple[Target, str]] = {}

    @override
    def prepare(self, problem: Problem) -> Problem:
        return with_stretches(problem, self._charging) if self._charging else problem

    @override
    def revise(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> tuple[Problem, Plan]:
        """Judge the household's own targets, in place of those that the planner was given."""
        unmet = [
            each for each in plan.unmet if each.name not in self._remarks or each.cause != "target"
        ]
        flows, slots = {each.name: each for each in plan.batteries}, problem.slots
        for car in self.inputs:
            if _override_is_cut(car, flows[car.name], slots):
                self._cut.add(car.name)
            stored = flows[car.name].stored_kwh
            for target, each in missed(car, stored, slots, self._remarks[car.name]):
                unmet.append(each)
                self._at_risk.setdefault(car.name, (target, each.reason))
        return problem, replace(plan, unmet=tuple(unmet))

    @override
    def publish(self, device: Any) -> None:
        super().publish(device)
        # A plan for a car that was turned down says nothing of the room for its override.
        asked = device.memory.override
        has_room = device.name not in self._cut and asked is device.active_override(
            self.situation.now
        )
        device.cut_override = None if has_room else asked
        if device.name in self._at_risk:
            device.warn(*self._at_risk[device.name])


def _override_is_cut(car: Battery, flows: PlannedBattery, slots: Slots) -> bool:
    """Tell whether a plan gives an override less than it asks for, before the car is full."""
    if car.override is None:
        return False
    full = (car.max_kwh or car.capacity_kwh) - TRACE
    return any(
        flows.charge_kwh[k] < car.override.kw * slots.hours - TRACE and flows.stored_kwh[k] < full
        for k in range(min(slots.first_from(car.override.until), slots.count))
    )
