"""A programme's phases, laid out from a start."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...core.problem import Phase


@dataclass(frozen=True)
class Step:
    """One phase at its time and mean power."""

    name: str | None
    start: datetime
    end: datetime
    kw: float


def lay_out(start: datetime, phases: tuple[Phase, ...]) -> list[Step]:
    """Return the phases end to end."""
    steps = []
    for phase in phases:
        end = start + timedelta(minutes=phase.minutes)
        steps.append(Step(phase.name, start, end, 60 * phase.energy_kwh / phase.minutes))
        start = end
    return steps
