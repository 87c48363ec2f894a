"""What the check of one kind of device returns, and the measures that all checks share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from ...plan import Cause, Plan
from ...problem import Problem, Series

# The errors that rounding may cause, in kWh and in minutes.
SLACK = 1e-4
MOMENT = 1e-4


@dataclass(frozen=True)
class Findings:
    """What is wrong with a kind's part of a plan, and what that part adds to the whole."""

    faults: Sequence[str]
    # Series of kWh per slot that the devices take from the house. Giving is negative.
    loads: Sequence[Sequence[float]] = ()
    # Those of the loads that no plan could have moved.
    fixed_loads: Sequence[Sequence[float]] = ()
    # Money beside the energy bill, such as wear.
    cost: float = 0.0


DeviceCheck = Callable[[Problem, Plan], Findings]


def minutes_in(problem: Problem, moment: datetime) -> float:
    """Return how long after the problem's start a moment is."""
    return (moment.timestamp() - problem.start.timestamp()) / 60


def kwh(problem: Problem, kw: Series | None) -> list[float]:
    """Return a power as the energy of each slot. No power means no limit."""
    each_slot = problem.per_slot(math.inf if kw is None else kw)
    return [value * problem.slot_minutes / 60 for value in each_slot]


def total(problem: Problem, series: Sequence[Sequence[float]]) -> list[float]:
    """Return the sum of some series in each slot."""
    return [sum(slot) for slot in zip([0.0] * len(problem.import_price), *series, strict=True)]


def causes(plan: Plan, name: str) -> list[Cause]:
    """Return the cause of each miss that a plan names for a device."""
    return [each.cause for each in plan.unmet if each.name == name]
