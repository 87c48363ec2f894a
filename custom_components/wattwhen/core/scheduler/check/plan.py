"""The check of a whole plan: its shape, the meter and its totals."""

import math
from collections.abc import Iterator, Sequence

from ...plan import Plan
from ...problem import Problem
from .findings import SLACK, DeviceCheck, Findings, causes, kwh, total
from .objective import objective_faults
from .orders import order_faults


def plan_faults(problem: Problem, plan: Plan, checks: Sequence[DeviceCheck]) -> list[str]:
    """Return what is wrong with a plan, given the check of each kind of device."""
    if faults := list(_shape_faults(problem, plan)):
        return faults
    findings = [check(problem, plan) for check in checks]
    return [
        *_grid_faults(problem, plan, findings),
        *_total_faults(problem, plan),
        *(fault for each in findings for fault in each.faults),
        *objective_faults(problem, plan, sum(each.cost for each in findings)),
    ]


def _shape_faults(problem: Problem, plan: Plan) -> Iterator[str]:
    series: list[tuple[str, Sequence[float]]] = [("grid", plan.grid_kwh)]
    if plan.marginal_weights is not None:
        series.append(("marginal_weights", plan.marginal_weights))
    for device in plan.devices:
        energies = [getattr(device, key) for key in dir(device) if key.endswith("_kwh")]
        series += [(device.name, each) for each in energies if isinstance(each, tuple | list)]
    for name, values in series:
        if len(values) != len(problem.import_price) or not math.isfinite(sum(values)):
            yield f"{name} does not have a number for each slot"
    if plan.status == "optimal" and any(each.cause == "time_limit" for each in plan.unmet):
        yield "the plan is called optimal, though time ran out"


def _grid_faults(problem: Problem, plan: Plan, findings: Sequence[Findings]) -> Iterator[str]:
    base, solar = kwh(problem, problem.base_load_kw), kwh(problem, problem.solar_kw)
    most_in, most_out = kwh(problem, problem.import_limit_kw), kwh(problem, problem.export_limit_kw)
    load = total(problem, [base, *(load for each in findings for load in each.loads)])
    fixed = total(problem, [base, *(load for each in findings for load in each.fixed_loads)])
    yield from order_faults(problem, plan, load)
    named = "import_limit" in causes(plan, "grid")
    for k, grid in enumerate(plan.grid_kwh):
        solar_used = load[k] - grid
        if not -SLACK <= solar_used <= solar[k] + SLACK:
            yield f"slot {k} does not balance"
        unavoidable = fixed[k] - solar[k] if named else 0.0
        if grid > max(most_in[k], unavoidable) + SLACK:
            yield f"slot {k} is over the import limit"
        if -grid > most_out[k] + SLACK:
            yield f"slot {k} is over the export limit"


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
