"""A plan's meter, totals and misses, worked out again for new flows of its batteries."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...devices.battery import Battery, PlannedBattery
from ...plan import Plan, Unmet
from ...problem import Problem
from ..equations.peak import peak_cost
from ..inputs.arrays import IDLE, NEAR_ENOUGH, Floats, kwh_per_slot
from ..inputs.inputs import Inputs
from ..kinds.battery.limits import limits_of, shared_kwh
from ..kinds.battery.results import cut_override, missed_goal
from ..results.report import overload_of, totals_of


def net_kwh(flows: PlannedBattery) -> Floats:
    """Return what a battery takes in each slot. Giving is negative."""
    return np.asarray(np.subtract(flows.charge_kwh, flows.discharge_kwh))


def with_flows(
    inputs: Inputs,
    plan: Plan,
    other_load: Floats,
    batteries: Sequence[PlannedBattery],
) -> Plan:
    """Return the plan with those flows, and with no sun curtailed but at a limit.

    `other_load` is all that is taken by anything but batteries and cars.
    """
    problem = inputs.problem
    pairs = list(zip(problem.batteries, batteries, strict=True))
    load = other_load + sum(map(net_kwh, batteries))
    passable = shared_kwh(problem) + sum(
        net_kwh(flows) for each, flows in pairs if each.inverter and each.inverter.shared_kw
    )
    sun = np.minimum(kwh_per_slot(problem, problem.solar_kw), passable)
    grid = np.maximum(load - sun, -kwh_per_slot(problem, problem.export_limit_kw))
    grid = np.where(np.abs(grid) > IDLE, grid, 0.0)
    imported, exported = np.maximum(grid, 0), np.maximum(-grid, 0)
    cost, co2_kg = totals_of(problem, imported, exported)
    before = _nominal_objective(inputs, np.array(plan.grid_kwh), plan.batteries)
    dispatched = {each.name for each in problem.batteries if each.inverter}
    return replace(
        plan,
        objective=plan.objective - before + _nominal_objective(inputs, grid, batteries),
        searched_objective=plan.objective,
        cost=cost,
        co2_kg=co2_kg,
        grid_kwh=tuple(grid.tolist()),
        batteries=tuple(batteries),
        unmet=(
            *overload_of(inputs, imported),
            *(
                each
                for each in plan.unmet
                if each.name not in dispatched and each.cause != "import_limit"
            ),
            *(
                miss
                for each, flows in pairs
                if each.inverter
                for miss in _misses(problem, each, flows)
            ),
        ),
    )


def _nominal_objective(inputs: Inputs, grid: Floats, batteries: Sequence[PlannedBattery]) -> float:
    problem, weights = inputs.problem, inputs.weights
    wear = sum(
        battery.wear_cost * sum(flows.discharge_kwh)
        for battery, flows in zip(problem.batteries, batteries, strict=True)
    )
    energy = np.where(grid > 0, weights.imported, weights.exported) @ grid
    return float(energy + weights.money * (wear + peak_cost(inputs, np.maximum(grid, 0))))


def _misses(problem: Problem, battery: Battery, flows: PlannedBattery) -> Iterator[Unmet]:
    limits = limits_of(problem, battery, np.zeros(problem.slots.count))
    levels = (battery.initial_kwh, *flows.stored_kwh)
    for goal in (*limits.targets, limits.final):
        if goal.kwh - levels[goal.boundary] > NEAR_ENOUGH:
            yield missed_goal(battery, goal, levels[goal.boundary])
    yield from cut_override(battery, limits, flows, problem.slots.hours)
