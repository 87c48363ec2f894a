"""Puts home batteries into a problem, with what the inverters can be told about exports."""

import math
import threading
from dataclasses import replace
from typing import Any, override

from ...core.plan import Plan
from ...core.problem import Problem
from ...helpers.texts import Message
from ..part import Situation
from ..rechargeable.planning import RechargeablePart
from ..rechargeable.wording import target_text
from .battery import Battery
from .export_stops import export_stops, with_stops


class BatteryPart(RechargeablePart):
    """Sun is left unused only at an export limit: the grid's own, or one that is ordered."""

    def __init__(self, group: Any, situation: Situation) -> None:
        super().__init__(group, situation)
        # The stops follow from the prices alone, so they need not wait for the plan.
        self._stops = export_stops(situation.house) if group.can_stop_exports else []
        group.order_stops(self._stops, situation.house.start)
        self._if_missed = {
            each.name: text for each in group.devices if (text := _if_missed(each, situation))
        }

    @override
    def prepare(self, problem: Problem) -> Problem:
        return with_stops(replace(problem, may_curtail=False), self._stops)

    @override
    def revise(
        self, problem: Problem, plan: Plan, *, time_limit: float, stop: threading.Event
    ) -> tuple[Problem, Plan]:
        """Word missed targets for the household."""
        reasons: dict[tuple[str, str], str] = {}
        for battery, flows in zip(problem.batteries, plan.batteries, strict=True):
            if text := self._if_missed.get(battery.name):
                boundary = min(problem.slots.at(battery.targets[0].at), problem.slots.count)
                kwh = (battery.initial_kwh, *flows.stored_kwh)[boundary]
                level = math.floor(100 * kwh / battery.capacity_kwh + 1e-6)
                reasons[battery.name, "target"] = text.filled(level=level)
        unmet = (
            replace(each, reason=reasons.get((each.name, each.cause), each.reason))
            for each in plan.unmet
        )
        return problem, replace(plan, unmet=tuple(unmet))


def _if_missed(battery: Battery, situation: Situation) -> Message | None:
    """Return what to say if a battery misses its target, with the setting that is in the way."""
    settings, target = battery.settings, battery.target(situation.now)
    if target is None:
        return None
    key = "battery_short" if settings.may_charge_from_grid else "battery_short_of_sun"
    if target.kwh > settings.top_kwh:
        key = "battery_above_highest"
    percents = {"target": settings.percent(target.kwh), "limit": settings.max_percent}
    return target_text(battery.home.hass, key, target.at, **percents)
