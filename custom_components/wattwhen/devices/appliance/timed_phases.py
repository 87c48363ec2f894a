"""A programme's phases, laid out from a start."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...core.problem import Phase


@dataclass(frozen=True)
class TimedPhase:
    """One phase at its time and mean power."""

    name: str | None
    start: datetime
    end: datetime
    kw: float


def lay_out(start: datetime, phases: tuple[Phase, ...]) -> list[TimedPhase]:
    """Return the phases end to end."""
    timed = []
    for phase in phases:
        end = start + timedelta(minutes=phase.minutes)
        timed.append(TimedPhase(phase.name, start, end, 60 * phase.energy_kwh / phase.minutes))
        start = end
    return timed
