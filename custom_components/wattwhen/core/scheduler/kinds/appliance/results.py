"""The runs that a solution picks, as the plan file has them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise

from ....plan import PlannedPhase, PlannedRun
from ....problem import Appliance, Problem
from ....programme import total_minutes
from ....slots import Slots
from ...columns.runs import Runs, locked_slot
from .limits import remainder_kwh


def planned_runs(
    problem: Problem, picked: Mapping[str, Runs], may_move: Collection[str]
) -> list[PlannedRun]:
    """Return every run. `may_move` names those whose locked start the search may have given up."""
    slots, runs = problem.slots, []
    for appliance in problem.appliances:
        if appliance.started is not None:
            runs.append(_run_under_way(appliance, appliance.started.astimezone(UTC), slots))
        elif len(run := picked[appliance.name]):
            planned = _planned_run(appliance, run, slots)
            moved = locked_slot(appliance, slots) not in (None, run.start[0])
            broken = moved and appliance.name in may_move
            runs.append(replace(planned, lock_broken=True) if broken else planned)
    return runs


def _planned_run(appliance: Appliance, run: Runs, slots: Slots) -> PlannedRun:
    start = slots.time(int(run.start[0]))
    end, phases = start + timedelta(minutes=total_minutes(appliance.phases)), None
    if appliance.flexible:
        spans = run.events.reshape(-1, 2).tolist()
        phases = tuple(
            PlannedPhase(start=slots.time(first), end=slots.time(last), name=phase.name)
            for phase, (first, last) in zip(appliance.phases, spans, strict=True)
        )
        end = phases[-1].end
    energy = tuple(run.total_kwh(slots.count).tolist())
    return PlannedRun(name=appliance.name, start=start, end=end, energy_kwh=energy, phases=phases)


def _run_under_way(appliance: Appliance, start: datetime, slots: Slots) -> PlannedRun:
    """Return a started run, which is taken to go on as its programme is written."""
    minutes = accumulate((phase.minutes for phase in appliance.phases), initial=0.0)
    times = [start + timedelta(minutes=each) for each in minutes]
    phases = tuple(
        PlannedPhase(start=first, end=last, name=phase.name)
        for phase, (first, last) in zip(appliance.phases, pairwise(times), strict=True)
    )
    return PlannedRun(
        name=appliance.name,
        start=start,
        end=times[-1],
        energy_kwh=tuple(remainder_kwh(appliance, slots).tolist()),
        phases=phases if appliance.flexible else None,
    )
