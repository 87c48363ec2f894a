"""Puts on/off devices into a problem, and takes their periods from its plan."""

import threading
from dataclasses import replace
from itertools import groupby
from typing import override

import numpy as np

from ...core.devices.switched import PlannedSwitching
from ...core.plan import Plan, Unmet
from ...core.problem import Problem
from ...core.slots import Slots
from ..group import Group
from ..part import Part, Situation
from .device import SwitchedDevice
from .memory import Period


class SwitchedPart(Part[SwitchedDevice]):
    """One that cannot be planned still takes its share of the fuse, as base load."""

    def __init__(self, group: Group[SwitchedDevice], situation: Situation) -> None:
        super().__init__(group, situation)
        now, house = situation.now, situation.house
        self._unplanned_kw = np.zeros(house.slots.count)
        for device in group.devices:
            if not device.unsteered and (described := device.for_problem(now, house)):
                self.inputs.append(described)
            else:
                self._unplanned_kw += device.unplanned_kw(now, house)
        self._planned: dict[str, PlannedSwitching] = {}
        self._missed: list[Unmet] = []

    @override
    def prepare(self, problem: Problem) -> Problem:
        if not self._unplanned_kw.any():
            return problem
        load = (self._unplanned_kw + problem.base_load_kw).round(3)
        return replace(problem, base_load_kw=tuple(load.tolist()))

    @override
    def revise(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> tuple[Problem, Plan]:
        """Take the devices' misses out of the plan. Each words those that matter by itself."""
        names = {each.name for each in self.inputs}
        self._missed = [each for each in plan.unmet if each.name in names]
        return problem, replace(plan, unmet=tuple(e for e in plan.unmet if e.name not in names))

    @override
    def read(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> None:
        self._planned = {each.name: each for each in plan.switched}

    @override
    def publish(self, device: SwitchedDevice) -> None:
        planned, slots = self._planned.get(device.name), self.situation.house.slots
        misses = [each.cause for each in self._missed if each.name == device.name]
        periods = _periods(planned, slots) if planned else None
        device.adopt(self.situation.now, periods, planned, misses)


def _periods(planned: PlannedSwitching, slots: Slots) -> list[Period]:
    runs = (list(run) for on, run in groupby(range(slots.count), planned.on.__getitem__) if on)
    return [
        Period(
            start=slots.time(run[0]),
            end=slots.time(run[-1] + 1),
            kwh=round(sum(planned.drawn_kwh[k] for k in run), 3),
        )
        for run in runs
    ]
