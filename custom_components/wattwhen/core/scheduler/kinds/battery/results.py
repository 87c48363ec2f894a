"""A battery's flows in a solution, and what the plan fails to do for it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....plan import PlannedBattery, Unmet
from ....problem import Battery
from ...equations.terms import Priority
from ...inputs.arrays import NEAR_ENOUGH, Ints
from ...parts import Outcome
from .limits import Goal, Limits, top_kwh, within_reach

OUT_OF_TIME = "Time ran out before the search found a way."
# Orders are given to a hundredth of a kW.
ROUNDING_KW = 0.0101


@dataclass(frozen=True)
class Columns:
    """Where a battery's variables are in the solver."""

    charge: Ints
    # One that only charges has no discharge, and a level only at its goals.
    discharge: Ints
    stored: Ints
    sunk: Ints
    # By the target's number. A target that is due at the very start has none.
    short: dict[int, int]
    short_at_end: int


def flows_of(
    battery: Battery, limits: Limits, columns: Columns, outcome: Outcome
) -> PlannedBattery:
    """Return what a battery takes, gives and holds."""
    if limits.only_charges:
        charged = battery.charge_efficiency * outcome.values[columns.charge].cumsum()
        discharge, stored = np.zeros(len(charged)), (battery.initial_kwh + charged).round(8)
    else:
        discharge, stored = outcome.kwh(columns.discharge), outcome.kwh(columns.stored)
    return PlannedBattery(
        name=battery.name,
        charge_kwh=tuple(outcome.kwh(columns.charge).tolist()),
        discharge_kwh=tuple(discharge.tolist()),
        stored_kwh=tuple(stored.tolist()),
    )


def unmet_of(
    battery: Battery, limits: Limits, columns: Columns, outcome: Outcome, hours: float
) -> Iterator[Unmet]:
    """Name the levels that the search conceded, and that the battery indeed does not reach."""
    flows = flows_of(battery, limits, columns, outcome)
    name, levels = battery.name, (battery.initial_kwh, *flows.stored_kwh)

    def conceded(priority: Priority, miss: Ints | int) -> bool:
        return priority in outcome.conceded and outcome.values[miss].sum() > 0

    goals = [(g, Priority.TARGETS, columns.short.get(n)) for n, g in enumerate(limits.targets)]
    for goal, priority, miss in (
        *goals,
        (limits.final, Priority.FINAL_LEVEL, columns.short_at_end),
    ):
        short = goal.kwh - levels[goal.boundary]
        if short <= NEAR_ENOUGH or not (miss is None or conceded(priority, miss)):
            continue
        unmet = missed_goal(battery, goal, levels[goal.boundary])
        if priority in outcome.unproven and within_reach(battery, limits, goal):
            unmet = replace(unmet, reason=f"{unmet.reason} {OUT_OF_TIME}", cause="time_limit")
        yield unmet
    if min(levels) < limits.lowest - NEAR_ENOUGH and conceded(Priority.MINIMUM_LEVEL, columns.sunk):
        reason = f"It leaks to {min(levels):.3g} kWh, below its minimum, and cannot be topped up."
        yield Unmet(name=name, reason=reason, cause="final_level")
    if limits.overridden and Priority.OVERRIDE in outcome.unproven:
        reason = f"Its override may not be followed in full. {OUT_OF_TIME}"
        yield Unmet(name=name, reason=reason, cause="time_limit")
    elif Priority.OVERRIDE in outcome.conceded and limits.retention == 1:
        yield from cut_override(battery, limits, flows, hours)


def missed_goal(battery: Battery, goal: Goal, level: float) -> Unmet:
    """Name a target, or the final level, that a battery falls short of."""
    if goal.at is None:
        what = f"the {goal.kwh:.3g} kWh that it should end with"
    else:
        what = f"its target for {goal.at:%Y-%m-%d %H:%M %Z}"
    reason = f"It is {goal.kwh - level:.3g} kWh short of {what}."
    return Unmet(name=battery.name, reason=reason, cause="target" if goal.at else "final_level")


def cut_override(
    battery: Battery, limits: Limits, flows: PlannedBattery, hours: float
) -> Iterator[Unmet]:
    """Name an override that is held back by something other than the battery's own level."""
    if battery.override is None or battery.override.mode or not battery.override.kw:
        return
    charges = battery.override.kw > 0
    most_kw = battery.charge_kw if charges else battery.discharge_kw
    asked = np.full(limits.overridden, min(abs(battery.override.kw), most_kw))
    if battery.inverter is None:
        # Outside its windows nothing is asked of it.
        asked = (limits.charge + limits.discharge)[: limits.overridden] / hours
    kw = np.add(flows.charge_kwh, flows.discharge_kwh)[: limits.overridden] / hours
    stored = np.array(flows.stored_kwh[: limits.overridden])
    room = top_kwh(battery) - stored if charges else stored - battery.min_kwh
    if (cut := (kw < asked - ROUNDING_KW) & (room > NEAR_ENOUGH)).any():
        reason = (
            f"The power limits cut its override from {asked.max():.3g} to {kw[cut].min():.3g} kW."
        )
        yield Unmet(name=battery.name, reason=reason, cause="power_limit")
