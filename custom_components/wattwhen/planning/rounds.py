"""One round of planning: gather the problem, solve it, hand each device its part."""

import threading
from dataclasses import dataclass, replace
from datetime import datetime

from homeassistant.util import dt as dt_util

from ..core.advice import StartCosts, start_costs
from ..core.orders import Period, periods_of
from ..core.plan import Plan, Unmet
from ..core.problem import Problem
from ..core.scheduler import solve
from ..core.slots import Slots
from ..devices.appliance.planning import Wishes, adopt
from ..devices.household import Household
from ..devices.settings import PlanningSettings
from ..sources import Outlook


@dataclass(frozen=True, kw_only=True)
class Planned:
    """A checked plan, with what it was made from."""

    at: datetime
    outlook: Outlook
    problem: Problem
    plan: Plan
    unmet: tuple[Unmet, ...]
    costs: dict[str, StartCosts]
    periods: dict[str, list[Period]]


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
        carbon_price=settings.carbon_price if outlook.co2 else 0.0,
        export_co2_credit=settings.export_co2_credit,
        robustness=settings.robustness,
        time_zone=str(dt_util.get_default_time_zone()),
    )


class Round:
    """Only `solve` runs outside the event loop, and it reads nothing that can change."""

    def __init__(
        self, household: Household, now: datetime, house: Problem, outlook: Outlook
    ) -> None:
        self._household = household
        self._now = now
        self._outlook = outlook
        self._revisions = {device.id: device.revision for device in household}
        self._cars = {each.name for each in household.cars}
        wishes = Wishes(household.appliances, now, house.slots, house.import_price)
        self._unmet = tuple(wishes.unmet)
        batteries = tuple(filter(None, (each.wish(now, house) for each in household.batteries)))
        self.problem = replace(house, appliances=wishes.runs, batteries=batteries)

    def solve(self, *, time_limit: float, stop: threading.Event) -> Planned:
        problem = self.problem
        plan = solve(problem, time_limit=time_limit, stop=stop)
        waiting = {each.name for each in problem.appliances if each.started is None}
        return Planned(
            at=self._now,
            outlook=self._outlook,
            problem=problem,
            plan=plan,
            unmet=self._unmet + plan.unmet,
            costs={
                run.name: start_costs(problem, plan, run.name)
                for run in plan.appliances
                if run.name in waiting
            },
            periods={
                each.name: periods_of(problem, plan, each.name, car=each.name in self._cars)
                for each in problem.batteries
            },
        )

    def publish(self, planned: Planned) -> None:
        """Hand out the plan. A device that changed meanwhile waits for the next round."""
        slots = self.problem.slots
        same = {each.id for each in self._household if each.revision == self._revisions[each.id]}
        runs = {run.name: run for run in planned.plan.appliances}
        for appliance in self._household.appliances:
            if appliance.id in same:
                adopt(appliance, slots, runs.get(appliance.name), planned.costs.get(appliance.name))
        first = {each.name: each.initial_kwh for each in self.problem.batteries}
        levels = {
            each.name: (first[each.name], *each.stored_kwh) for each in planned.plan.batteries
        }
        for battery in self._household.batteries:
            if battery.id in same:
                battery.adopt(
                    self._now,
                    planned.periods.get(battery.name, []),
                    [(slots.time(n), kwh) for n, kwh in enumerate(levels.get(battery.name, ()))],
                )
