"""Sorts finished cycles into programmes, each a few phases of steady power."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInputError
from ..problem import Phase
from .cycles import Cycle
from .stored import restore

KEPT_CYCLES = 30
MOST_PHASES = 6

# A cycle is remembered by the energy it had used after each 48th of its length.
_PARTS = 48
_SHORTEST_PHASE_MINUTES = 2
# The most that like cycles differ, as a share of their length, energy or timing.
_ALIKE = 0.25
_STEADY = 0.15


@dataclass(frozen=True, slots=True)
class Programme:
    """What `runs` like cycles have in common. The `id` is never reused."""

    id: int
    phases: tuple[Phase, ...]
    runs: int


@dataclass(slots=True)
class _Run:
    programme: int
    start: float
    minutes: float
    used_kwh: list[float]


@dataclass(slots=True)
class _Kept:
    runs: list[_Run] = field(default_factory=list)
    last_id: int = 0


class Library:
    """One appliance's programmes. `state` is an earlier `as_dict()`, or BadInputError."""

    def __init__(self, state: Mapping[str, Any] | None = None) -> None:
        self._kept = restore(_Kept, state, "cycles") if state else _Kept()
        if not all(map(_is_sound, self._kept.runs)):
            raise BadInputError("The stored 'cycles' is damaged: a cycle has no length or energy")
        self._programmes: tuple[Programme, ...] | None = None

    def as_dict(self) -> dict[str, Any]:
        return {"cycles": asdict(self._kept)}

    @property
    def programmes(self) -> tuple[Programme, ...]:
        """The programmes of the latest cycles: the usual one, then the most used."""
        if self._programmes is None:
            groups, runs = self._groups(), self._kept.runs
            typical = {number: _typical(group) for number, group in groups.items()}
            order = sorted(groups, key=lambda number: -len(groups[number]))
            if order and 2 * len(groups[order[0]]) <= len(runs):
                # With no majority, the best guess is the one that is most like all the rest.
                usual = min(order, key=lambda n: sum(_difference(typical[n], run) for run in runs))
                order.sort(key=lambda number: number != usual)
            self._programmes = tuple(
                Programme(number, _phases(typical[number]), len(groups[number])) for number in order
            )
        return self._programmes

    @property
    def usual(self) -> Programme | None:
        return next(iter(self.programmes), None)

    def add(self, cycle: Cycle) -> None:
        """Learn from a cycle, unless it is known already or was only partly seen."""
        kept, run = self._kept, _remember(cycle)
        known = any(abs(run.start - other.start) < 120 for other in kept.runs)
        if known or not cycle.complete or not _is_sound(run):
            return
        apart = {key: _difference(run, _typical(runs)) for key, runs in self._groups().items()}
        if apart and min(apart.values()) <= _ALIKE:
            run.programme = min(apart, key=apart.__getitem__)
        else:
            run.programme = kept.last_id = kept.last_id + 1
        kept.runs = sorted([*kept.runs, run], key=lambda run: run.start)[-KEPT_CYCLES:]
        self._programmes = None

    def _groups(self) -> dict[int, list[_Run]]:
        groups: dict[int, list[_Run]] = {}
        for run in self._kept.runs:
            groups.setdefault(run.programme, []).append(run)
        return groups


def _remember(cycle: Cycle) -> _Run:
    minutes = (cycle.end.timestamp() - cycle.start.timestamp()) / 60
    used = np.cumsum([0.0, *cycle.minute_kwh])
    ends = np.minimum(np.arange(used.size), minutes)
    parts = np.interp(np.linspace(0, minutes, _PARTS + 1)[1:], ends, used)
    return _Run(0, cycle.start.timestamp(), round(minutes, 2), parts.round(4).tolist())


def _is_sound(run: _Run) -> bool:
    return run.minutes >= 1 and len(run.used_kwh) == _PARTS and run.used_kwh[-1] > 0


def _typical(runs: Sequence[_Run]) -> _Run:
    """Return the median of like runs, which one odd run cannot move far."""
    minutes = float(np.median([run.minutes for run in runs]))
    return _Run(0, 0, minutes, np.median([run.used_kwh for run in runs], axis=0).tolist())


def _difference(one: _Run, other: _Run) -> float:
    """Return the largest relative difference in length, in energy, or in when it is used."""
    used = np.array([one.used_kwh, other.used_kwh])
    kwh = used[:, -1]
    # The constants keep a few minutes or a cold inlet from splitting a small programme.
    length = abs(one.minutes - other.minutes) / (max(one.minutes, other.minutes) + 15)
    energy = np.ptp(kwh) / (kwh.max() + 0.3)
    shares, power = used / kwh[:, None], kwh / [one.minutes, other.minutes]
    timing = 2 * np.ptp(shares, axis=0).mean()
    unsteadiness = np.abs(shares - np.arange(1, _PARTS + 1) / _PARTS).mean()
    # A dryer keeps one power until its load is dry, so one programme varies more in size.
    senses_load = max(unsteadiness, np.ptp(power) / power.max()) < _STEADY
    return float(max(max(length, energy) / (2 if senses_load else 1), timing))


def _phases(run: _Run) -> tuple[Phase, ...]:
    minutes = np.arange(round(run.minutes) + 1)
    used = np.interp(minutes, np.linspace(0, minutes[-1], _PARTS + 1), [0.0, *run.used_kwh])
    corners = _corners(used)
    return tuple(
        Phase(minutes=float(length), energy_kwh=round(max(float(kwh), 0), 4))
        for length, kwh in zip(np.diff(corners), np.diff(used[corners]), strict=True)
    )


def _corners(used: NDArray[np.float64]) -> list[int]:
    """Cut the curve of energy used where it is farthest from straight, until it is near."""
    minutes, corners = np.arange(used.size), [0, used.size - 1]
    while len(corners) <= MOST_PHASES:
        error = np.abs(used - np.interp(minutes, corners, used[corners]))
        error[np.abs(minutes[:, None] - corners).min(axis=1) < _SHORTEST_PHASE_MINUTES] = 0
        if error.max() < 0.02 * used[-1]:
            break
        corners = sorted([*corners, int(error.argmax())])
    return corners
