"""The steps from a problem to a checked plan."""

import threading
import time
from dataclasses import replace

import numpy as np

from ..errors import PlanningError
from ..plan import Plan
from ..problem import Problem
from .arrays import Floats
from .check import check_plan
from .clock import Clock
from .concessions import best_conceded, concede
from .gaps import GAP, WIDER_GAP, Gaps
from .highs import Solution
from .home import home_of
from .model import Model
from .report import exposure_of, plan_of
from .robustness import expected_premiums, shift_odds
from .rules import Narrowing
from .search import Search
from .validation import validate


def solve(
    problem: Problem, *, time_limit: float = 30.0, stop: threading.Event | None = None
) -> Plan:
    """Return the best plan that is found within `time_limit` seconds.

    Raises BadInputError for a problem that makes no sense, StoppedError soon after `stop` is
    set, and PlanningError if no plan passes the check.
    """
    began = time.perf_counter()
    validate(problem)
    clock = Clock(began + time_limit, stop)
    clock.check()
    model = Model(home_of(problem))
    premiums, gamma = _price_of_straying(model, clock.share(0.5))
    model.minimise_cost(premiums, gamma or 0)
    best, bound = _best_plan(model, clock, premiums, gamma)
    plan = plan_of(model, best, bound, gamma)
    if faults := check_plan(problem, plan):
        raise PlanningError(f"The plan failed its check: {'; '.join(faults[:5])}")
    return replace(plan, solve_seconds=time.perf_counter() - began)


def _price_of_straying(model: Model, clock: Clock) -> tuple[list[Floats] | None, int | None]:
    """Return each appliance's premiums for `expected`, or Γ for `budget`."""
    home, problem = model.home, model.home.problem
    method, gamma = problem.robustness.method, problem.robustness.gamma
    if method == "budget":
        if gamma == "auto":
            model.minimise_cost()
            nominal, _ = _best_plan(model, clock)
            return None, int(np.count_nonzero(exposure_of(model, nominal) > 1e-12))
        return None, problem.slots.count if gamma == "all" else gamma
    odds = [shift_odds(appliance, problem.slots) for appliance in home.waiting]
    if method == "nominal" or all(set(each) == {0} for each in odds):
        return None, None
    own_supply = problem.batteries or home.solar.any()
    prices = _marginal_prices(model, clock) if own_supply else home.weights.imported
    return [expected_premiums(prices, each) for each in odds], None


def _marginal_prices(model: Model, clock: Clock) -> Floats:
    """Return what one more kWh costs in each slot of the nominal plan, with its runs fixed."""
    model.minimise_cost()
    nominal, _ = _best_plan(model, clock)
    solver = model.solver
    with model.trial():
        for pool in model.pools:
            known = pool.columns[pool.columns < len(nominal.values)]
            Narrowing(known, lower=np.maximum(nominal.values[known], 0)).apply(solver)
        if solver.solve_lp(clock) is None:
            return model.home.weights.imported
        return -solver.duals()[solver.rows(model.blocks.grid.balance)]


def _best_plan(
    model: Model, clock: Clock, premiums: list[Floats] | None = None, gamma: int | None = None
) -> tuple[Solution, float]:
    gaps = Gaps(WIDER_GAP if model.flexible_pools else GAP, WIDER_GAP)
    if not model.conceded:
        search = Search(model, clock, gaps)
        search.run()
        if search.best is not None:
            return search.best, search.bound
        concede(model, clock.share(0.5))
        model.minimise_cost(premiums, gamma or 0)
    return best_conceded(model, clock, gaps)
