"""A problem as the numbers that the model needs, in kWh per slot."""

from dataclasses import dataclass

import numpy as np

from ...problem import Appliance, Problem
from ...programme import energy_per_slot
from ..columns.runs import remainder_kwh
from ..kinds.battery.limits import Limits, limits_of
from .arrays import Floats, kwh_per_slot
from .weights import Weights, weigh


@dataclass(frozen=True)
class Home:
    """What is given before anything is decided."""

    problem: Problem
    weights: Weights
    # The appliances that have not started.
    waiting: list[Appliance]
    batteries: list[Limits]
    solar: Floats
    # The remainders of runs under way, and those with the base load.
    running: Floats
    fixed_load: Floats
    import_limit: Floats
    # What the appliance limit leaves for the waiting appliances, and the most they could draw.
    appliance_limit: Floats
    most_drawn: Floats

    @property
    def surplus(self) -> Floats:
        """The sun less the fixed load, which is negative when the house needs more."""
        return self.solar - self.fixed_load

    def leader_of(self, appliance: Appliance) -> Appliance | None:
        return next((a for a in self.problem.appliances if a.name == appliance.after), None)


def home_of(problem: Problem) -> Home:
    """Work out what a valid problem gives."""
    slots = problem.slots
    waiting = [appliance for appliance in problem.appliances if appliance.started is None]
    running = sum((remainder_kwh(a, slots) for a in problem.appliances), np.zeros(slots.count))
    fixed_load = kwh_per_slot(problem, problem.base_load_kw) + running
    solar = kwh_per_slot(problem, problem.solar_kw)
    surplus = np.maximum(solar - fixed_load, 0)
    limit = np.maximum(kwh_per_slot(problem, problem.appliance_limit_kw) - running, 0)
    return Home(
        problem=problem,
        weights=weigh(problem),
        waiting=waiting,
        batteries=[limits_of(problem, battery, surplus) for battery in problem.batteries],
        solar=solar,
        running=running,
        fixed_load=fixed_load,
        import_limit=kwh_per_slot(problem, problem.import_limit_kw),
        appliance_limit=limit,
        most_drawn=np.minimum(limit, sum(_most_kwh(each, slots.minutes) for each in waiting)),
    )


def _most_kwh(appliance: Appliance, slot_minutes: int) -> float:
    if appliance.flexible:
        return max(phase.energy_kwh for phase in appliance.phases)
    return float(energy_per_slot(appliance.phases, slot_minutes).max())
