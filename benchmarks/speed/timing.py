"""The scheduler's time."""

import statistics
import time

from wattwhen.problem import Problem
from wattwhen.scheduler import solve


def seconds_for(problem: Problem, repeats: int = 3) -> float:
    """Return the median time from problem to checked plan. The plan must be proven optimal."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        plan = solve(problem)
        times.append(time.perf_counter() - began)
        if plan.status != "optimal" or plan.unmet:
            raise SystemExit(f"The plan from {problem.start} is {plan.status}: {plan.unmet}")
    return statistics.median(times)
