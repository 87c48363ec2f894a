"""The same home planned from cheapest to cleanest, for the household to choose among."""

import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from .errors import BadInputError
from .plan import Unmet
from .problem import Problem
from .scheduler import solve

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
    """Plan at each weight, all within `time_limit` seconds."""
    if problem.co2 is None:
        raise BadInputError("co2: is needed to weigh cost against CO₂")
    deadline = time.perf_counter() + time_limit
    tradeoffs = []
    for done, weight in enumerate(CO2_WEIGHTS):
        seconds = max(deadline - time.perf_counter(), 0) / (len(CO2_WEIGHTS) - done)
        plan = solve(replace(problem, co2_weight=weight), time_limit=seconds, stop=stop)
        starts = {run.name: run.start for run in plan.appliances}
        tradeoffs.append(
            Tradeoff(
                co2_weight=weight,
                cost=plan.cost,
                co2_kg=plan.co2_kg or 0.0,
                starts=starts,
                unmet=plan.unmet,
            )
        )
    return tradeoffs
