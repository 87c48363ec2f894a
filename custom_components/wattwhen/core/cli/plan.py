"""`wattwhen plan`: solve a problem file."""

import argparse
import json
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..devices.switched import PlannedSwitching
from ..files import plan_to_dict, read_problem
from ..plan import Plan, PlannedBattery
from ..problem import Problem
from .common import add_problem_arguments, clock_time, not_met, table, zone_of


def add_command(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser("plan", help="plan the home in a problem file")
    add_problem_arguments(parser)
    parser.add_argument(
        "--thorough",
        action="store_true",
        help="search on for the last few cents, until the plan is proven optimal",
    )
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    problem = read_problem(arguments.problem)
    from ..scheduler import solve

    plan = solve(problem, time_limit=arguments.time_limit, thorough=arguments.thorough)
    print(json.dumps(plan_to_dict(plan)) if arguments.json else "\n\n".join(_parts(problem, plan)))
    return 0


def _parts(problem: Problem, plan: Plan) -> Iterator[str]:
    start, end = clock_time(problem.start, problem), clock_time(problem.slots.end, problem)
    yield f"Plan from {start} to {end} ({zone_of(problem)})"
    if plan.appliances:
        yield table([("Appliance", "Start", "End", "kWh"), *_run_rows(problem, plan)])
    for flows in plan.batteries:
        yield table([(flows.name, "From", "Until", "kWh", "Holds"), *_battery_rows(problem, flows)])
    for each in plan.switched:
        holds = ("Holds",) if hasattr(each, "stored_kwh") else ()
        yield table([(each.name, "From", "Until", "kWh", *holds), *_switched_rows(problem, each)])
    if plan.unmet:
        yield not_met(plan.unmet)
    yield "\n".join(_summary(problem, plan))


def _run_rows(problem: Problem, plan: Plan) -> Iterator[tuple[str, ...]]:
    for run in sorted(plan.appliances, key=lambda run: run.start):
        times = clock_time(run.start, problem), clock_time(run.end, problem)
        yield run.name, *times, f"{sum(run.energy_kwh):.2f}"
        for n, phase in enumerate(run.phases or (), 1):
            times = clock_time(phase.start, problem), clock_time(phase.end, problem)
            yield f"  {phase.name or f'phase {n}'}", *times, ""


def _battery_rows(problem: Problem, flows: PlannedBattery) -> Iterator[tuple[str, ...]]:
    def doing(slot: int) -> str:
        if flows.charge_kwh[slot]:
            return "charge"
        return "discharge" if flows.discharge_kwh[slot] else "rest"

    for what, group in groupby(range(problem.slots.count), doing):
        slots = list(group)
        if what != "rest" or len(slots) == problem.slots.count:
            times = (clock_time(problem.slots.time(k), problem) for k in (slots[0], slots[-1] + 1))
            kwh = sum(flows.charge_kwh[k] + flows.discharge_kwh[k] for k in slots)
            yield f"  {what}", *times, f"{kwh:.2f}", f"{flows.stored_kwh[slots[-1]]:.2f}"


def _switched_rows(problem: Problem, planned: PlannedSwitching) -> Iterator[tuple[str, ...]]:
    stored = getattr(planned, "stored_kwh", None)
    for is_on, group in groupby(range(problem.slots.count), lambda slot: planned.on[slot]):
        slots = list(group)
        if is_on or len(slots) == problem.slots.count:
            times = (clock_time(problem.slots.time(k), problem) for k in (slots[0], slots[-1] + 1))
            kwh = sum(planned.drawn_kwh[k] for k in slots)
            holds = (f"{stored[slots[-1]]:.2f}",) if stored else ()
            yield "  on" if is_on else "  off", *times, f"{kwh:.2f}", *holds


def _summary(problem: Problem, plan: Plan) -> Iterator[str]:
    co2 = "" if plan.co2_kg is None else f", CO₂ {plan.co2_kg:.2f} kg"
    yield f"Cost {plan.cost:.3f}{co2}"
    if problem.co2 is None and (problem.co2_weight or problem.carbon_price):
        yield "The problem has no co2, so it is planned on price alone."
    budget = "" if plan.gamma is None else f", Γ = {plan.gamma}, z = {plan.z:.4g}"
    yield (
        f"{plan.status.capitalize()}: objective {plan.objective:.4f}{budget}, "
        f"gap {plan.gap:.3%}, {plan.solve_seconds:.2f} s"
    )
