"""One round of planning: gather the problem, solve it, hand each device its part."""

import threading
from dataclasses import dataclass
from datetime import datetime

from homeassistant.util import dt as dt_util

from ..core.plan import Plan, Unmet
from ..core.problem import Problem
from ..core.scheduler import WarmStart, solve
from ..core.slots import Slots
from ..devices.household import Household
from ..devices.part import Situation
from ..devices.registry import KINDS
from ..sources import Outlook
from .settings import PlanningSettings


@dataclass(frozen=True, kw_only=True)
class Planned:
    """A checked plan, with what it was made from."""

    at: datetime
    outlook: Outlook
    # The problem before any device was put in it.
    house: Problem
    problem: Problem
    plan: Plan
    unmet: tuple[Unmet, ...]


def empty_house(
    slots: Slots, outlook: Outlook, settings: PlanningSettings, co2_weight: float
) -> Problem:
    """Return the problem of a home with no devices."""
    return Problem(
        start=slots.start,
        slot_minutes=slots.minutes,
        import_price=outlook.import_price,
        export_price=outlook.export_price,
        co2=outlook.co2,
        base_load_kw=outlook.base_load_kw,
        solar_kw=outlook.solar_kw,
        import_limit_kw=outlook.import_limit_kw,
        export_limit_kw=outlook.export_limit_kw,
        appliance_limit_kw=settings.appliance_limit_kw,
        peak_charge=outlook.peak_charge,
        co2_weight=co2_weight if outlook.co2 else 0.0,
        max_price_per_kg=settings.highest_co2_price(outlook.currency),
        carbon_price=settings.carbon_price if outlook.co2 else 0.0,
        export_co2_credit=settings.export_co2_credit,
        robustness=settings.robustness,
        time_zone=str(dt_util.get_default_time_zone()),
    )


class Round:
    """It is made and published on the event loop.

    `prepared`, `search` and `solve` run outside it, and so read nothing that can change meanwhile.
    """

    def __init__(self, household: Household, situation: Situation) -> None:
        self._situation = situation
        self._revisions = {device: device.revision for device in household}
        self._parts = {
            name: KINDS[name].part(group, situation) for name, group in household.groups.items()
        }
        inputs = [each for part in self._parts.values() for each in part.inputs]
        self.problem = situation.house.with_devices(inputs)

    def prepared(self) -> Problem:
        """Return the problem as the scheduler gets it."""
        problem = self.problem
        for part in self._parts.values():
            problem = part.prepare(problem)
        return problem

    def search(
        self,
        problem: Problem,
        warm_start: WarmStart | None = None,
        *,
        time_limit: float,
        stop: threading.Event,
    ) -> tuple[Problem, Plan]:
        """Return a plan and its problem, without working out what it means for each device."""
        plan = solve(problem, time_limit=time_limit, stop=stop, warm_start=warm_start)
        for part in self._parts.values():
            problem, plan = part.revise(problem, plan, time_limit=time_limit, stop=stop)
        return problem, plan

    def solve(self, warm_start: WarmStart, *, time_limit: float, stop: threading.Event) -> Planned:
        problem, plan = self.search(self.prepared(), warm_start, time_limit=time_limit, stop=stop)
        parts = self._parts.values()
        for part in parts:
            part.read(problem, plan, time_limit=time_limit, stop=stop)
        return Planned(
            at=self._situation.now,
            outlook=self._situation.outlook,
            house=self._situation.house,
            problem=problem,
            plan=plan,
            unmet=(*(each for part in parts for each in part.unmet), *plan.unmet),
        )

    def publish(self) -> None:
        """Hand out the plan. A device that changed meanwhile waits for the next round."""
        unchanged = [each for each, then in self._revisions.items() if each.revision == then]
        for device in unchanged:
            self._parts[device.kind].publish(device)
