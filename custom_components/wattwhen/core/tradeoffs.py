"""The same home planned from cheapest to cleanest, for the household to choose among."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from .errors import BadInputError
from .plan import Plan, Unmet
from .problem import Problem
from .scheduler import solve
from .scheduler.check.peak import peak_bill
from .scheduler.kinds.battery.limits import CHEAP_QUANTILE

CO2_WEIGHTS = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True, kw_only=True, slots=True)
class Tradeoff:
    """The bill, the CO₂ and each appliance's start at one weight on CO₂."""

    co2_weight: float
    cost: float
    co2_kg: float
    starts: Mapping[str, datetime]
    unmet: tuple[Unmet, ...]


def compare_tradeoffs(
    problem: Problem, *, time_limit: float = 30.0, stop: threading.Event | None = None
) -> list[Tradeoff]:
    """Plan at each weight, all within `time_limit` seconds.

    A home battery may end fuller at one weight than at the first. The difference is credited as
    cheap and clean energy, so that the totals can be compared. A cost also includes whatever its
    plan adds to the first one's wear and peak charges.
    """
    if problem.co2 is None:
        raise BadInputError("co2: is needed to weigh cost against CO₂")
    clean_kg = float(np.quantile(problem.per_slot(problem.co2), CHEAP_QUANTILE)) / 1000
    deadline = time.perf_counter() + time_limit
    tradeoffs: list[Tradeoff] = []
    first: Plan | None = None
    for done, weight in enumerate(CO2_WEIGHTS):
        seconds = max(deadline - time.perf_counter(), 0) / (len(CO2_WEIGHTS) - done)
        plan = solve(replace(problem, co2_weight=weight), time_limit=seconds, stop=stop)
        first = first or plan
        kept = _left_kwh(problem, plan) - _left_kwh(problem, first)
        starts = {run.name: run.start for run in plan.appliances}
        tradeoffs.append(
            Tradeoff(
                co2_weight=weight,
                cost=first.cost + comparable_bill(problem, plan) - comparable_bill(problem, first),
                co2_kg=(plan.co2_kg or 0.0) - kept * clean_kg,
                starts=starts,
                unmet=plan.unmet,
            )
        )
    return tradeoffs


def comparable_bill(problem: Problem, plan: Plan) -> float:
    """Return a plan's energy, peak charges and wear, less the worth of what is left stored."""
    wear = sum(
        battery.wear_cost * sum(flows.discharge_kwh)
        for battery, flows in zip(problem.batteries, plan.batteries, strict=True)
    )
    kept = _left_kwh(problem, plan) * float(np.quantile(problem.import_price, CHEAP_QUANTILE))
    return plan.cost + peak_bill(problem, plan) + wear - kept


def _left_kwh(problem: Problem, plan: Plan) -> float:
    """Return what tanks, and batteries that may end at any level, could still give at the end."""
    return sum(each.stored_kwh[-1] for each in plan.tanks) + sum(
        flows.stored_kwh[-1] * battery.discharge_efficiency
        for battery, flows in zip(problem.batteries, plan.batteries, strict=True)
        if battery.inverter
    )
