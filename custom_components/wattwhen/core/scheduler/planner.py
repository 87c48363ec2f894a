"""The steps from a problem to a checked plan."""

import threading
import time
from dataclasses import replace

import numpy as np

from ..errors import PlanningError
from ..plan import Plan
from ..problem import Problem
from .check.plan import check_plan
from .equations.robustness import expected_premiums, shift_odds
from .gaps import ESTIMATE, FIXED, FLEXIBLE, Gaps
from .inputs.arrays import Floats
from .inputs.inputs import home_of
from .results.report import exposure_of, plan_of
from .search.concessions import best_conceded, concede
from .search.marginal import marginal_prices
from .search.master import Model
from .search.search import Search
from .solver.deadline import Clock
from .solver.garbage import collection_postponed
from .solver.highs import Solution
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
    with collection_postponed():
        plan = _plan(problem, Clock(began + time_limit, stop))
    if faults := check_plan(problem, plan):
        raise PlanningError(f"The plan failed its check: {'; '.join(faults[:5])}")
    return replace(plan, solve_seconds=time.perf_counter() - began)


def _plan(problem: Problem, clock: Clock) -> Plan:
    model = Model(home_of(problem), clock)
    premiums, gamma = _price_of_straying(model, clock.share(0.5))
    gaps = FLEXIBLE if model.flexible_pools else FIXED
    best, bound = _best_plan(model, clock, gaps, premiums, gamma or 0)
    return plan_of(model, best, bound, gamma)


def _price_of_straying(model: Model, clock: Clock) -> tuple[list[Floats] | None, int | None]:
    """Return each appliance's premiums for `expected`, or Γ for `budget`."""
    home, problem = model.home, model.home.problem
    method, gamma = problem.robustness.method, problem.robustness.gamma
    if method == "budget":
        if gamma == "auto":
            exposure = exposure_of(model, _nominal_plan(model, clock))
            return None, int(np.count_nonzero(exposure > 1e-12))
        return None, problem.slots.count if gamma == "all" else gamma
    odds = [shift_odds(appliance, problem.slots) for appliance in home.waiting]
    if method == "nominal" or all(set(each) == {0} for each in odds):
        return None, None
    prices = home.weights.imported
    if problem.batteries or home.solar.any():
        prices = marginal_prices(model, _nominal_plan(model, clock), clock)
    return [expected_premiums(prices, each) for each in odds], None


def _nominal_plan(model: Model, clock: Clock) -> Solution:
    return _best_plan(model, clock, ESTIMATE, None, 0)[0]


def _best_plan(
    model: Model, clock: Clock, gaps: Gaps, premiums: list[Floats] | None, gamma: int
) -> tuple[Solution, float]:
    """Return the best plan and a bound. Wishes are given up only if there is no other way."""
    model.minimise_cost(premiums, gamma)
    if not model.conceded:
        search = Search(model, clock, gaps)
        search.run()
        if search.best is not None:
            return search.best, search.bound
        concede(model, clock.share(0.5))
        model.minimise_cost(premiums, gamma)
    return best_conceded(model, clock, gaps)
