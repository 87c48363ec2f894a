"""The steps from a problem to a checked plan."""

import math
import threading
import time
from dataclasses import replace

import numpy as np

from ..errors import BadInputError, PlanningError
from ..plan import Plan
from ..problem import Problem
from .check.plan import plan_faults
from .dispatch.dispatch import dispatch, without_inverters
from .equations.robustness import expected_premiums, shift_odds
from .gaps import BESIDE_SWITCHED, BRISK, ESTIMATE, FIXED, FLEXIBLE, ROUGH_ESTIMATE, Gaps
from .inputs.inputs import inputs_of
from .kinds import KINDS, kinds_in
from .results.objective import exposure_of
from .results.report import plan_of
from .search.concessions import best_solution, rough_solution
from .search.marginal import marginal_prices
from .search.master import Master, Premium
from .search.warm_start import WarmStart
from .solver.deadline import Deadline
from .solver.highs import Solution
from .switching.settle import settle
from .validation import validate


def solve(
    problem: Problem,
    *,
    time_limit: float = 30.0,
    stop: threading.Event | None = None,
    thorough: bool = False,
    warm_start: WarmStart | None = None,
) -> Plan:
    """Return the best plan that is found within `time_limit` seconds.

    The search ends once the little money that is left to gain is not worth more work. If it is
    `thorough`, it goes on until the plan is proven optimal. With a `warm_start`, it begins
    from the last plan that was made with that one.

    Raises BadInputError for a problem that makes no sense, StoppedError soon after `stop` is
    set, and PlanningError if no plan passes the check.
    """
    began = time.perf_counter()
    if math.isnan(time_limit):
        raise BadInputError("time_limit: must be a number of seconds, not nan")
    validate(problem)
    deadline, gaps = Deadline(began + time_limit, stop), FIXED if thorough else BRISK
    plan = _plan(problem, problem, deadline, gaps, warm_start)
    faults = check_plan(problem, plan)
    if any(each.inverter for each in problem.batteries) and faults:
        # The search may have counted on flows that no order gives, to keep within a grid limit.
        plan = _plan(problem, without_inverters(problem), deadline, gaps, None)
        faults = check_plan(problem, plan)
    if faults:
        raise PlanningError(f"The plan failed its check: {'; '.join(faults[:5])}")
    return replace(plan, solve_seconds=time.perf_counter() - began)


def check_plan(problem: Problem, plan: Plan) -> list[str]:
    """Return what is wrong with a plan, judged by code that shares nothing with the model."""
    return plan_faults(problem, plan, [kind.check for kind in KINDS])


def _plan(
    problem: Problem,
    searched: Problem,
    deadline: Deadline,
    gaps: Gaps,
    warm_start: WarmStart | None,
) -> Plan:
    """Search one problem, and dispatch its plan for the other. They differ only in batteries."""
    master = build_master(searched, deadline, for_warm_start=warm_start is not None)
    if warm_start:
        warm_start.recall(master)
    unproven = settle(master, deadline.share(0.5))
    premium = _premium(master, deadline.share(0.5))
    gaps = FLEXIBLE if master.flexible_pools else gaps
    if unproven and gaps is BRISK:
        gaps = BESIDE_SWITCHED
    best, bound = best_solution(master, deadline, gaps, premium)
    if warm_start:
        warm_start.keep(master, best, premium)
    plan = plan_of(master, best, bound - unproven, premium)
    if problem.curtails_freely:
        return plan
    curtailed = np.zeros(problem.slots.count)
    curtailed[master.inputs.solar > 0] = best.values[master.shared.curtailed]
    # The model is no longer needed, and the dispatch can have its memory.
    del master
    return dispatch(problem, plan, curtailed, deadline)


def build_master(problem: Problem, deadline: Deadline, *, for_warm_start: bool = False) -> Master:
    """Return the master problem, with a part for each kind of device that the home has."""
    kinds = kinds_in(problem)
    inputs = inputs_of(problem, [kind.fixed_kwh(problem) for kind in kinds])
    parts = {kind.key: kind.part(inputs) for kind in kinds}
    return Master(inputs, parts, deadline, for_warm_start=for_warm_start)


def _premium(master: Master, deadline: Deadline) -> Premium:
    """Work out how early and late starts are priced. That may take a nominal plan first."""
    inputs, problem = master.inputs, master.inputs.problem
    method, gamma = problem.robustness.method, problem.robustness.gamma
    if method == "budget":
        if gamma == "auto":
            exposure = exposure_of(master, _nominal_solution(master, deadline))
            return Premium(gamma=int(np.count_nonzero(exposure > 1e-12)))
        return Premium(gamma=problem.slots.count if gamma == "all" else gamma)
    odds = [shift_odds(pool.appliance, problem.slots) for pool in master.pools]
    if method == "nominal" or all(set(each) == {0} for each in odds):
        return Premium()
    # With sun or storage, one more kWh does not always come from the grid at the grid's price.
    marginal = master.hint.marginal if master.hint else None
    if marginal is None and (master.shifts_energy or inputs.solar.any()):
        marginal = marginal_prices(
            master, rough_solution(master, deadline, _estimate(master)), deadline
        )
    prices = inputs.weights.imported if marginal is None else marginal
    return Premium(per_kwh=[expected_premiums(prices, each) for each in odds], marginal=marginal)


def _nominal_solution(master: Master, deadline: Deadline) -> Solution:
    return best_solution(master, deadline, _estimate(master), Premium())[0]


def _estimate(master: Master) -> Gaps:
    return ROUGH_ESTIMATE if len(master.solver.integers) else ESTIMATE
