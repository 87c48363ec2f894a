"""Where a run may lie among the others. Times are minutes from the problem's start."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...plan import Plan, PlannedRun
from ...problem import Appliance, Problem
from .findings import MOMENT, kwh, minutes_in, total
from .programme import energy_as_written


class Span(NamedTuple):
    """When a run begins and ends."""

    begin: float
    end: float


def span_of(problem: Problem, run: PlannedRun) -> Span:
    """Return a planned run's times."""
    return Span(minutes_in(problem, run.start), minutes_in(problem, run.end))


def in_a_window(problem: Problem, appliance: Appliance, span: Span) -> bool:
    """Tell whether all the slots that a run touches lie inside one window."""
    end = math.ceil((span.end - MOMENT) / problem.slot_minutes) * problem.slot_minutes
    return appliance.windows is None or any(
        minutes_in(problem, opens) <= span.begin + MOMENT
        and end <= minutes_in(problem, closes) + MOMENT
        for opens, closes in appliance.windows
    )


def waits_too_long(problem: Problem, appliance: Appliance, leader: Span, span: Span) -> bool:
    """Tell whether a run starts too long after its leader. The very next slot never does."""
    wait, longest = span.begin - leader.end, appliance.max_wait_minutes
    return longest is not None and wait >= problem.slot_minutes and wait > longest + MOMENT


def overlapped(problem: Problem, name: str, span: Span, spans: Mapping[str, Span]) -> list[str]:
    """Return the appliances that a run overlaps, though it must not."""
    rivals = {other for names in problem.no_overlap if name in names for other in names} - {name}
    return [
        other
        for other, (begin, end) in spans.items()
        if other in rivals and min(end, span.end) - max(begin, span.begin) > MOMENT
    ]


def batteries_come_first(problem: Problem) -> bool:
    """Tell whether a run may have to give way to an override, or to a leaking battery."""
    limited = problem.import_limit_kw is not None or problem.export_limit_kw is not None
    return any(
        (each.override is not None or each.retention_per_hour < 1)
        and (limited or not each.may_charge_from_grid)
        for each in problem.batteries
    )


def free_starts(
    problem: Problem, plan: Plan, appliance: Appliance, others: Mapping[str, PlannedRun]
) -> Iterator[int]:
    """Yield slots in which an appliance could surely start with no miss, beside `others`.

    Those runs stay where they are and the batteries rest, since runs come before batteries'
    targets. There may be more ways than are found like this.
    """
    shape = _shape(problem, plan, appliance)
    room = _room(problem, others)
    if shape is None or room is None:
        return
    (minutes, energy), step = shape, problem.slot_minutes
    spans = {name: span_of(problem, run) for name, run in others.items()}
    for start in range(len(room) - len(energy) + 1):
        span = Span(start * step, start * step + minutes)
        if (
            in_a_window(problem, appliance, span)
            and _in_order(problem, appliance, span, spans)
            and not _shares_a_turn(problem, appliance, span, spans)
            and all(drawn <= room[start + k] for k, drawn in enumerate(energy))
        ):
            yield start


def _shape(problem: Problem, plan: Plan, appliance: Appliance) -> tuple[float, list[float]] | None:
    """Return the length of a valid run, and its kWh in each slot from its start."""
    step = problem.slot_minutes
    if not appliance.flexible:
        minutes = sum(phase.minutes for phase in appliance.phases)
        count, energy = math.ceil(minutes / step), energy_as_written(problem, appliance, 0)
        return (minutes, energy[:count]) if count <= len(energy) else None
    for run in plan.appliances:
        if run.name == appliance.name:
            begin, end = span_of(problem, run)
            return end - begin, list(run.energy_kwh[round(begin / step) : round(end / step)])
    return None


def _room(problem: Problem, others: Mapping[str, PlannedRun]) -> list[float] | None:
    """Return the kWh that the limits leave in each slot, or None if that cannot be told."""
    unknown_kinds = len(problem.devices) > len(problem.appliances) + len(problem.batteries)
    if batteries_come_first(problem) or (unknown_kinds and problem.import_limit_kw is not None):
        return None
    drawn = total(problem, [run.energy_kwh for run in others.values()])
    base, solar = kwh(problem, problem.base_load_kw), kwh(problem, problem.solar_kw)
    most_in = kwh(problem, problem.import_limit_kw)
    spare = [most_in[k] + solar[k] - base[k] - drawn[k] for k in range(len(drawn))]
    if min(spare) < 0 and problem.batteries:
        # The batteries cannot rest, since the rest of the home needs them to keep the limit.
        return None
    most_drawn = kwh(problem, problem.appliance_limit_kw)
    return [min(spare[k], most_drawn[k] - drawn[k]) for k in range(len(drawn))]


def _in_order(
    problem: Problem, appliance: Appliance, span: Span, spans: Mapping[str, Span]
) -> bool:
    pairs = [
        (each, span, spans[each.name])
        for each in problem.appliances
        if each.after == appliance.name and each.started is None and each.name in spans
    ]
    if appliance.after is not None and appliance.after in spans:
        pairs.append((appliance, spans[appliance.after], span))
    return all(
        second.begin >= first.end and not waits_too_long(problem, follower, first, second)
        for follower, first, second in pairs
    )


def _shares_a_turn(
    problem: Problem, appliance: Appliance, span: Span, spans: Mapping[str, Span]
) -> bool:
    # A run under way holds its group's turn from the start of the plan.
    started = {each.name for each in problem.appliances if each.started is not None}
    held = {name: Span(0, own.end) if name in started else own for name, own in spans.items()}
    return bool(overlapped(problem, appliance.name, span, held))
