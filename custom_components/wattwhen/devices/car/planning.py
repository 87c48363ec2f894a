"""Puts cars into a problem, and takes their orders from its plan."""

import threading
from dataclasses import replace
from typing import Any, override

from ...core.charging import with_stretches
from ...core.plan import Plan
from ...core.problem import Problem, Target
from ..group import Group
from ..part import Situation
from ..rechargeable.planning import RechargeablePart
from .car import Car
from .remarks import missed, remarks_on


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
        self._cut = {each.name for each in unmet if each.cause == "power_limit"}
        stored = {each.name: each.stored_kwh for each in plan.batteries}
        for car in self.inputs:
            for target, each in missed(
                car, stored[car.name], problem.slots, self._remarks[car.name]
            ):
                unmet.append(each)
                self._at_risk.setdefault(car.name, (target, each.reason))
        return problem, replace(plan, unmet=tuple(unmet))

    @override
    def publish(self, device: Any) -> None:
        super().publish(device)
        asked = device.active_override(self.situation.now)
        device.cut_override = asked if device.name in self._cut else None
        if device.name in self._at_risk:
            device.warn(*self._at_risk[device.name])
