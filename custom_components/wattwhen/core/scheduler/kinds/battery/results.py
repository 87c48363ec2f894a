"""A battery's flows in a solution, and what the plan fails to do for it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ....plan import Cause, PlannedBattery, Unmet
from ....problem import Battery
from ...equations.terms import Priority
from ...inputs.arrays import NEAR_ENOUGH, Ints
from ...parts import Outcome
from .limits import Limits, within_reach

OUT_OF_TIME = "Time ran out before the search found a way."


@dataclass(frozen=True)
class Columns:
    """Where a battery's variables are in the solver."""

    charge: Ints
    discharge: Ints
    stored: Ints
    sunk: Ints
    # By the target's number. A target that is due at the very start has none.
    short: dict[int, int]
    short_at_end: int


def flows_of(battery: Battery, columns: Columns, outcome: Outcome) -> PlannedBattery:
    """Return what a battery takes, gives and holds."""
    return PlannedBattery(
        name=battery.name,
        charge_kwh=tuple(outcome.kwh(columns.charge).tolist()),
        discharge_kwh=tuple(outcome.kwh(columns.discharge).tolist()),
        stored_kwh=tuple(outcome.kwh(columns.stored).tolist()),
    )


def unmet_of(
    battery: Battery, limits: Limits, columns: Columns, outcome: Outcome
) -> Iterator[Unmet]:
    """Name the levels that the search conceded, and that the battery indeed does not reach."""
    name, levels = battery.name, (battery.initial_kwh, *outcome.kwh(columns.stored).tolist())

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
        cause: Cause = "target" if goal.at else "final_level"
        if goal.at is None:
            what = f"the {goal.kwh:.3g} kWh that it should end with"
        else:
            what = f"its target for {goal.at:%Y-%m-%d %H:%M %Z}"
        reason = f"It is {short:.3g} kWh short of {what}."
        if priority in outcome.unproven and within_reach(battery, limits, goal):
            reason, cause = f"{reason} {OUT_OF_TIME}", "time_limit"
        yield Unmet(name=name, reason=reason, cause=cause)
    if min(levels) < limits.lowest - NEAR_ENOUGH and conceded(Priority.MINIMUM_LEVEL, columns.sunk):
        reason = f"It leaks to {min(levels):.3g} kWh, below its minimum, and cannot be topped up."
        yield Unmet(name=name, reason=reason, cause="final_level")
    if limits.overridden and Priority.OVERRIDE in outcome.unproven:
        reason = f"Its override may not be followed in full. {OUT_OF_TIME}"
        yield Unmet(name=name, reason=reason, cause="time_limit")
