"""The plan check's part on batteries. Times here are minutes from the problem's start."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from ...plan import Plan, PlannedBattery
from ...problem import Battery, Problem
from ...slots import Window
from .appliance import MOMENT, minutes_in


def battery_faults(problem: Problem, plan: Plan, slack: float) -> Iterator[str]:
    """Yield what is wrong with the plan's batteries."""
    for battery, flows in zip(problem.batteries, plan.batteries, strict=True):
        causes = {each.cause for each in plan.unmet if each.name == battery.name}
        faults = [
            *_power(problem, battery, flows, slack),
            *_levels(problem, battery, flows, slack, may_sink="final_level" in causes),
            *_habits(problem, battery, flows, plan.grid_kwh, slack),
            *_switches(problem, battery, flows),
        ]
        if "target" not in causes:
            faults += _targets(problem, battery, flows, slack)
        if "final_level" not in causes and flows.stored_kwh[-1] < _final_kwh(battery) - slack:
            faults.append("ends too low")
        yield from (f"{battery.name} {fault}" for fault in faults)


def _top_kwh(battery: Battery) -> float:
    return battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh


def _final_kwh(battery: Battery) -> float:
    if battery.final_kwh is not None:
        return battery.final_kwh
    return sorted([battery.min_kwh, battery.initial_kwh, _top_kwh(battery)])[1]


def _overridden_slots(problem: Problem, battery: Battery) -> int:
    if battery.override is None:
        return 0
    return math.ceil(minutes_in(problem, battery.override.until) / problem.slot_minutes)


def _spans(problem: Problem, windows: Sequence[Window] | None) -> list[tuple[float, float]]:
    if windows is None:
        return [(-math.inf, math.inf)]
    return sorted((minutes_in(problem, a), minutes_in(problem, b)) for a, b in windows)


def _power(
    problem: Problem, battery: Battery, flows: PlannedBattery, slack: float
) -> Iterator[str]:
    step, overridden = problem.slot_minutes, _overridden_slots(problem, battery)
    order = battery.override.kw if battery.override else 0.0
    for verb, series, most_kw, ordered_kw, windows in (
        ("charges", flows.charge_kwh, battery.charge_kw, order, battery.charge_windows),
        (
            "discharges",
            flows.discharge_kwh,
            battery.discharge_kw,
            -order,
            battery.discharge_windows,
        ),
    ):
        spans = _spans(problem, windows)
        for k, kwh in enumerate(series):
            kw = min(most_kw, max(ordered_kw, 0)) if k < overridden else most_kw
            if not 0 <= kwh <= kw * step / 60 + slack:
                yield f"{verb} outside its power in slot {k}"
            if kwh and not any(a - MOMENT <= k * step <= b - step + MOMENT for a, b in spans):
                yield f"{verb} outside its windows in slot {k}"


def _levels(
    problem: Problem, battery: Battery, flows: PlannedBattery, slack: float, *, may_sink: bool
) -> Iterator[str]:
    level = battery.initial_kwh
    lowest, highest = min(battery.min_kwh, level), max(_top_kwh(battery), level)
    kept = battery.retention_per_hour ** (problem.slot_minutes / 60)
    for k, stored in enumerate(flows.stored_kwh):
        charge, discharge = flows.charge_kwh[k], flows.discharge_kwh[k]
        if charge and discharge:
            yield f"both charges and discharges in slot {k}"
        level *= kept
        level += charge * battery.charge_efficiency - discharge / battery.discharge_efficiency
        if abs(level - stored) > slack:
            yield f"holds {level} kWh after slot {k}, not {stored}"
        floor = 0.0 if may_sink and kept < 1 else lowest
        if not floor - slack <= stored <= highest + slack:
            yield f"is outside its levels after slot {k}"
        level = stored


def _habits(
    problem: Problem, battery: Battery, flows: PlannedBattery, grid: Sequence[float], slack: float
) -> Iterator[str]:
    """Check the rules that an override sets aside."""
    least = battery.min_charge_kw * problem.slot_minutes / 60
    for k in range(max(_overridden_slots(problem, battery), 0), len(grid)):
        if 0 < flows.charge_kwh[k] < least - slack:
            yield f"charges below its lowest power in slot {k}"
        if not battery.may_charge_from_grid and min(flows.charge_kwh[k], grid[k]) > slack:
            yield f"charges from the grid in slot {k}"
        if not battery.may_export and min(flows.discharge_kwh[k], -grid[k]) > slack:
            yield f"exports in slot {k}"


def _switches(problem: Problem, battery: Battery, flows: PlannedBattery) -> Iterator[str]:
    if battery.max_switches_per_day is None:
        return

    def day_of(slot: int) -> int:
        if problem.time_zone is None:
            return slot * problem.slot_minutes // 1440
        seconds = problem.start.timestamp() + slot * problem.slot_minutes * 60
        return datetime.fromtimestamp(seconds, ZoneInfo(problem.time_zone)).toordinal()

    switches = Counter({day_of(0): min(battery.switches_used, battery.max_switches_per_day)})
    last: str | None = battery.last_direction
    for k, (charge, discharge) in enumerate(
        zip(flows.charge_kwh, flows.discharge_kwh, strict=True)
    ):
        direction = "charge" if charge else "discharge" if discharge else last
        if last not in (None, direction) and k >= _overridden_slots(problem, battery):
            switches[day_of(k)] += 1
        last = direction
    if max(switches.values()) > battery.max_switches_per_day:
        yield "switches too often"


def _targets(
    problem: Problem, battery: Battery, flows: PlannedBattery, slack: float
) -> Iterator[str]:
    levels = (battery.initial_kwh, *flows.stored_kwh)
    for target in battery.targets:
        due = minutes_in(problem, target.at)
        boundary = min(max(int(due // problem.slot_minutes), 0), len(levels) - 1)
        level, now = levels[boundary], float((len(levels) - 1) * problem.slot_minutes)
        # Past the horizon it charges at full power whenever it may.
        for opens, closes in _spans(problem, battery.charge_windows):
            minutes = max(min(closes, due) - max(opens, now), 0)
            level += battery.charge_kw * battery.charge_efficiency * minutes / 60
            now = max(now, closes)
        if level < target.kwh - slack:
            yield f"misses its target for {target.at.isoformat()}"
