"""The real traces, their model-labelled cycles, and real prices."""

import csv
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wattwhen.learning.cycles import Cycle
from wattwhen.learning.kinds import Kind
from wattwhen.slots import Slots
from wattwhen.tables.series import read_prices
from wattwhen.tables.traces import Reading, read_trace

ZONES = ("SE3", "DK1", "FI")
FEE = 0.04


@dataclass(frozen=True)
class Label:
    """A cycle as `cycles.csv` has it."""

    start: datetime
    end: datetime
    kwh: float
    good: bool

    def is_found_as(self, cycle: Cycle) -> bool:
        on_time = abs((cycle.start - self.start).total_seconds()) <= 180
        return on_time and abs(cycle.energy_kwh - self.kwh) <= 0.1 * self.kwh

    def overlaps(self, cycle: Cycle) -> bool:
        return cycle.start < self.end and self.start < cycle.end


@dataclass(frozen=True)
class Recording:
    """A day or two of one machine."""

    name: str
    machine: str
    kind: Kind
    readings: list[Reading]
    labels: list[Label]


@cache
def recordings(data: Path) -> list[Recording]:
    """Return every trace. A washer-dryer is set up as a washer."""
    labels: dict[str, list[Label]] = {}
    for row in _rows(data / "homes/cycles.csv"):
        start, end = (
            datetime.fromisoformat(row[key]).replace(tzinfo=UTC) for key in ("start", "end")
        )
        label = Label(start, end, float(row["energy_wh"]) / 1000, row["quality"] == "good")
        labels.setdefault(row["trace"], []).append(label)
    return [
        Recording(
            row["trace"],
            row["machine"],
            row["kind"].replace("washerdryer", "washer"),
            read_trace(data / "homes" / row["trace"]).readings,
            labels.get(row["trace"], []),
        )
        for row in _rows(data / "homes/traces.csv")
    ]


@cache
def quarter_prices(data: Path, zone: str) -> tuple[Slots, NDArray[np.float64]]:
    """Return spot plus a fee, per kWh, for each quarter of an hour."""
    prices = read_prices(data / f"grid/prices-{zone}-20251001_20260822-15min.csv")
    slots = Slots(prices.start, 15, len(prices.values))
    return slots, prices.per_slot(slots) + FEE


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
