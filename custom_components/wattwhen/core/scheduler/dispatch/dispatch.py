"""Replaces the search's flows for batteries with an inverter by what their orders do."""

from dataclasses import replace

import numpy as np

from ...devices.battery import Battery, Inverter, PlannedBattery
from ...plan import Plan
from ...problem import Problem
from ..inputs.arrays import Floats, days_of, kwh_per_slot
from ..inputs.inputs import Inputs, inputs_of
from ..inputs.peak_room import free_import_in
from ..kinds.battery.limits import Limits, clipped_kwh, limits_of, shared_kwh
from ..solver.deadline import Deadline
from .menu import Menu, asked_kwh, charges_gently, menu_of
from .policy import policy_of
from .rollout import DIRECTIONS, Rollout
from .surroundings import Surroundings
from .totals import net_kwh, with_flows


def without_inverters(problem: Problem) -> Problem:
    """Return a problem whose plan counts on no help from the batteries that are dispatched."""
    resting = (
        replace(each, charge_kw=0, discharge_kw=0, targets=(), final_kwh=None, override=None)
        if each.inverter
        else each
        for each in problem.batteries
    )
    return replace(problem, batteries=tuple(resting))


def dispatch(problem: Problem, plan: Plan, curtailed: Floats, deadline: Deadline) -> Plan:
    """Pick each battery's orders in turn, around the other devices and the batteries before it."""
    inputs, searched = inputs_of(problem, ()), {each.name: each for each in plan.batteries}
    settled = {each.name: searched[each.name] for each in problem.batteries if not each.inverter}
    sun_used = kwh_per_slot(problem, problem.solar_kw) - clipped_kwh(problem) - curtailed
    other_load = sun_used + plan.grid_kwh - sum(map(net_kwh, plan.batteries))
    for battery in sorted(problem.batteries, key=_precedence):
        if inverter := battery.inverter:
            deadline.check()
            around = _surroundings(inputs, plan, battery, other_load, settled)
            settled[battery.name] = _orders(
                problem, battery, inverter, around, searched[battery.name]
            )
    flows = [settled[each.name] for each in problem.batteries]
    return with_flows(inputs, plan, other_load, flows)


def _precedence(battery: Battery) -> tuple[float, bool]:
    """Put first the batteries that have the least choice, so that the others can allow for them."""
    forced = battery.override and not battery.override.mode and battery.override.until
    return -forced.timestamp() if forced else 0.0, not battery.targets


def _orders(
    problem: Problem,
    battery: Battery,
    inverter: Inverter,
    around: Surroundings,
    searched: PlannedBattery,
) -> PlannedBattery:
    limits = limits_of(problem, battery, np.maximum(around.sun - around.load, 0))
    menu = menu_of(battery, inverter, limits, around)
    if battery.max_switches_per_day is not None and net_kwh(searched).any():
        menu = _in_searched_directions(battery, limits, menu, around, net_kwh(searched))
    policy = policy_of(battery, limits, menu, around)
    return Rollout(battery, limits, menu, around, days_of(problem)).follow(policy, inverter)


def _in_searched_directions(
    battery: Battery, limits: Limits, menu: Menu, around: Surroundings, searched: Floats
) -> Menu:
    """Keep the switches where the search put them, since the policy cannot count them."""
    signs = np.sign(searched)
    first = DIRECTIONS[battery.last_direction] or signs[signs != 0][0]
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(len(signs)) + 1, 0))
    asked = asked_kwh(battery, menu, around, around.sun[:, None], around.load[:, None])[:, 0]
    agrees = asked * np.append(first, signs)[latest, None] >= 0
    agrees[: limits.overridden] = True
    return replace(menu, allowed=menu.allowed & agrees)


def _surroundings(
    inputs: Inputs,
    plan: Plan,
    battery: Battery,
    other_load: Floats,
    settled: dict[str, PlannedBattery],
) -> Surroundings:
    problem, weights = inputs.problem, inputs.weights
    count, base_load = problem.slots.count, kwh_per_slot(problem, problem.base_load_kw)
    load = other_load - base_load
    passable = np.full(count, shared_kwh(problem))
    may_charge, may_export = np.full(count, True), np.full(count, True)
    for other in problem.batteries:
        if (flows := settled.get(other.name)) is None:
            continue
        taken = net_kwh(flows)
        load += taken
        if other.inverter and other.inverter.shared_kw is not None:
            passable += taken
        if flows.modes:
            # A battery that follows the house would answer the order with a flow of its own.
            steady = np.array([mode not in ("serve_house", "store_sun") for mode in flows.modes])
            may_charge &= steady
            may_export &= steady
        else:
            may_charge &= other.may_charge_from_grid | (taken <= 0)
            may_export &= other.may_export | (taken >= 0)
    # The search puts a metering period's whole room in one slot. One steady order needs it shared.
    sun = kwh_per_slot(problem, problem.solar_kw)
    at_rest = np.maximum(base_load + load - np.minimum(sun, passable), 0)
    needed = at_rest if charges_gently(battery) else None
    free, price = free_import_in(inputs.months, np.maximum(plan.grid_kwh, 0), needed)
    return Surroundings(
        hours=problem.slots.hours,
        weights=weights,
        sun=sun,
        base_load=base_load,
        planned_load=load,
        passable_sun=passable,
        import_limit=kwh_per_slot(problem, problem.import_limit_kw),
        export_limit=kwh_per_slot(problem, problem.export_limit_kw),
        free_import=free,
        peak_weight=price * weights.money,
        may_charge=may_charge,
        may_export=may_export,
    )
