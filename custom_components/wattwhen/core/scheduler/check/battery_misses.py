"""The check of what a battery may miss: its targets, its final level and an override."""

import math
from collections.abc import Iterator, Sequence

from ...plan import Cause, Plan, PlannedBattery
from ...problem import Battery, Inverter, Problem
from ...slots import Window
from .findings import MOMENT, SLACK, causes, kwh, minutes_in

# The share of its capacity, or of an order, by which the solver's tolerances may leave it short.
TOLERANCE = 0.01


def top_kwh(battery: Battery) -> float:
    """Return the most that a battery is charged to."""
    return battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh


def overridden_slots(problem: Problem, battery: Battery) -> int:
    """Return how many of the first slots an override decides."""
    if battery.override is None:
        return 0
    slots = math.ceil(minutes_in(problem, battery.override.until) / problem.slot_minutes)
    return min(max(slots, 0), len(problem.import_price))


def open_slots(problem: Problem, windows: Sequence[Window] | None) -> list[bool]:
    """Tell for each slot whether it lies wholly inside a window."""
    step, count = problem.slot_minutes, len(problem.import_price)
    if windows is None:
        return [True] * count
    spans = _spans(problem, windows)
    return [
        any(a - MOMENT <= k * step <= b - step + MOMENT for a, b in spans) for k in range(count)
    ]


def goal_faults(
    problem: Problem, plan: Plan, battery: Battery, flows: PlannedBattery
) -> Iterator[str]:
    """Yield the missed levels that the plan does not name, or that charging more would mend."""
    levels, named = (battery.initial_kwh, *flows.stored_kwh), causes(plan, battery.name)
    usual = sorted([battery.min_kwh, battery.initial_kwh, top_kwh(battery)])[1]
    if battery.inverter:
        usual = 0.0
    final = usual if battery.final_kwh is None else battery.final_kwh
    by_cause: dict[Cause, list[tuple[str, int, float]]] = {
        "target": list(_targets(problem, battery)),
        "final_level": [("ends too low", len(levels) - 1, final)],
    }
    for cause, goals in by_cause.items():
        missed = [(fault, at, least) for fault, at, least in goals if levels[at] < least - SLACK]
        if len(missed) > named.count(cause) + named.count("time_limit"):
            yield from (fault for fault, _, _ in missed)
        elif missed and plan.status == "optimal":
            reachable = _reachable(problem, plan, battery, flows) or levels
            # A charger's lowest power may keep it from filling the very last of the room.
            spare = TOLERANCE * battery.capacity_kwh + kwh(problem, battery.min_charge_kw)[0]
            for fault, at, least in missed:
                if levels[at] < min(least, reachable[at]) - spare:
                    yield f"{fault}, though it could hold {reachable[at]:.3g} kWh by then"


def override_faults(
    problem: Problem, plan: Plan, battery: Battery, flows: PlannedBattery
) -> Iterator[str]:
    """Yield the slots in which neither the level nor the grid keeps it from its ordered power."""
    count = overridden_slots(problem, battery)
    if battery.override is None or not count or "time_limit" in causes(plan, battery.name):
        return
    kw, hours = battery.override.kw, problem.slot_minutes / 60
    if kw > 0:
        actual, order = flows.charge_kwh, min(kw, battery.charge_kw) * hours
        allowed = open_slots(problem, battery.charge_windows)
        limit, sign = kwh(problem, problem.import_limit_kw), 1
        room = [max(top_kwh(battery), battery.initial_kwh) - level for level in flows.stored_kwh]
    else:
        actual, order = flows.discharge_kwh, min(-kw, battery.discharge_kw) * hours
        allowed = open_slots(problem, battery.discharge_windows)
        limit, sign = kwh(problem, problem.export_limit_kw), -1
        # A leaking battery stops early enough to stay above its minimum to the end.
        kept, last = battery.retention_per_hour**hours, len(actual) - 1
        lowest = min(battery.min_kwh, battery.initial_kwh)
        room = [level * kept ** (last - k) - lowest for k, level in enumerate(flows.stored_kwh)]
    stopped = [each <= TOLERANCE * battery.capacity_kwh for each in room[:count]]
    if any(stopped) and _may_wait_for_another(problem, battery):
        return
    # The room that a home battery's orders make at the meter may not have been counted on.
    helpers = [each for each in plan.batteries if each.modes]
    for k in range(count):
        relief = sum((each.discharge_kwh if kw > 0 else each.charge_kwh)[k] for each in helpers)
        at_limit = sign * plan.grid_kwh[k] + relief >= limit[k] - TOLERANCE * order - SLACK
        obeys = actual[k] >= (1 - TOLERANCE) * order - SLACK
        if allowed[k] and not (obeys or stopped[k] or at_limit):
            yield f"does not follow its override in slot {k}"


def _may_wait_for_another(problem: Problem, battery: Battery) -> bool:
    """Tell whether a battery may save its room, so that another can keep within a grid limit."""
    limited = problem.import_limit_kw is not None or problem.export_limit_kw is not None
    return any(
        (each.override is not None or each.retention_per_hour < 1)
        and (limited or not each.may_charge_from_grid)
        for each in problem.batteries
        if each is not battery
    )


def _spans(problem: Problem, windows: Sequence[Window] | None) -> list[tuple[float, float]]:
    if windows is None:
        return [(-math.inf, math.inf)]
    return sorted((minutes_in(problem, a), minutes_in(problem, b)) for a, b in windows)


def _targets(problem: Problem, battery: Battery) -> Iterator[tuple[str, int, float]]:
    """Yield each target's fault, its boundary, and the kWh that must be held there."""
    count = len(problem.import_price)
    for target in battery.targets:
        due, now = minutes_in(problem, target.at), float(count * problem.slot_minutes)
        least = target.kwh
        # Past the horizon it charges at full power whenever it may.
        for opens, closes in _spans(problem, battery.charge_windows):
            minutes = max(min(closes, due) - max(opens, now), 0)
            least -= battery.charge_kw * battery.charge_efficiency * minutes / 60
            now = max(now, closes)
        boundary = min(max(int(due // problem.slot_minutes), 0), count)
        yield f"misses its target for {target.at.isoformat()}", boundary, least


def _is_restricted(inverter: Inverter) -> bool:
    return inverter.shared_kw is not None or not (inverter.can_hold and inverter.takes_power)


def _reachable(
    problem: Problem, plan: Plan, battery: Battery, flows: PlannedBattery
) -> list[float] | None:
    """Return its level at each boundary if it charged all it could while the rest stayed as it is.

    None means that other rules might forbid that.
    """
    others = [each for each in plan.batteries if each is not flows]
    if battery.max_switches_per_day is not None or overridden_slots(problem, battery):
        return None
    if any(any(each.discharge_kwh) for each in others):
        return None
    # Its orders also keep clear of a peak charge, and of what other batteries are doing.
    if battery.inverter and (others or problem.peak_charges or _is_restricted(battery.inverter)):
        return None
    sun_only = {each.name for each in problem.batteries if not each.may_charge_from_grid}
    most_in, plugged = (
        kwh(problem, problem.import_limit_kw),
        open_slots(problem, battery.charge_windows),
    )
    hours, levels = problem.slot_minutes / 60, [battery.initial_kwh]
    highest = max(top_kwh(battery), battery.initial_kwh)
    for k, grid in enumerate(plan.grid_kwh):
        rest = grid - flows.charge_kwh[k] + flows.discharge_kwh[k]
        no_import = battery.name in sun_only or any(
            each.name in sun_only and each.charge_kwh[k] for each in others
        )
        room = (0.0 if no_import else most_in[k]) - rest
        if flows.discharge_kwh[k] and (rest > most_in[k] or (room < 0 and others)):
            return None
        level = levels[-1] * battery.retention_per_hour**hours
        charge = min(battery.charge_kw * hours * plugged[k], room)
        charge = min(charge, (highest - level) / battery.charge_efficiency)
        if charge >= battery.min_charge_kw * hours:
            level += charge * battery.charge_efficiency
        levels.append(level)
    return levels
