"""Puts home batteries into a problem, with what the inverters can be told about exports."""

from dataclasses import replace
from typing import Any, override

from ...core.problem import Problem
from ..part import Situation
from ..rechargeable.planning import RechargeablePart
from .export_stops import export_stops, with_stops


class BatteryPart(RechargeablePart):
    """Sun is left unused only at an export limit: the grid's own, or one that is ordered."""

    def __init__(self, group: Any, situation: Situation) -> None:
        super().__init__(group, situation)
        # The stops follow from the prices alone, so they need not wait for the plan.
        self._stops = export_stops(situation.house) if group.can_stop_exports else []
        group.order_stops(self._stops, situation.house.start)

    @override
    def prepare(self, problem: Problem) -> Problem:
        return with_stops(replace(problem, may_curtail=False), self._stops)
