"""Whether a run is its appliance's programme. Times are minutes from the problem's start."""

import math
from collections.abc import Iterator
from datetime import datetime

from ...plan import PlannedRun
from ...problem import Appliance, Phase, Problem
from .findings import MOMENT, SLACK, minutes_in


def energy_as_written(problem: Problem, appliance: Appliance, begin: float) -> list[float]:
    """Return the kWh in each slot of a programme whose phases lie end to end from `begin`."""
    step, energy = problem.slot_minutes, [0.0] * len(problem.import_price)
    for phase in appliance.phases:
        end = begin + phase.minutes
        for k in range(max(int(begin // step), 0), min(int(end // step) + 1, len(energy))):
            overlap = min(end, (k + 1) * step) - max(begin, k * step)
            energy[k] += phase.energy_kwh * overlap / phase.minutes
        begin = end
    return energy


def fixed_faults(
    problem: Problem, appliance: Appliance, run: PlannedRun, start: datetime
) -> Iterator[str]:
    """Yield how a run differs from its programme as written, started at `start`."""
    begin = minutes_in(problem, start)
    end = begin + sum(phase.minutes for phase in appliance.phases)
    if (
        run.start.timestamp() != start.timestamp()
        or abs(minutes_in(problem, run.end) - end) > MOMENT
    ):
        yield "does not start and end as its programme does"
    expected = energy_as_written(problem, appliance, begin)
    if any(abs(a - b) > SLACK for a, b in zip(expected, run.energy_kwh, strict=True)):
        yield "does not draw its programme's energy"


def flexible_faults(problem: Problem, appliance: Appliance, run: PlannedRun) -> Iterator[str]:
    """Yield how a run breaks the bounds of its flexible programme."""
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
        yield from (f"{fault} in phase {n}" for fault in _phase_faults(phase, energy, step))
        previous = end
    total = sum(phase.energy_kwh for phase in appliance.phases)
    if abs(sum(map(abs, run.energy_kwh)) - total) > SLACK * len(spans):
        yield "draws energy outside its phases"


def _phase_faults(phase: Phase, energy: tuple[float, ...], step: int) -> Iterator[str]:
    given = [
        phase.minutes if each is None else each for each in (phase.min_minutes, phase.max_minutes)
    ]
    # Length bounds round outwards, to at least one slot.
    if not energy or not min(given) - step < len(energy) * step < max(*given, MOMENT) + step:
        yield "takes too long or too short"
    if abs(sum(energy) - phase.energy_kwh) > SLACK:
        yield "has the wrong energy"
    least = (phase.min_kw or 0) * step / 60
    most = math.inf if phase.max_kw is None else phase.max_kw * step / 60
    if not all(least - SLACK <= kwh <= most + SLACK for kwh in energy):
        yield "is outside its bounds on power"
