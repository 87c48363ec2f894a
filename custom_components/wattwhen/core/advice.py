"""Questions about a finished plan: what other starts would cost, and where one more run fits."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cache, cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .plan import Plan, PlannedRun
from .problem import Appliance, Problem
from .scheduler import solve
from .scheduler.bill import Bill

Floats = NDArray[np.float64]

# A start is nearly as good when it costs at most this share of the run's usual cost more.
NEARLY_AS_GOOD = 0.05
# Where each start takes a solve, those that are nearly as good are looked for only this far off.
_SOLVED_REACH_MINUTES = 240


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
    """Cost one planned run, as what it adds to the whole bill."""
    return RunCosts(problem, plan).of(name)


class RunCosts:
    """Costs the runs of a plan, each with the others where they are planned.

    Batteries and cars make room for a run wherever it goes, and it may raise a peak charge. In a
    home that has any of these, the bill is therefore solved anew for each start that is looked at.
    """

    def __init__(self, problem: Problem, plan: Plan, stop: threading.Event | None = None) -> None:
        self._problem, self._plan, self._stop = problem, plan, stop
        self._adapts = len(problem.devices) > len(problem.appliances) or bool(problem.peak_charges)

    @cached_property
    def _bill(self) -> Bill:
        return Bill(self._problem, self._stop)

    def of(self, name: str, soonest: datetime | None = None) -> StartCosts:
        """Cost a run. "Now" is `soonest`, for one that must wait until another has finished."""
        problem, plan, slots = self._problem, self._plan, self._problem.slots
        appliance = next(each for each in problem.appliances if each.name == name)
        run = next(each for each in plan.appliances if each.name == name)
        first = min(max(slots.at(run.start), 0), slots.count - 1)
        energy = np.array(run.energy_kwh[first : max(slots.first_from(run.end), first + 1)])
        last = slots.count - len(energy)
        cost_at = self._solved(run, energy) if self._adapts else self._priced(run, energy)

        usual = usual_cost(problem.import_price, float(energy.sum()))
        limit = cost_at(first) + NEARLY_AS_GOOD * usual
        possible = _possible_starts(problem, plan, appliance, run, energy)
        reach = _SOLVED_REACH_MINUTES // slots.minutes if self._adapts else slots.count
        low = high = first
        while low > max(first - reach, 0) and possible[low - 1] and cost_at(low - 1) <= limit:
            low -= 1
        while high < min(first + reach, last) and possible[high + 1] and cost_at(high + 1) <= limit:
            high += 1
        spread = round(appliance.spread_minutes / slots.minutes)
        within_spread = range(max(first - spread, 0), min(first + spread, last) + 1)
        return StartCosts(
            cost=cost_at(first),
            cost_now=cost_at(min(max(slots.at(soonest or slots.start), 0), first)),
            worst_cost=max(map(cost_at, within_spread)),
            good_from=slots.time(low),
            good_until=slots.time(high),
        )

    def _priced(self, run: PlannedRun, energy: Floats) -> Callable[[int], float]:
        costs = _added_cost(self._problem, self._plan, run, energy)
        return lambda start: float(costs[start])

    def _solved(self, run: PlannedRun, energy: Floats) -> Callable[[int], float]:
        others = [each.energy_kwh for each in self._plan.appliances if each is not run]
        rest = _total(others, self._problem)
        without = self._bill.of(rest)

        @cache
        def cost_at(start: int) -> float:
            load = rest.copy()
            load[start : start + len(energy)] += energy
            return self._bill.of(load) - without

        return cost_at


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
    switched_kw = _total([each.drawn_kwh for each in plan.switched], problem) / hours
    limit = problem.appliance_limit_kw
    rest = replace(
        problem,
        base_load_kw=_series(np.add(problem.base_load_kw, runs_kw + charge_kw + switched_kw)),
        solar_kw=_series(np.add(problem.solar_kw, discharge_kw)),
        appliance_limit_kw=None if limit is None else _series(np.subtract(limit, runs_kw)),
        no_overlap=(),
    ).with_devices([appliance])
    return rest, solve(rest, time_limit=time_limit, stop=stop)


def house_kwh(problem: Problem, plan: Plan) -> Floats:
    """Return what the house needs in each slot, less its solar, with no batteries."""
    own_kw = np.subtract(problem.base_load_kw, problem.solar_kw)
    loads = [run.energy_kwh for run in plan.appliances] + [e.drawn_kwh for e in plan.switched]
    return np.asarray(own_kw * problem.slots.hours + _total(loads, problem))


def _added_cost(problem: Problem, plan: Plan, run: PlannedRun, energy: Floats) -> Floats:
    def by_start(series: Floats) -> Floats:
        return sliding_window_view(series, len(energy))

    surplus = np.maximum(np.array(run.energy_kwh) - house_kwh(problem, plan), 0)
    from_sun = np.minimum(by_start(surplus), energy)
    sale_price = np.array(problem.per_slot(problem.export_price))
    if problem.curtails_freely:
        # Sun that would be sold at a loss is curtailed instead, so using it earns nothing.
        sale_price = np.maximum(sale_price, 0)
    if problem.export_limit_kw is not None:
        sale_price[np.array(problem.per_slot(problem.export_limit_kw)) == 0] = 0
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
    apart = {name for group in problem.no_overlap if run.name in group for name in group}
    for other in plan.appliances:
        if other.name in apart and other is not run:
            free[max(slots.at(other.start), 0) : max(slots.first_from(other.end), 0)] = False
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
