"""The check of the appliances. Times are minutes from the problem's start."""

import math
from collections.abc import Iterator, Mapping

from ...plan import Plan, PlannedRun
from ...problem import Appliance, Problem
from .findings import MOMENT, SLACK, Findings, causes, kwh, minutes_in, total
from .placement import (
    batteries_come_first,
    free_starts,
    in_a_window,
    overlapped,
    span_of,
    waits_too_long,
)
from .programme import fixed_faults, flexible_faults

Runs = Mapping[str, PlannedRun]


def check_appliances(problem: Problem, plan: Plan) -> Findings:
    """Return what is wrong with the plan's runs, and what they draw."""
    runs = {run.name: run for run in plan.appliances}
    if len(runs.keys() & {each.name for each in problem.appliances}) != len(plan.appliances):
        return Findings(["a run is repeated or belongs to no appliance"])
    under_way = {a.name: runs[a.name] for a in problem.appliances if a.started and a.name in runs}
    faults = []
    for appliance in problem.appliances:
        own = list(_run_faults(problem, appliance, runs))
        if appliance.started is None and not own:
            own += _miss_faults(problem, plan, appliance, runs)
            own += _lock_faults(problem, plan, appliance, runs, under_way)
        faults += [f"{appliance.name} {fault}" for fault in own]
    loads = [run.energy_kwh for run in plan.appliances]
    fixed_loads = [run.energy_kwh for run in under_way.values()]
    if problem.appliance_limit_kw is not None:
        drawn, running = total(problem, loads), total(problem, fixed_loads)
        for k, limit in enumerate(kwh(problem, problem.appliance_limit_kw)):
            if drawn[k] > max(limit, running[k]) + SLACK:
                faults.append(f"slot {k} is over the appliances' power limit")
    return Findings(faults, loads, fixed_loads)


def _run_faults(problem: Problem, appliance: Appliance, runs: Runs) -> Iterator[str]:
    """Yield the faults that nothing excuses."""
    run, step = runs.get(appliance.name), problem.slot_minutes
    if run is None:
        if appliance.started is not None:
            yield "is missing"
        return
    if appliance.started is not None:
        yield from fixed_faults(problem, appliance, run, appliance.started)
        return
    if appliance.flexible:
        yield from flexible_faults(problem, appliance, run)
    else:
        yield from fixed_faults(problem, appliance, run, run.start)
    span, spans = span_of(problem, run), {name: span_of(problem, r) for name, r in runs.items()}
    on_boundary = abs(span.begin - round(span.begin / step) * step) <= MOMENT
    if span.begin < 0 or span.end > step * len(problem.import_price) + MOMENT or not on_boundary:
        yield "does not lie on the horizon's slots"
    if (after := appliance.after) and (after not in runs or span.begin < spans[after].end - MOMENT):
        yield f"starts before {after} has finished"
    for other in overlapped(problem, appliance.name, span, spans):
        yield f"overlaps {other}"


def _miss_faults(problem: Problem, plan: Plan, appliance: Appliance, runs: Runs) -> Iterator[str]:
    """Yield the misses that the plan does not name, blames on nothing real, or could avoid."""
    misses = list(_misses(problem, appliance, runs))
    if not misses:
        return
    named = [each for each in causes(plan, appliance.name) if _may_be(problem, appliance, each)]
    if len(named) < len(misses):
        yield from misses
    elif "time_limit" not in named and (appliance.after is None or appliance.after in runs):
        others = {name: run for name, run in runs.items() if name != appliance.name}
        if (start := next(free_starts(problem, plan, appliance, others), None)) is not None:
            yield f"{misses[0]}, though it could start in slot {start}"


def _misses(problem: Problem, appliance: Appliance, runs: Runs) -> Iterator[str]:
    if appliance.name not in runs:
        yield "is missing"
        return
    span = span_of(problem, runs[appliance.name])
    if not in_a_window(problem, appliance, span):
        yield "runs outside its windows"
    if (after := appliance.after) and waits_too_long(
        problem, appliance, span_of(problem, runs[after]), span
    ):
        yield f"waits too long after {after}"


def _may_be(problem: Problem, appliance: Appliance, cause: str) -> bool:
    """Tell whether the home has what a miss is blamed on."""
    if cause == "power_limit":
        limits = (problem.import_limit_kw, problem.appliance_limit_kw)
        return limits != (None, None) or batteries_come_first(problem)
    if cause == "order":
        return bool(appliance.after) or any(a.after == appliance.name for a in problem.appliances)
    if cause == "overlap":
        return any(appliance.name in names for names in problem.no_overlap)
    return cause in ("window", "time_limit")


def _lock_faults(
    problem: Problem, plan: Plan, appliance: Appliance, runs: Runs, under_way: Runs
) -> Iterator[str]:
    run, step = runs.get(appliance.name), problem.slot_minutes
    if run is None or not appliance.locked or appliance.published_start is None:
        return
    locked = math.floor(minutes_in(problem, appliance.published_start) / step)
    if locked == round(minutes_in(problem, run.start) / step):
        return
    if run.lock_broken and plan.status != "optimal":
        # A search that was cut short may have moved it needlessly.
        return
    # Other planned runs are an excuse only if the search says that it had to give way to them.
    others = {name: each for name, each in runs.items() if name != appliance.name}
    if locked in free_starts(problem, plan, appliance, others if run.lock_broken else under_way):
        yield "has moved from its locked start"
