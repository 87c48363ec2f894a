"""The check that every plan passes before anyone sees it.

It reads only the problem and the plan, and shares no code with the model, so that one mistake
cannot hide in both.
"""

import math
from collections.abc import Iterator

from ...plan import Plan
from ...problem import Problem
from .appliance import appliance_faults
from .battery import battery_faults

# In kWh.
SLACK = 1e-4


def check_plan(problem: Problem, plan: Plan) -> list[str]:
    """Return what is wrong with a plan. A missed wish is a fault unless the plan names it."""
    if faults := list(_shape_faults(problem, plan)):
        return faults
    return [
        *_grid_faults(problem, plan),
        *_total_faults(problem, plan),
        *appliance_faults(problem, plan, SLACK),
        *battery_faults(problem, plan, SLACK),
    ]


def _shape_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    series = [("grid", plan.grid_kwh), *((run.name, run.energy_kwh) for run in plan.appliances)]
    for each in plan.batteries:
        series += [
            (each.name, kwh) for kwh in (each.charge_kwh, each.discharge_kwh, each.stored_kwh)
        ]
    for name, values in series:
        if len(values) != len(problem.import_price) or not math.isfinite(sum(values)):
            yield f"{name} does not have a number for each slot"
    names = [run.name for run in plan.appliances]
    if len(set(names) & {each.name for each in problem.appliances}) != len(names):
        yield "a run is repeated or belongs to no appliance"
    if [each.name for each in plan.batteries] != [each.name for each in problem.batteries]:
        yield "the batteries are not the problem's"


def _grid_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    def kwh(kw: tuple[float, ...] | float | None) -> list[float]:
        each_slot = problem.per_slot(math.inf if kw is None else kw)
        return [value * problem.slot_minutes / 60 for value in each_slot]

    base, solar = kwh(problem.base_load_kw), kwh(problem.solar_kw)
    most_in, most_out = kwh(problem.import_limit_kw), kwh(problem.export_limit_kw)
    most_drawn = kwh(problem.appliance_limit_kw)
    started = {each.name for each in problem.appliances if each.started is not None}
    named = any(each.cause == "import_limit" for each in plan.unmet)
    for k, grid in enumerate(plan.grid_kwh):
        drawn = sum(run.energy_kwh[k] for run in plan.appliances)
        running = sum(run.energy_kwh[k] for run in plan.appliances if run.name in started)
        stored = sum(each.charge_kwh[k] - each.discharge_kwh[k] for each in plan.batteries)
        solar_used = base[k] + drawn + stored - grid
        if not -SLACK <= solar_used <= solar[k] + SLACK:
            yield f"slot {k} does not balance"
        unavoidable = base[k] + running - solar[k] if named else 0.0
        if grid > max(most_in[k], unavoidable) + SLACK:
            yield f"slot {k} is over the import limit"
        if -grid > most_out[k] + SLACK:
            yield f"slot {k} is over the export limit"
        if drawn > max(most_drawn[k], running) + SLACK:
            yield f"slot {k} is over the appliances' power limit"


def _total_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    prices = zip(problem.import_price, problem.per_slot(problem.export_price), strict=True)
    cost = sum(
        grid * (buy if grid > 0 else sell)
        for grid, (buy, sell) in zip(plan.grid_kwh, prices, strict=True)
    )
    if not math.isclose(cost, plan.cost, rel_tol=1e-6, abs_tol=SLACK):
        yield f"the cost is {cost}, not {plan.cost}"
    if problem.co2 is not None:
        grams = sum(
            grid * intensity
            for grid, intensity in zip(plan.grid_kwh, problem.per_slot(problem.co2), strict=True)
            if grid > 0 or problem.export_co2_credit
        )
        if not math.isclose(grams / 1000, plan.co2_kg or 0, rel_tol=1e-6, abs_tol=SLACK):
            yield f"the CO₂ is {grams / 1000} kg, not {plan.co2_kg}"
