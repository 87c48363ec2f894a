"""The plan check's part on appliances. Times here are minutes from the problem's start."""

import math
from collections.abc import Iterator
from datetime import datetime

from ...plan import Plan, PlannedRun
from ...problem import Appliance, Phase, Problem

# In minutes.
MOMENT = 1e-4


def minutes_in(problem: Problem, moment: datetime) -> float:
    """Return how long after the problem's start a moment is."""
    return (moment.timestamp() - problem.start.timestamp()) / 60


def appliance_faults(problem: Problem, plan: Plan, slack: float) -> Iterator[str]:
    """Yield what is wrong with the plan's runs."""
    runs = {run.name: run for run in plan.appliances}
    named = {each.name for each in plan.unmet}
    for appliance in problem.appliances:
        run, excused = runs.get(appliance.name), appliance.name in named
        faults: list[str] = []
        if run is None:
            faults += [] if excused and appliance.started is None else ["is missing"]
        elif appliance.started is not None:
            faults += _as_written(problem, appliance, run, appliance.started, slack)
        else:
            if appliance.flexible:
                faults += _within_bounds(problem, appliance, run, slack)
            else:
                faults += _as_written(problem, appliance, run, run.start, slack)
            faults += _placement(problem, appliance, run, excused=excused)
            faults += _order(problem, appliance, runs, excused=excused)
        yield from (f"{appliance.name} {fault}" for fault in faults)


def _as_written(
    problem: Problem, appliance: Appliance, run: PlannedRun, start: datetime, slack: float
) -> Iterator[str]:
    step, expected = problem.slot_minutes, [0.0] * len(run.energy_kwh)
    begin = minutes_in(problem, start)
    for phase in appliance.phases:
        end = begin + phase.minutes
        for k in range(max(int(begin // step), 0), min(int(end // step) + 1, len(expected))):
            overlap = min(end, (k + 1) * step) - max(begin, k * step)
            expected[k] += phase.energy_kwh * overlap / phase.minutes
        begin = end
    if (
        run.start.timestamp() != start.timestamp()
        or abs(minutes_in(problem, run.end) - begin) > MOMENT
    ):
        yield "does not start and end as its programme does"
    if any(abs(a - b) > slack for a, b in zip(expected, run.energy_kwh, strict=True)):
        yield "does not draw its programme's energy"


def _within_bounds(
    problem: Problem, appliance: Appliance, run: PlannedRun, slack: float
) -> Iterator[str]:
    step, spans = problem.slot_minutes, run.phases or ()
    if len(spans) != len(appliance.phases) or (spans[0].start, spans[-1].end) != (
        run.start,
        run.end,
    ):
        yield "does not list its phases"
        return
    previous = None
    for n, (phase, span) in enumerate(zip(appliance.phases, spans, strict=True), 1):
        begin, end = minutes_in(problem, span.start), minutes_in(problem, span.end)
        if previous is not None:
            least = phase.min_pause_minutes or 0
            most = max(phase.max_pause_minutes or 0, math.ceil(least / step) * step)
            if not least - MOMENT <= begin - previous <= most + MOMENT:
                yield f"pauses too long or too briefly before phase {n}"
        energy = run.energy_kwh[round(begin / step) : round(end / step)]
        yield from (f"{fault} in phase {n}" for fault in _phase(phase, energy, step, slack))
        previous = end
    total = sum(phase.energy_kwh for phase in appliance.phases)
    if abs(sum(map(abs, run.energy_kwh)) - total) > slack * len(spans):
        yield "draws energy outside its phases"


def _phase(phase: Phase, energy: tuple[float, ...], step: int, slack: float) -> Iterator[str]:
    given = [
        phase.minutes if each is None else each for each in (phase.min_minutes, phase.max_minutes)
    ]
    # Length bounds round outwards, to at least one slot.
    if not energy or not min(given) - step < len(energy) * step < max(*given, MOMENT) + step:
        yield "takes too long or too short"
    if abs(sum(energy) - phase.energy_kwh) > slack:
        yield "has the wrong energy"
    least = (phase.min_kw or 0) * step / 60
    most = math.inf if phase.max_kw is None else phase.max_kw * step / 60
    if not all(least - slack <= kwh <= most + slack for kwh in energy):
        yield "is outside its bounds on power"


def _placement(
    problem: Problem, appliance: Appliance, run: PlannedRun, *, excused: bool
) -> Iterator[str]:
    step = problem.slot_minutes
    begin = minutes_in(problem, run.start)
    end = math.ceil((minutes_in(problem, run.end) - MOMENT) / step) * step
    on_boundary = abs(begin - round(begin / step) * step) <= MOMENT
    if begin < 0 or end > step * len(problem.import_price) or not on_boundary:
        yield "does not lie on the horizon's slots"
    if (
        appliance.windows is not None
        and not excused
        and not any(
            minutes_in(problem, opens) <= begin + MOMENT
            and end <= minutes_in(problem, closes) + MOMENT
            for opens, closes in appliance.windows
        )
    ):
        yield "runs outside its windows"


def _order(
    problem: Problem, appliance: Appliance, runs: dict[str, PlannedRun], *, excused: bool
) -> Iterator[str]:
    if appliance.after is None:
        return
    leader, begin = runs.get(appliance.after), minutes_in(problem, runs[appliance.name].start)
    if leader is None or (wait := begin - minutes_in(problem, leader.end)) < -MOMENT:
        yield f"starts before {appliance.after} has finished"
        return
    # The first slot after the leader is always soon enough.
    if appliance.max_wait_minutes is None or excused or wait < problem.slot_minutes:
        return
    if wait > appliance.max_wait_minutes + MOMENT:
        yield f"waits too long after {appliance.after}"
