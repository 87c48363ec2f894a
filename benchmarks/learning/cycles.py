"""How many real cycles the detector finds, on the traces as they are and on worse plugs."""

import random
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

import numpy as np

from wattwhen.learning.cycles import Cycle, Detector, Finished, Started, find_cycles
from wattwhen.tables.traces import Reading

from ..tables import heading, row
from .homes import Label, Recording, recordings

Change = Callable[[Recording], Recording]


@dataclass
class Score:
    """A false cycle overlaps no label, or one that another cycle has already claimed."""

    good: int = 0
    missed: list[str] = field(default_factory=list)
    false: list[str] = field(default_factory=list)

    @property
    def found(self) -> int:
        return self.good - len(self.missed)

    def add(self, recording: Recording, cycles: list[Cycle]) -> None:
        for label in recording.labels:
            self.good += label.good
            if label.good and not any(map(label.is_found_as, cycles)):
                self.missed.append(f"{recording.name} {label.start:%H:%M}")
        claimed: set[Label] = set()
        for cycle in cycles:
            labels = [label for label in recording.labels if label.overlaps(cycle)]
            if claimed.issuperset(labels):
                self.false.append(f"{recording.name} {cycle.start:%H:%M}")
            claimed.update(labels[:1])


def score(data: Path, change: Change = lambda recording: recording) -> Score:
    """Run the detector on every trace, with nothing set but its kind."""
    result = Score()
    for recording in map(change, recordings(data)):
        result.add(recording, find_cycles(recording.kind, recording.readings))
    return result


def _scaled(factor: float, standby: float = 0) -> Change:
    def change(recording: Recording) -> Recording:
        readings = [(time, watts * factor + standby) for time, watts in recording.readings]
        labels = [
            replace(label, kwh=label.kwh * factor + standby * _hours(label) / 1000)
            for label in recording.labels
        ]
        return replace(recording, readings=readings, labels=labels)

    return change


def _hours(label: Label) -> float:
    return (label.end - label.start) / timedelta(hours=1)


def _slowed(factor: float) -> Change:
    def change(recording: Recording) -> Recording:
        zero = recording.readings[0][0]
        readings = [(zero + (time - zero) * factor, watts) for time, watts in recording.readings]
        labels = [
            Label(
                zero + (x.start - zero) * factor,
                zero + (x.end - zero) * factor,
                x.kwh * factor,
                x.good,
            )
            for x in recording.labels
        ]
        return replace(recording, readings=readings, labels=labels)

    return change


def _polled(seconds: int) -> Change:
    def change(recording: Recording) -> Recording:
        zero = recording.readings[0][0]
        times = [(time - zero).total_seconds() for time, _ in recording.readings]
        polls = np.arange(0, times[-1], seconds)
        readings = [
            (zero + timedelta(seconds=poll), recording.readings[at - 1][1])
            for poll, at in zip(polls, np.searchsorted(times, polls, "right"), strict=True)
        ]
        return replace(recording, readings=readings)

    return change


def _dropping_out(recording: Recording) -> Recording:
    rng, readings = random.Random(recording.name), _polled(10)(recording).readings
    away = {at + step for at in range(len(readings)) if rng.random() < 1 / 360 for step in range(6)}
    lost: list[Reading] = [
        (time, None if at in away else watts) for at, (time, watts) in enumerate(readings)
    ]
    return replace(recording, readings=lost)


CHANGES: dict[str, Change] = {
    "As recorded": lambda recording: recording,
    "Polled every 30 s": _polled(30),
    "Polled every 60 s": _polled(60),
    "Unavailable for a minute, about hourly": _dropping_out,
    "8 W more standby": _scaled(1, standby=8),
    "40 % less power": _scaled(0.6),
    "30 % more power": _scaled(1.3),
    "A fifth faster": _slowed(0.8),
    "A quarter slower": _slowed(1.25),
}


def report(data: Path) -> bool:
    """Print the scores and delays, and return whether the target is met."""
    heading("Traces", "Found", "False")
    scores = {name: score(data, change) for name, change in CHANGES.items()}
    for name, result in scores.items():
        row(name, f"{result.found} of {result.good}", len(result.false))
    real = scores["As recorded"]
    print(f"\nMissed: {real.missed}\nFalse: {real.false}")
    _report_delays(data)
    return real.found >= 0.95 * real.good and len(real.false) <= 2


def _report_delays(data: Path) -> None:
    starts, ends, seconds, withdrawn = [], [], [], 0
    for recording in map(_polled(10), recordings(data)):
        detector = Detector(recording.kind)
        for moment, watts in recording.readings:
            before = time.thread_time()
            events = detector.feed(moment, watts)
            seconds.append(time.thread_time() - before)
            for event in events:
                if isinstance(event, Started):
                    starts.append((moment - event.start) / timedelta(minutes=1))
                elif isinstance(event, Finished):
                    ends.append((moment - event.cycle.end) / timedelta(minutes=1))
                else:
                    withdrawn += 1
    for name, minutes in (("A start", starts), ("An end", ends)):
        middle, most = np.median(minutes), max(minutes)
        print(f"{name} is confirmed after {middle:.1f} min (median), at most {most:.1f}.")
    print(f"{withdrawn} of {len(starts)} starts were withdrawn.")
    print(f"A reading takes {np.mean(seconds) * 1e6:.0f} µs, at most {max(seconds) * 1e3:.1f} ms.")
