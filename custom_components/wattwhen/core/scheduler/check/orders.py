"""The check that obeying the orders, on the forecast, gives the plan."""

import math
from collections.abc import Iterator, Sequence

from ...plan import Plan, PlannedBattery
from ...problem import Battery, Problem
from .battery_misses import overridden_slots, top_kwh
from .findings import SLACK, causes, kwh

# Powers are published to a hundredth of a kW.
ROUNDING_KW = 0.011


def order_faults(problem: Problem, plan: Plan, load: Sequence[float]) -> Iterator[str]:
    """Yield what no inverter would do. `load` is all that the house and its devices take."""
    ordered = [
        (battery, flows)
        for battery, flows in zip(problem.batteries, plan.batteries, strict=False)
        if battery.inverter
    ]
    if problem.curtails_freely:
        return
    count, hours = len(load), problem.slot_minutes / 60
    if any(
        len(each.modes or ()) != count or len(each.order_kw or ()) != count for _, each in ordered
    ):
        yield "a battery with an inverter does not have an order for each slot"
        return
    solar, most_out = kwh(problem, problem.solar_kw), kwh(problem, problem.export_limit_kw)
    hybrids = [(kw, flows) for battery, flows in ordered if (kw := _shared_kw(battery))]
    for k in range(count):
        output_room = math.inf
        if hybrids:
            output_room = sum(kw * hours + _taken(flows, k) for kw, flows in hybrids) - solar[k]
        spare = solar[k] + min(output_room, 0) - load[k]
        if abs(plan.grid_kwh[k] - max(-spare, -most_out[k])) > SLACK:
            yield f"slot {k} curtails sun that nothing orders, or uses more than the inverter gives"
        for battery, flows in ordered:
            room = output_room if _shared_kw(battery) else math.inf
            if not _obeys(battery, flows, k, hours, spare, room):
                yield f"{battery.name} does not do what it is ordered in slot {k}"
    for battery, flows in ordered:
        yield from (
            f"{battery.name} {fault}" for fault in _permission(problem, plan, battery, flows)
        )


def _shared_kw(battery: Battery) -> float | None:
    return battery.inverter.shared_kw if battery.inverter else None


def _taken(flows: PlannedBattery, k: int) -> float:
    return flows.charge_kwh[k] - flows.discharge_kwh[k]


def _order(flows: PlannedBattery, k: int) -> tuple[str, float]:
    return (flows.modes or ())[k], (flows.order_kw or ())[k]


def _obeys(
    battery: Battery, flows: PlannedBattery, k: int, hours: float, spare: float, output_room: float
) -> bool:
    """Judge one slot. `spare` is left for the grid, and a negative `output_room` is clipped sun."""
    (mode, kw), taken, stored = _order(flows, k), _taken(flows, k), flows.stored_kwh[k]
    full = stored >= top_kwh(battery) - SLACK and taken >= 0
    empty = stored <= battery.min_kwh + SLACK and taken <= 0
    at_output_limit = output_room <= SLACK
    if taken < -SLACK and output_room < -SLACK:
        return False
    if mode == "hold":
        return taken == 0
    if mode == "charge":
        return 0 <= taken <= kw * hours + SLACK and (taken >= kw * hours - SLACK or full)
    if mode == "export":
        stopped = empty or at_output_limit
        return 0 <= -taken <= kw * hours + SLACK and (-taken >= kw * hours - SLACK or stopped)
    # Left to itself, an inverter brings the meter to zero unless a limit stops it.
    if spare > SLACK or output_room < -SLACK:
        return full or taken >= battery.charge_kw * hours - SLACK
    if mode == "store_sun":
        return taken == 0 or (taken > 0 and (spare >= -SLACK or at_output_limit))
    at_full_power = -taken >= battery.discharge_kw * hours - SLACK
    return spare >= -SLACK or empty or at_full_power or at_output_limit


def _permission(
    problem: Problem, plan: Plan, battery: Battery, flows: PlannedBattery
) -> Iterator[str]:
    """Yield the orders that the household has not allowed, or that depart from its override."""
    forbidden = {
        "charge": not battery.may_charge_from_grid,
        "export": not battery.may_export,
        "hold": not (battery.inverter and battery.inverter.can_hold),
        "store_sun": not (battery.inverter and battery.inverter.can_store_sun),
    }
    overridden, override = overridden_slots(problem, battery), battery.override
    named = "power_limit" in causes(plan, battery.name)
    for k in range(len(flows.stored_kwh)):
        mode, kw = _order(flows, k)
        if override is None or k >= overridden:
            if forbidden.get(mode):
                yield f"is ordered to {mode} in slot {k}, which it may not"
            continue
        by_sign = "charge" if override.kw > 0 else "export" if override.kw else "hold"
        most = battery.charge_kw if mode == "charge" else battery.discharge_kw
        asked = 0.0 if override.mode else min(abs(override.kw), most)
        level = flows.stored_kwh[k]
        at_bound = not battery.min_kwh + SLACK < level < top_kwh(battery) - SLACK
        too_low = kw < asked - ROUNDING_KW and not (named or at_bound)
        if mode != (override.mode or by_sign) or kw > asked + ROUNDING_KW or too_low:
            yield f"does not follow its override in slot {k}"
