"""How well a learned programme predicts the cost of a cycle that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wattwhen.learning.cycles import find_cycles
from wattwhen.learning.kinds import PRESETS
from wattwhen.learning.programmes import Library
from wattwhen.programme import energy_per_slot

from ..tables import heading, row
from .homes import ZONES, Label, Recording, quarter_prices, recordings

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Errors:
    """One machine's mean absolute error in cost, as a share of the mean true cost."""

    machine: str
    cycles: int
    preset: float
    learned: float


def errors(data: Path) -> list[Errors]:
    """Hold out each good cycle of each machine that has four or more."""
    machines: dict[str, list[Recording]] = {}
    for recording in recordings(data):
        machines.setdefault(recording.machine, []).append(recording)
    prices = [quarter_prices(data, zone)[1] for zone in ZONES]
    return [
        _leave_one_out(days, prices)
        for days in machines.values()
        if sum(len(day.labels) for day in days) >= 4
    ]


def _leave_one_out(days: Sequence[Recording], prices: Sequence[Floats]) -> Errors:
    kind = days[0].kind
    seen = [cycle for day in days for cycle in find_cycles(kind, day.readings)]
    preset = _costs(energy_per_slot(PRESETS[kind], 15), prices)
    totals = np.zeros(3)
    held_out = [(day, label) for day in days for label in day.labels if label.good]
    for day, label in held_out:
        library = Library()
        for cycle in seen:
            if not label.overlaps(cycle):
                library.add(cycle)
        learned = _costs(energy_per_slot(library.usual.phases, 15), prices)
        true = _costs(_true_quarters(day, label), prices)
        totals += np.abs([preset - true, learned - true, true]).mean(axis=1)
    return Errors(days[0].machine, sum(len(day.labels) for day in days), *totals[:2] / totals[2])


def _true_quarters(day: Recording, label: Label) -> Floats:
    """Integrate the readings themselves, so that the truth owes nothing to the detector."""
    seconds = np.array([(time - label.start).total_seconds() for time, _ in day.readings])
    watts = np.array([watts for _, watts in day.readings])
    kwh = np.cumsum(np.append(0, watts[:-1] * np.diff(seconds))) / 3.6e6
    length = (label.end - label.start).total_seconds()
    return np.diff(np.interp(np.append(np.arange(0, length, 900), length), seconds, kwh))


def _costs(energy: Floats, prices: Sequence[Floats]) -> Floats:
    """Return the cost from every start but the last day's, in every zone."""
    return np.concatenate([np.correlate(zone, energy)[: zone.size - 96] for zone in prices])


def report(data: Path) -> bool:
    """Print both errors, and return whether learning beats the preset on every machine."""
    results = errors(data)
    heading("Machine", "Cycles", "Preset", "Learned")
    for each in results:
        row(each.machine, each.cycles, f"{each.preset:.1%}", f"{each.learned:.1%}")
    return all(each.learned < each.preset for each in results)
