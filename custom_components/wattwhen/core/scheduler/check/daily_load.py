"""The check of the loads that need some hours a day."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import timedelta
from zoneinfo import ZoneInfo

from ...devices.daily_load import DailyLoad, PlannedDailyLoad
from ...plan import Cause, Plan
from ...problem import Problem
from .findings import MOMENT, SLACK, Findings, causes
from .switched import stretches, switching_faults, unused_slots, wanted_slots


def check_daily_loads(problem: Problem, plan: Plan) -> Findings:
    """Return what is wrong with the plan's daily loads, and what they take."""
    shapes = [(each.name, len(each.on)) for each in plan.daily_loads]
    if shapes != [(each.name, len(problem.import_price)) for each in problem.daily_loads]:
        return Findings(["the daily loads are not the problem's"])
    faults = [
        f"{load.name} {fault}"
        for load, planned in zip(problem.daily_loads, plan.daily_loads, strict=True)
        for fault in _faults(problem, load, planned, causes(plan, load.name))
    ]
    return Findings(faults, [each.energy_kwh for each in plan.daily_loads])


def _faults(
    problem: Problem, load: DailyLoad, planned: PlannedDailyLoad, named: list[Cause]
) -> Iterator[str]:
    yield from switching_faults(problem, load, load.kw, planned)
    for k, (is_on, kwh) in enumerate(zip(planned.on, planned.energy_kwh, strict=True)):
        if abs(kwh - is_on * load.kw * problem.slot_minutes / 60) > SLACK:
            yield f"does not take {kwh} kWh in slot {k}"
    unused = unused_slots(problem, load, load.kw, planned)
    if overdue := _overdue(problem, load, planned.on):
        if "window" not in named:
            yield f"pauses for too long in slot {overdue[0]}"
        elif any(unused[k] for k in overdue):
            yield f"pauses for too long in slot {overdue[0]}, though it could have run"
    yield from _hours(problem, load, planned.on, unused, named)


def _hours(
    problem: Problem, load: DailyLoad, on: Sequence[bool], unused: list[bool], named: list[Cause]
) -> Iterator[str]:
    step, count = problem.slot_minutes, len(on)
    # These go on past the horizon, to the end of its last day.
    days = _days(problem, count + 1500 // step + 1)
    lengths, later = Counter(days), Counter(days[count:])
    for day in sorted(set(days[:count])):
        slots = [k for k in range(count) if days[k] == day]
        minutes = (load.hours_per_day - load.hours_run_today * (day == days[0])) * 60
        owed = lengths[day] if load.hours_per_day >= 24 else math.ceil(minutes / step - 1e-9)
        got = sum(on[k] for k in slots)
        if got + later[day] < owed:
            if "target" not in named:
                yield f"gets too few hours on the day from slot {slots[0]}"
            elif any(unused[k] for k in slots):
                yield f"gets too few hours on the day from slot {slots[0]}, though it had time"
        elif got > max(owed, 0) and set(slots) & set(_needless(problem, load, on)):
            yield f"gets too many hours on the day from slot {slots[0]}"


def _days(problem: Problem, count: int) -> list[int]:
    minutes = [k * problem.slot_minutes for k in range(count)]
    if problem.time_zone is None:
        return [each // 1440 for each in minutes]
    zone, start = ZoneInfo(problem.time_zone), problem.slots.start
    return [(start + timedelta(minutes=each)).astimezone(zone).toordinal() for each in minutes]


def _overdue(problem: Problem, load: DailyLoad, on: Sequence[bool]) -> list[int]:
    """Return the slots by whose end a pause, counted in whole slots, has lasted too long."""
    if load.longest_pause_minutes is None:
        return []
    step, late = problem.slot_minutes, []
    paused = 0 if load.running else math.ceil((load.minutes_since_switch or 0) / step - 1e-9)
    for k, is_on in enumerate(on):
        paused = 0 if is_on else paused + 1
        if paused * step > load.longest_pause_minutes + MOMENT:
            late.append(k)
    return late


def _needless(problem: Problem, load: DailyLoad, on: Sequence[bool]) -> Iterator[int]:
    """Yield the last slot of each run that no rule would miss it from."""
    wanted, overdue = wanted_slots(problem, load), len(_overdue(problem, load, on))
    for is_on, first, end in stretches(on):
        minutes = float((end - 1 - first) * problem.slot_minutes)
        if first == 0 and load.running:
            since = load.minutes_since_switch
            minutes += math.inf if since is None else since
        if is_on and minutes >= load.shortest_run_minutes and not wanted[end - 1]:
            without = [each and k != end - 1 for k, each in enumerate(on)]
            if len(_overdue(problem, load, without)) == overdue:
                yield end - 1
