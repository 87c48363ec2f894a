"""The scheduler's time."""

import statistics
import time
from typing import Any

from wattwhen.plan import Plan
from wattwhen.problem import Problem
from wattwhen.scheduler import solve
from wattwhen.scheduler.inputs.weights import weigh

# In euros.
NEAR_ENOUGH = 0.05


def gap_in_money(problem: Problem, plan: Plan) -> float:
    """Return the most that another plan could save."""
    objective = plan.objective if plan.searched_objective is None else plan.searched_objective
    return plan.gap * max(abs(objective), 1) / weigh(problem).money


def timed(problem: Problem, **options: Any) -> tuple[float, Plan]:
    """Return one solve's processor time, and its plan."""
    began = time.process_time()
    plan = solve(problem, **options)
    return time.process_time() - began, plan


def seconds_for(problem: Problem, repeats: int = 3) -> float:
    """Return the median time from problem to checked plan, which must be proven within cents."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        plan = solve(problem)
        times.append(time.perf_counter() - began)
        gap = gap_in_money(problem, plan)
        if (plan.status != "optimal" and gap > NEAR_ENOUGH) or plan.unmet:
            raise SystemExit(f"The plan from {problem.start} has a gap of {gap:.2f}: {plan.unmet}")
    return statistics.median(times)
