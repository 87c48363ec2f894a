"""The paper's Figures 4 and 5: 14 June 2013 over Γ and the spread."""

from dataclasses import dataclass, replace
from pathlib import Path

from matplotlib.figure import Figure

from wattwhen.backtest.charts import sensitivity_chart
from wattwhen.backtest.routine import MARKET_ZONE
from wattwhen.backtest.sensitivity import Case, sensitivity
from wattwhen.files import read_problem
from wattwhen.problem import Problem, Robustness
from wattwhen.scheduler import solve

from ..tables import heading, row

SPREADS = (30, 60, 120)
GAMMAS = (0, 3, 6, 12, 18, 24, 36, 144)


@dataclass(frozen=True)
class OneDay:
    """The cases by spread and Γ."""

    problem: Problem
    cases: dict[tuple[float, int], Case]
    automatic_gamma: int

    def starts(self, gamma: int) -> dict[str, str]:
        """Return each appliance's start at the widest spread."""
        runs = self.cases[SPREADS[-1], gamma].plan.appliances
        return {run.name: f"{run.start.astimezone(MARKET_ZONE):%H:%M}" for run in runs}


def simulate(shared: Path) -> OneDay:
    """Plan the paper's day at each spread and Γ."""
    problem = read_problem(shared / "problems/paper.json")
    cases = {(c.spread_minutes, c.gamma): c for c in sensitivity(problem, SPREADS, GAMMAS)}
    automatic = solve(replace(problem, robustness=Robustness(method="budget", gamma="auto")))
    return OneDay(problem, cases, automatic.gamma)


def describe(day: OneDay) -> Figure:
    """Print the widest spread's cases, and return the chart of all."""
    heading("Γ", "On time, cents", "Mean", "Worst", "z", *map(str.capitalize, day.starts(0)))
    for gamma in GAMMAS:
        case = day.cases[SPREADS[-1], gamma]
        costs = (f"{100 * cost:.2f}" for cost in (case.plan.cost, case.mean_cost, case.worst_cost))
        row(gamma, *costs, f"{case.plan.z:.4f}", *day.starts(gamma).values())
    shown = [day.cases[SPREADS[-1], gamma] for gamma in (0, 18)]
    return sensitivity_chart(day.problem, list(day.cases.values()), shown, MARKET_ZONE)
