"""The monthly charge on the highest mean import."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pyomo.core as pyo

from ...problem import PeakCharge, Problem
from ..inputs.arrays import Floats


@dataclass(frozen=True)
class Period:
    """One clock-aligned period of the meter."""

    # 0 for this billing month and 1 for the next.
    month: int
    # The mean kW that it has already, less the peak that is paid for.
    head_start_kw: float
    # What a kWh imported in each of its slots adds to the mean.
    kw_per_kwh: dict[int, float]

    def excess_kw(self, imported: Any) -> Any:
        return self.head_start_kw + sum(kw * imported[k] for k, kw in self.kw_per_kwh.items())


def periods_of(problem: Problem, charge: PeakCharge) -> list[Period]:
    """Return the periods that touch the horizon. A slot across two is shared between them."""
    slots, length = problem.slots, charge.mean_minutes
    zone = problem.time_zone
    local = problem.start.astimezone(ZoneInfo(zone)) if zone else problem.start
    elapsed = (local.hour * 60 + local.minute) % length
    periods = []
    for begin in range(-elapsed, slots.count * slots.minutes, length):
        shares = {}
        last = min(-(-(begin + length) // slots.minutes), slots.count)
        for k in range(max(begin // slots.minutes, 0), last):
            overlap = min(begin + length, (k + 1) * slots.minutes) - max(begin, k * slots.minutes)
            shares[k] = overlap / slots.minutes * 60 / length
        time = slots.start + timedelta(minutes=begin)
        month = int(charge.resets_at is not None and time >= charge.resets_at)
        used_kw = charge.used_kwh * 60 / length if begin <= 0 else 0.0
        periods.append(Period(month, used_kw - (0.0 if month else charge.paid_kw), shares))
    return periods


def add_peak_charge(block: Any, periods: list[Period], grid: Any) -> None:
    """State each month's peak above what is paid for."""
    block.excess_kw = pyo.Var(range(2), bounds=(0, None))

    @block.Constraint(range(len(periods)))
    def peak(block: Any, n: int) -> Any:
        return periods[n].excess_kw(grid.imported) <= block.excess_kw[periods[n].month]


def charged_kw(periods: list[Period], imported: Floats) -> float:
    """Return the kW that a plan's imports add to the bills."""
    return sum(
        max([0.0, *(float(each.excess_kw(imported)) for each in periods if each.month == month)])
        for month in range(2)
    )
