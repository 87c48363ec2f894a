"""Puts batteries or cars into a problem, and takes their orders from its plan."""

import threading
from datetime import datetime
from typing import override

from ...core.orders import Period, periods_of
from ...core.plan import Plan
from ...core.problem import Problem
from ..group import Group
from ..part import Part, Situation
from .device import Rechargeable


class RechargeablePart(Part[Rechargeable]):
    """One whose level is unknown is left out, and so loses its orders."""

    of_cars = False

    def __init__(self, group: Group[Rechargeable], situation: Situation) -> None:
        super().__init__(group, situation)
        described = (each.for_problem(situation.now, situation.house) for each in group.devices)
        self.inputs = list(filter(None, described))
        self._periods: dict[str, list[Period]] = {}
        self._levels: dict[str, list[tuple[datetime, float]]] = {}

    @override
    def read(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> None:
        stored = {each.name: each.stored_kwh for each in plan.batteries}
        for battery in self.inputs:
            name = battery.name
            levels = enumerate((battery.initial_kwh, *stored[name]))
            self._levels[name] = [(problem.slots.time(n), kwh) for n, kwh in levels]
            self._periods[name] = periods_of(problem, plan, name, car=self.of_cars)

    @override
    def publish(self, device: Rechargeable) -> None:
        name = device.name
        device.adopt(self.situation.now, self._periods.get(name, []), self._levels.get(name, []))
