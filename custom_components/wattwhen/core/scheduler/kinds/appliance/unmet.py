"""The wishes that a plan does not meet, each with its reason."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from ....plan import Cause, PlannedBattery, PlannedRun, Unmet
from ....problem import Appliance, Battery
from ....programme import energy_per_slot
from ....slots import Slots
from ...columns.phases import shortest_slots
from ...inputs.arrays import Floats, kwh_per_slot
from ...inputs.inputs import Home
from ..battery.limits import Limits

# A wish that is missed by fewer kWh than this is met.
NEAR_ENOUGH = 1e-5

OBSTACLES: dict[Cause, str] = {
    "window": "no window within the horizon is long enough",
    "order": "the order of the appliances leaves no room",
    "power_limit": "the power limits leave no room",
}


def unmet_wishes(
    home: Home, runs: tuple[PlannedRun, ...], flows: tuple[PlannedBattery, ...], imported: Floats
) -> tuple[Unmet, ...]:
    """Name everything that was asked for and that the plan does not do."""
    by_name = {run.name: run for run in runs}
    unmet = [*_grid(home, imported), *_runs_under_way(home, by_name)]
    for appliance in home.waiting:
        unmet += _appliance(home, appliance, by_name)
    for battery, limits, planned in zip(home.problem.batteries, home.batteries, flows, strict=True):
        unmet += _battery(battery, limits, planned)
    return tuple(unmet)


def _grid(home: Home, imported: Floats) -> Iterator[Unmet]:
    slots, excess = home.problem.slots, imported - home.import_limit
    if len(over := np.flatnonzero(excess > NEAR_ENOUGH)):
        reason = (
            f"Load that cannot be moved exceeds the import limit by up to "
            f"{excess.max() / slots.hours:.3g} kW for {len(over) * slots.minutes} minutes, "
            f"first at {slots.time(int(over[0])):%Y-%m-%d %H:%M} UTC. Nothing is added then."
        )
        yield Unmet(name="grid", reason=reason, cause="import_limit")


def _runs_under_way(home: Home, runs: dict[str, PlannedRun]) -> Iterator[Unmet]:
    over = home.running > kwh_per_slot(home.problem, home.problem.appliance_limit_kw) + NEAR_ENOUGH
    for appliance in home.problem.appliances:
        if appliance.started and np.array(runs[appliance.name].energy_kwh)[over].any():
            reason = "It is already running, above the appliances' power limit."
            yield Unmet(name=appliance.name, reason=reason, cause="power_limit")


def _appliance(home: Home, appliance: Appliance, runs: dict[str, PlannedRun]) -> Iterator[Unmet]:
    name, slots, run = appliance.name, home.problem.slots, runs.get(appliance.name)
    if run is None:
        cause = _obstacle(home, appliance)
        if appliance.after is not None and appliance.after not in runs:
            cause = "order"
        yield Unmet(name=name, reason=f"It is not planned: {OBSTACLES[cause]}.", cause=cause)
        return
    first, end = slots.at(run.start), slots.first_from(run.end)
    if not any(each.start <= first and end <= each.stop for each in _windows(appliance, slots)):
        cause = _obstacle(home, appliance)
        reason = f"It runs as near its window as it can: {OBSTACLES[cause]}."
        yield Unmet(name=name, reason=reason, cause=cause)
    if appliance.after is not None and appliance.max_wait_minutes is not None:
        finish = runs[appliance.after].end
        latest = finish + timedelta(minutes=appliance.max_wait_minutes)
        if first > max(slots.at(latest), slots.first_from(finish)):
            waits = (run.start - finish) / timedelta(minutes=1)
            reason = (
                f"It starts {waits:.0f} minutes after {appliance.after} ends, "
                f"not within {appliance.max_wait_minutes:g}."
            )
            yield Unmet(name=name, reason=reason, cause="order")


def _windows(appliance: Appliance, slots: Slots) -> list[range]:
    if appliance.windows is None:
        return [range(slots.count)]
    return [slots.inside(window) for window in appliance.windows]


def _obstacle(home: Home, appliance: Appliance) -> Cause:
    """Return the likeliest reason that an appliance has no place in its windows."""
    problem, slots = home.problem, home.problem.slots
    profile = energy_per_slot(appliance.phases, slots.minutes)
    length = shortest_slots(appliance, slots.minutes) if appliance.flexible else len(profile)
    if all(len(window) < length for window in _windows(appliance, slots)):
        return "window"
    room = np.minimum(home.appliance_limit, home.import_limit + home.surplus)
    in_order = appliance.after or any(each.after == appliance.name for each in problem.appliances)
    return "order" if in_order and room.max() >= profile.max() else "power_limit"


def _battery(battery: Battery, limits: Limits, flows: PlannedBattery) -> Iterator[Unmet]:
    levels = (battery.initial_kwh, *flows.stored_kwh)
    for wish in (*limits.targets, limits.final):
        level = levels[wish.boundary]
        if level < wish.kwh - NEAR_ENOUGH:
            short = f"It is {wish.kwh - level:.3g} kWh short of"
            if wish.at is None:
                reason = f"{short} the {wish.kwh:.3g} kWh that it should end with."
            else:
                reason = f"{short} its target for {wish.at:%Y-%m-%d %H:%M %Z}."
            cause: Cause = "target" if wish.at else "final_level"
            yield Unmet(name=battery.name, reason=reason, cause=cause)
    if min(levels) < limits.lowest - NEAR_ENOUGH:
        reason = f"It leaks to {min(levels):.3g} kWh, below its minimum, and cannot be topped up."
        yield Unmet(name=battery.name, reason=reason, cause="final_level")
