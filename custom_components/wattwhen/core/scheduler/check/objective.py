"""The objective, worked out again from the plan's flows."""

import math
from collections.abc import Iterator

from ...plan import Plan
from ...problem import Problem
from .findings import SLACK
from .peak import peak_bill
from .premium import premium_of


def objective_faults(problem: Problem, plan: Plan, device_cost: float) -> Iterator[str]:
    """Compare the objective (18) with the plan's. `device_cost` is money, such as wear."""
    bought, sold, per_money = _weights(problem)
    premium = premium_of(problem, plan, bought)
    if premium is None:
        return
    objective = premium + per_money * (device_cost + peak_bill(problem, plan))
    for grid, buy, sell in zip(plan.grid_kwh, bought, sold, strict=True):
        objective += grid * (buy if grid > 0 else sell)
    if not math.isclose(objective, plan.objective, rel_tol=1e-6, abs_tol=SLACK):
        yield f"the objective is {objective}, not {plan.objective}"


def _weights(problem: Problem) -> tuple[list[float], list[float], float]:
    """Return the objective per kWh bought and per kWh sold, and per unit of money (19)."""
    co2 = problem.per_slot(0.0 if problem.co2 is None else problem.co2)
    share = 0.0 if problem.co2 is None else problem.co2_weight
    prices = [
        price + problem.carbon_price * grams / 1000
        for price, grams in zip(problem.import_price, co2, strict=True)
    ]
    dearest, dirtiest = (max(map(abs, series)) for series in (prices, co2))
    per_money = 1 / dearest if dearest > 1e-9 else 1.0
    if (cap := problem.max_price_per_kg) is not None:
        worth = share * cap * (dirtiest if dirtiest > 1e-9 else 1.0) / 1000
        share = min(share, worth / (worth + 1 / per_money))
    per_gram = share / dirtiest if dirtiest > 1e-9 else share
    bought, sold = [], []
    for buy, sell, grams in zip(prices, problem.per_slot(problem.export_price), co2, strict=True):
        bought.append((1 - share) * per_money * buy + per_gram * grams)
        sold.append((1 - share) * per_money * sell + per_gram * grams * problem.export_co2_credit)
    return bought, sold, per_money if cap is None else (1 - share) * per_money
