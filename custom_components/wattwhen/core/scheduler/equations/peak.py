"""The monthly charge on the highest mean import."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo

import pyomo.core as pyo

from ...problem import PeakCharge, Problem
from ..inputs import require
from ..inputs.arrays import Floats
from ..inputs.inputs import Inputs
from ..inputs.require import DAY, refuse
from .terms import Terms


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


def validate_peak_charge(problem: Problem) -> None:
    """Raise BadInputError unless the peak charge makes sense."""
    if (charge := problem.peak_charge) is None:
        return
    for name in ("price_per_kw", "paid_kw", "used_kwh"):
        require.number(f"peak_charge.{name}", getattr(charge, name))
    if charge.mean_minutes < 1 or DAY % charge.mean_minutes:
        refuse("peak_charge.mean_minutes", f"must divide a day, not {charge.mean_minutes}")
    require.time("peak_charge.resets_at", charge.resets_at)


def add_peak_charge(block: Any, inputs: Inputs, grid: Any) -> Terms:
    """State each month's peak above what is paid for, and what that costs."""
    if (charge := inputs.problem.peak_charge) is None:
        return Terms()
    periods = periods_of(inputs.problem, charge)
    block.excess_kw = pyo.Var(range(2), bounds=(0, None))

    @block.Constraint(range(len(periods)))
    def peak(block: Any, n: int) -> Any:
        """The mean import over period n − paid_kw ≤ excess_kw[its month]   (kW)."""
        return periods[n].excess_kw(grid.imported) <= block.excess_kw[periods[n].month]

    return Terms(cost=charge.price_per_kw * sum(block.excess_kw.values()))


def peak_cost(problem: Problem, imported: Floats) -> float:
    """Return the money that a plan's imports add to the peak charge."""
    if (charge := problem.peak_charge) is None:
        return 0.0
    periods = periods_of(problem, charge)
    return charge.price_per_kw * sum(
        max([0.0, *(float(each.excess_kw(imported)) for each in periods if each.month == month)])
        for month in range(2)
    )
