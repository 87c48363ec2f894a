"""The check of what all on/off devices share: their windows, runs and pauses."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...devices.switched import PlannedSwitching, Switched
from ...problem import Problem
from .findings import MOMENT, SLACK, kwh, minutes_in


def wanted_slots(problem: Problem, device: Switched) -> list[bool]:
    """Mark the slots that begin while the household wants the device on."""
    until = 0.0 if device.on_until is None else minutes_in(problem, device.on_until)
    return [k * problem.slot_minutes < until - MOMENT for k in range(len(problem.import_price))]


def allowed_slots(problem: Problem, device: Switched) -> list[bool]:
    """Mark the slots in which the device may be on."""
    step = problem.slot_minutes
    spans = [[minutes_in(problem, edge) for edge in window] for window in device.windows or ()]
    return [
        wanted
        or device.windows is None
        or any(a - MOMENT <= k * step and (k + 1) * step <= b + MOMENT for a, b in spans)
        for k, wanted in enumerate(wanted_slots(problem, device))
    ]


def free_slots(problem: Problem, device: Switched, kw: float) -> list[bool]:
    """Mark the allowed slots that have room for the device, whatever else is planned."""
    allowed = allowed_slots(problem, device)
    if problem.import_limit_kw is not None and len(problem.devices) > 1:
        return [False] * len(allowed)
    return [a and b for a, b in zip(allowed, _slots_with_room(problem, kw), strict=True)]


def unused_slots(
    problem: Problem, device: Switched, kw: float, planned: PlannedSwitching
) -> list[bool]:
    """Mark the slots in which the device is off, and could be on with no other change."""
    step, since = problem.slot_minutes, device.minutes_since_switch
    if max(device.shortest_run_minutes, device.shortest_pause_minutes) > step:
        return [False] * len(planned.on)
    free = free_slots(problem, device, kw)
    if not device.running and since is not None and since < device.shortest_pause_minutes:
        free[0] = False
    return [is_free and not is_on for is_free, is_on in zip(free, planned.on, strict=True)]


def stretches(on: Sequence[bool]) -> Iterator[tuple[bool, int, int]]:
    """Yield each run and each pause: whether it is on, its first slot, and the slot after it."""
    first = 0
    for is_on, same in groupby(on):
        end = first + len(list(same))
        yield is_on, first, end
        first = end


def switching_faults(
    problem: Problem, device: Switched, kw: float, planned: PlannedSwitching
) -> Iterator[str]:
    """Yield what is wrong with when a device is on."""
    wanted, free = wanted_slots(problem, device), free_slots(problem, device, kw)
    allowed, room = allowed_slots(problem, device), _slots_with_room(problem, kw)
    for k, is_on in enumerate(planned.on):
        if is_on and not allowed[k]:
            yield f"is on outside its windows in slot {k}"
        if is_on and not room[k]:
            yield f"is on in slot {k}, where the import limit has no room for its full power"
        if wanted[k] and free[k] and not is_on:
            yield f"is off in slot {k}, though it was asked to be on"
    # The stretch that was under way counts too, even if it ends at once.
    spans = list(stretches(planned.on))
    if spans[0][0] != device.running:
        spans.insert(0, (device.running, 0, 0))
    for n, (is_on, first, end) in enumerate(spans):
        before = device.minutes_since_switch if n == 0 else 0.0
        if before is None:
            continue
        minutes, at_end = before + (end - first) * problem.slot_minutes, end == len(planned.on)
        if is_on:
            was_cut = (n == 0 or wanted[first]) and (at_end or not free[end])
            if minutes < device.shortest_run_minutes - MOMENT and not was_cut:
                yield f"runs for only {minutes:g} minutes from slot {first}"
        elif minutes < device.shortest_pause_minutes - MOMENT and not (at_end or wanted[end]):
            yield f"pauses for only {minutes:g} minutes from slot {first}"


def _slots_with_room(problem: Problem, kw: float) -> list[bool]:
    series = problem.import_limit_kw, problem.solar_kw, problem.base_load_kw, kw
    return [
        limit + sun - base >= full - SLACK / 10_000
        for limit, sun, base, full in zip(*(kwh(problem, each) for each in series), strict=True)
    ]
