"""What a plan fails to do for its appliances, each with its reason."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from ....plan import Cause, PlannedRun, Unmet
from ....problem import Appliance, Problem
from ....programme import energy_per_slot
from ....slots import Slots
from ...columns.phases import shortest_slots
from ...inputs.arrays import NEAR_ENOUGH, kwh_per_slot
from ...inputs.inputs import Inputs
from .limits import running_kwh, spare_kwh

OBSTACLES: dict[Cause, str] = {
    "window": "no window within the horizon is long enough",
    "order": "the order of the appliances leaves no room",
    "overlap": "the appliances that it must not overlap leave no room",
    "power_limit": "the power limits leave no room",
    "time_limit": "time ran out before the search found room for it",
}


@dataclass(frozen=True)
class Conceded:
    """The appliances for which the search gave something up. Only those are named as unmet."""

    out_of_time: bool
    # Left out, or allowed outside their windows.
    place: set[str] = field(default_factory=set)
    wait: set[str] = field(default_factory=set)
    lock: set[str] = field(default_factory=set)


def unmet_of(inputs: Inputs, runs: Sequence[PlannedRun], conceded: Conceded) -> list[Unmet]:
    """Name what was asked for, was conceded, and is indeed not in the plan."""
    by_name = {run.name: run for run in runs}
    unmet = list(_runs_under_way(inputs.problem, by_name))
    for appliance in inputs.problem.appliances:
        if appliance.name in conceded.place:
            unmet += _place(inputs, appliance, by_name, conceded)
        if appliance.started is None:
            unmet += _wait(inputs.problem.slots, appliance, by_name, conceded)
    return unmet


def _runs_under_way(problem: Problem, runs: dict[str, PlannedRun]) -> Iterator[Unmet]:
    over = running_kwh(problem) > kwh_per_slot(problem, problem.appliance_limit_kw) + NEAR_ENOUGH
    for appliance in problem.appliances:
        if appliance.started and np.array(runs[appliance.name].energy_kwh)[over].any():
            reason = "It is already running, above the appliances' power limit."
            yield Unmet(name=appliance.name, reason=reason, cause="power_limit")


def _place(
    inputs: Inputs, appliance: Appliance, runs: dict[str, PlannedRun], conceded: Conceded
) -> Iterator[Unmet]:
    name, slots, run = appliance.name, inputs.problem.slots, runs.get(appliance.name)
    cause = _obstacle(inputs, appliance, out_of_time=conceded.out_of_time)
    if run is None:
        if appliance.after is not None and appliance.after not in runs:
            cause = "order"
        yield Unmet(name=name, reason=f"It is not planned: {OBSTACLES[cause]}.", cause=cause)
        return
    first, end = slots.at(run.start), slots.first_from(run.end)
    if not any(each.start <= first and end <= each.stop for each in _windows(appliance, slots)):
        where = "outside its window" if cause == "time_limit" else "as near its window as it can"
        yield Unmet(name=name, reason=f"It runs {where}: {OBSTACLES[cause]}.", cause=cause)


def _wait(
    slots: Slots, appliance: Appliance, runs: dict[str, PlannedRun], conceded: Conceded
) -> Iterator[Unmet]:
    run, longest = runs.get(appliance.name), appliance.max_wait_minutes
    if run is None or longest is None or appliance.after not in runs:
        return
    finish = runs[appliance.after].end
    latest = max(slots.at(finish + timedelta(minutes=longest)), slots.first_from(finish))
    # The wait may be over before the plan begins. Starting at once is then no concession.
    at_once = run.start == slots.start
    if slots.at(run.start) > latest and (at_once or appliance.name in conceded.wait):
        waits = (run.start - finish) / timedelta(minutes=1)
        late = f"It starts {waits:.0f} minutes after {appliance.after} ends, not within {longest:g}"
        if conceded.out_of_time and not at_once:
            reason = f"{late}: {OBSTACLES['time_limit']}."
            yield Unmet(name=appliance.name, reason=reason, cause="time_limit")
        else:
            yield Unmet(name=appliance.name, reason=f"{late}.", cause="order")


def _windows(appliance: Appliance, slots: Slots) -> list[range]:
    if appliance.windows is None:
        return [range(slots.count)]
    return [slots.inside(window) for window in appliance.windows]


def _obstacle(inputs: Inputs, appliance: Appliance, *, out_of_time: bool) -> Cause:
    """Return the likeliest reason that an appliance has no place in its windows."""
    problem, slots = inputs.problem, inputs.problem.slots
    profile = energy_per_slot(appliance.phases, slots.minutes)
    length = shortest_slots(appliance, slots.minutes) if appliance.flexible else len(profile)
    if all(len(window) < length for window in _windows(appliance, slots)):
        return "window"
    if out_of_time:
        return "time_limit"
    room = np.minimum(spare_kwh(problem), inputs.import_limit + inputs.surplus)
    if room.max() < profile.max():
        return "power_limit"
    if appliance.after or any(each.after == appliance.name for each in problem.appliances):
        return "order"
    in_group = any(appliance.name in names for names in problem.no_overlap)
    return "overlap" if in_group else "power_limit"
