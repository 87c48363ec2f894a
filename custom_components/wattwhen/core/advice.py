"""Questions about a finished plan: what other starts would cost, and where one more run fits."""

import threading
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .plan import Plan, PlannedRun
from .problem import Appliance, Problem
from .scheduler import solve

Floats = NDArray[np.float64]

# A start is nearly as good when it costs at most this share of the run's usual cost more.
NEARLY_AS_GOOD = 0.05


@dataclass(frozen=True, kw_only=True)
class StartCosts:
    """What a run costs when started as planned, now, and at worst within its spread."""

    cost: float
    cost_now: float
    worst_cost: float
    good_from: datetime
    good_until: datetime

    @property
    def saving(self) -> float:
        return self.cost_now - self.cost


def usual_cost(import_price: tuple[float, ...], energy_kwh: float) -> float:
    """Return a run's cost at the mean size of the prices: a yardstick in any currency."""
    return energy_kwh * float(np.abs(import_price).mean())


def start_costs(problem: Problem, plan: Plan, name: str) -> StartCosts:
    """Cost a planned run at every start, as what it adds to the bill.

    Batteries are left out. They would follow the run wherever it went, and what they save is
    counted on its own.
    """
    appliance = next(each for each in problem.appliances if each.name == name)
    run = next(each for each in plan.appliances if each.name == name)
    slots = problem.slots
    first = min(max(slots.at(run.start), 0), slots.count - 1)
    energy = np.array(run.energy_kwh[first : max(slots.first_from(run.end), first + 1)])
    costs = _added_cost(problem, plan, run, energy)

    limit = costs[first] + NEARLY_AS_GOOD * usual_cost(problem.import_price, float(energy.sum()))
    good = _possible_starts(problem, plan, appliance, run, energy) & (costs <= limit)
    low = high = first
    while low > 0 and good[low - 1]:
        low -= 1
    while high + 1 < len(good) and good[high + 1]:
        high += 1
    spread = round(appliance.spread_minutes / slots.minutes)
    return StartCosts(
        cost=float(costs[first]),
        cost_now=float(costs[0]),
        worst_cost=float(costs[max(first - spread, 0) : first + spread + 1].max()),
        good_from=slots.time(low),
        good_until=slots.time(high),
    )


def fit_extra_run(
    problem: Problem,
    plan: Plan,
    appliance: Appliance,
    *,
    time_limit: float = 30.0,
    stop: threading.Event | None = None,
) -> tuple[Problem, Plan]:
    """Plan one more run while everything in `plan` stays as it is."""
    hours = problem.slots.hours
    runs_kw = _total([run.energy_kwh for run in plan.appliances], problem) / hours
    charge_kw = _total([each.charge_kwh for each in plan.batteries], problem) / hours
    discharge_kw = _total([each.discharge_kwh for each in plan.batteries], problem) / hours
    limit = problem.appliance_limit_kw
    rest = replace(
        problem,
        base_load_kw=_series(np.add(problem.base_load_kw, runs_kw + charge_kw)),
        solar_kw=_series(np.add(problem.solar_kw, discharge_kw)),
        appliance_limit_kw=None if limit is None else _series(np.subtract(limit, runs_kw)),
        appliances=(appliance,),
        batteries=(),
    )
    return rest, solve(rest, time_limit=time_limit, stop=stop)


def house_kwh(problem: Problem, plan: Plan) -> Floats:
    """Return what the house needs in each slot, less its solar, with no batteries."""
    own_kw = np.subtract(problem.base_load_kw, problem.solar_kw)
    runs = _total([run.energy_kwh for run in plan.appliances], problem)
    return np.asarray(own_kw * problem.slots.hours + runs)


def _added_cost(problem: Problem, plan: Plan, run: PlannedRun, energy: Floats) -> Floats:
    def by_start(series: Floats) -> Floats:
        return sliding_window_view(series, len(energy))

    surplus = np.maximum(np.array(run.energy_kwh) - house_kwh(problem, plan), 0)
    from_sun = np.minimum(by_start(surplus), energy)
    # Sun that would be sold at a loss is curtailed instead, so using it earns nothing.
    sale_price = np.maximum(problem.per_slot(problem.export_price), 0)
    bought = (energy - from_sun) * by_start(np.array(problem.import_price))
    return np.asarray((bought + from_sun * by_start(sale_price)).sum(axis=1))


def _possible_starts(
    problem: Problem, plan: Plan, appliance: Appliance, run: PlannedRun, energy: Floats
) -> NDArray[np.bool_]:
    """Mark the starts that keep the windows, the order and the power limits."""
    slots = problem.slots
    free = np.zeros(slots.count, dtype=bool)
    for window in appliance.windows or ((slots.start, slots.end),):
        free[list(slots.inside(window))] = True
    followers = {each.name for each in problem.appliances if each.after == appliance.name}
    for other in plan.appliances:
        if other.name == appliance.after:
            free[: max(slots.first_from(other.end), 0)] = False
        elif other.name in followers:
            free[max(slots.at(other.start), 0) :] = False

    headroom = np.full(slots.count, np.inf)
    all_runs = _total([each.energy_kwh for each in plan.appliances], problem)
    for limit_kw, used in (
        (problem.import_limit_kw, np.array(plan.grid_kwh)),
        (problem.appliance_limit_kw, all_runs),
    ):
        if limit_kw is not None:
            spare = np.multiply(limit_kw, slots.hours) - used + run.energy_kwh
            headroom = np.minimum(headroom, spare)
    fits = sliding_window_view(headroom, len(energy)) >= energy - 1e-6
    return np.asarray((fits & sliding_window_view(free, len(energy))).all(axis=1))


def _total(rows: list[tuple[float, ...]], problem: Problem) -> Floats:
    return sum((np.array(row) for row in rows), np.zeros(problem.slots.count))


def _series(values: Floats) -> tuple[float, ...]:
    return tuple(np.maximum(values, 0).tolist())
