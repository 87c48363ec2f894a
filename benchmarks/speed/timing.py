"""What the rows of the table share."""

import statistics
import time
from dataclasses import dataclass

from wattwhen.problem import Problem
from wattwhen.scheduler import solve


@dataclass(frozen=True)
class Row:
    """One target, and how it went."""

    work: str
    measured: str
    target: str
    met: bool

    def __str__(self) -> str:
        return (
            f"| {self.work} | {self.measured} | {self.target} | {'met' if self.met else 'MISSED'} |"
        )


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
