"""How one day's cost depends on Γ and on the start spread, when starts stray."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInputError
from ..plan import Plan
from ..problem import Problem, Robustness
from ..scheduler import solve, validate
from ..tables.series import Floats
from .replay import runs_of
from .workers import in_parallel

_HYPERCUBES = 40


@dataclass(frozen=True, kw_only=True, slots=True)
class Case:
    """The plan for one Γ and spread, and what it costs when every run strays within the spread."""

    spread_minutes: float
    gamma: int
    plan: Plan
    mean_cost: float
    worst_cost: float


def latin_hypercube(spread: int, inputs: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """Return 2 · spread + 1 scenarios, in which each input takes each shift once."""
    return rng.permuted(np.tile(np.arange(-spread, spread + 1), (inputs, 1)), axis=1).T


def strayed_costs(problem: Problem, plan: Plan, scenarios: NDArray[np.int64]) -> Floats:
    """Return the bill for each row of shifts, one for each planned run. Batteries keep to plan.

    As in the scheduler, no run starts before the horizon, and slots past it have its mean price.
    """
    beyond = int(scenarios.max(initial=0))
    buy, sell = (
        np.pad(np.array(problem.per_slot(prices)), (0, beyond), mode="mean")
        for prices in (problem.import_price, problem.export_price)
    )
    grid = np.tile(np.pad(plan.grid_kwh, (0, beyond)), (len(scenarios), 1))
    started = {each.name for each in problem.appliances if each.started}
    for (name, run), shifts in zip(runs_of(plan, problem.slots).items(), scenarios.T, strict=True):
        grid[:, run.first : run.end] -= run.kwh
        firsts = np.maximum(run.first + shifts * (name not in started), 0)
        grid[np.arange(len(grid))[:, None], firsts[:, None] + np.arange(run.kwh.size)] += run.kwh
    return np.asarray(np.maximum(grid, 0) @ buy + np.minimum(grid, 0) @ sell)


def sensitivity(
    problem: Problem,
    spreads: Sequence[float],
    gammas: Sequence[int],
    *,
    seed: int = 0,
    cores: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Case]:
    """Plan with `budget` at each spread, in minutes, and each Γ."""
    validate(problem)
    if not problem.appliances:
        raise BadInputError("appliances: there are none, so no start can stray")
    # At Γ = 0 the spread changes nothing, so one plan serves them all.
    keys = {(s, gamma): (s if gamma else 0, gamma) for s in spreads for gamma in gammas}
    distinct = list(dict.fromkeys(keys.values()))
    plans = {}
    progress(0, len(distinct))
    for done, plan in enumerate(in_parallel(solve, [_with(problem, *k) for k in distinct], cores)):
        plans[distinct[done]] = plan
        progress(done + 1, len(distinct))
    if not (first := plans[distinct[0]]).appliances:
        raise BadInputError(f"appliances: none can be planned. {first.unmet[0].reason}")
    return [_case(problem, plans[key], *asked, seed) for asked, key in keys.items()]


def _with(problem: Problem, spread: float, gamma: int) -> Problem:
    return replace(
        problem,
        robustness=Robustness(method="budget", gamma=gamma),
        appliances=tuple(replace(each, spread_minutes=spread) for each in problem.appliances),
    )


def _case(problem: Problem, plan: Plan, spread: float, gamma: int, seed: int) -> Case:
    rng, shifts = np.random.default_rng(seed), round(spread / problem.slot_minutes)
    cubes = (latin_hypercube(shifts, len(plan.appliances), rng) for _ in range(_HYPERCUBES))
    costs = np.concatenate([strayed_costs(problem, plan, cube) for cube in cubes])
    return Case(
        spread_minutes=spread,
        gamma=gamma,
        plan=plan,
        mean_cost=float(costs.mean()),
        worst_cost=float(costs.max()),
    )
