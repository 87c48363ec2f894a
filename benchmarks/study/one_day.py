"""The paper's Figures 4 and 5: 14 June 2013 over Γ and the spread."""

from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from wattwhen.backtest.charts import sensitivity_chart
from wattwhen.backtest.routine import MARKET_ZONE
from wattwhen.backtest.sensitivity import sensitivity
from wattwhen.files import read_problem
from wattwhen.problem import Robustness
from wattwhen.scheduler import solve

from .tables import heading, row

SPREADS = (30, 60, 120)
GAMMAS = (0, 3, 6, 12, 18, 24, 36, 144)


def report(shared: Path) -> Figure:
    """Print the widest spread's cases, and every spread's mean cost."""
    problem = read_problem(shared / "problems/paper.json")
    cases = sensitivity(problem, SPREADS, GAMMAS)
    widest = [case for case in cases if case.spread_minutes == SPREADS[-1]]
    names = [each.name.capitalize() for each in problem.appliances]
    heading("Γ", "On time, cents", "Mean", "Worst", "z", *names, "Seconds")
    for case in widest:
        plan = case.plan
        costs = (f"{100 * cost:.2f}" for cost in (plan.cost, case.mean_cost, case.worst_cost))
        starts = (f"{run.start.astimezone(MARKET_ZONE):%H:%M}" for run in plan.appliances)
        row(case.gamma, *costs, f"{plan.z:.4f}", *starts, f"{plan.solve_seconds:.2f}")
    heading("Spread", *(f"Γ = {gamma}" for gamma in GAMMAS))
    for spread in SPREADS:
        row(spread, *(f"{100 * c.mean_cost:.2f}" for c in cases if c.spread_minutes == spread))
    automatic = solve(replace(problem, robustness=Robustness(method="budget", gamma="auto")))
    print(f"\nThe automatic Γ is {automatic.gamma}.")
    shown = [case for case in widest if case.gamma in (0, 18)]
    return sensitivity_chart(problem, cases, shown, MARKET_ZONE)
