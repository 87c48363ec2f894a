"""The check of the batteries and cars."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from ...plan import Plan, PlannedBattery
from ...problem import Battery, Problem
from .battery_misses import goal_faults, open_slots, overridden_slots, override_faults, top_kwh
from .findings import SLACK, Findings, causes


def check_batteries(problem: Problem, plan: Plan) -> Findings:
    """Return what is wrong with the plan's batteries, what they take and give, and their wear."""
    if [each.name for each in plan.batteries] != [each.name for each in problem.batteries]:
        return Findings(["the batteries are not the problem's"])
    faults: list[str] = []
    loads: list[Sequence[float]] = []
    wear = 0.0
    for battery, flows in zip(problem.batteries, plan.batteries, strict=True):
        own = [
            *_power(problem, battery, flows),
            *_levels(problem, battery, flows, may_sink="final_level" in causes(plan, battery.name)),
            *_switches(problem, battery, flows),
            *goal_faults(problem, plan, battery, flows),
        ]
        # `orders.py` judges these by the orders, for a battery that has them.
        if battery.inverter is None:
            own += _either_or(problem, battery, flows, plan.grid_kwh)
            own += override_faults(problem, plan, battery, flows)
        faults += [f"{battery.name} {fault}" for fault in own]
        loads += [flows.charge_kwh, [-kwh for kwh in flows.discharge_kwh]]
        wear += battery.wear_cost * sum(flows.discharge_kwh)
    return Findings(faults, loads, cost=wear)


def _power(problem: Problem, battery: Battery, flows: PlannedBattery) -> Iterator[str]:
    step, overridden = problem.slot_minutes, overridden_slots(problem, battery)
    order = battery.override.kw if battery.override else 0.0
    if battery.override and battery.override.mode:
        overridden = 0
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
        allowed = open_slots(problem, windows)
        for k, kwh in enumerate(series):
            kw = min(most_kw, max(ordered_kw, 0)) if k < overridden else most_kw
            if not 0 <= kwh <= kw * step / 60 + SLACK:
                yield f"{verb} outside its power in slot {k}"
            if kwh and not allowed[k]:
                yield f"{verb} outside its windows in slot {k}"


def _levels(
    problem: Problem, battery: Battery, flows: PlannedBattery, *, may_sink: bool
) -> Iterator[str]:
    level = battery.initial_kwh
    lowest, highest = min(battery.min_kwh, level), max(top_kwh(battery), level)
    kept = battery.retention_per_hour ** (problem.slot_minutes / 60)
    for k, stored in enumerate(flows.stored_kwh):
        charge, discharge = flows.charge_kwh[k], flows.discharge_kwh[k]
        if charge and discharge:
            yield f"both charges and discharges in slot {k}"
        level *= kept
        level += charge * battery.charge_efficiency - discharge / battery.discharge_efficiency
        if abs(level - stored) > SLACK:
            yield f"holds {level} kWh after slot {k}, not {stored}"
        floor = 0.0 if may_sink and kept < 1 else lowest
        if not floor - SLACK <= stored <= highest + SLACK:
            yield f"is outside its levels after slot {k}"
        level = stored


def _either_or(
    problem: Problem, battery: Battery, flows: PlannedBattery, grid: Sequence[float]
) -> Iterator[str]:
    """Check the rules that an override sets aside."""
    least = battery.min_charge_kw * problem.slot_minutes / 60
    for k in range(overridden_slots(problem, battery), len(grid)):
        if 0 < flows.charge_kwh[k] < least - SLACK:
            yield f"charges below its lowest power in slot {k}"
        if not battery.may_charge_from_grid and min(flows.charge_kwh[k], grid[k]) > SLACK:
            yield f"charges from the grid in slot {k}"
        if not battery.may_export and min(flows.discharge_kwh[k], -grid[k]) > SLACK:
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
        if last not in (None, direction) and k >= overridden_slots(problem, battery):
            switches[day_of(k)] += 1
        last = direction
    if max(switches.values()) > battery.max_switches_per_day:
        yield "switches too often"
