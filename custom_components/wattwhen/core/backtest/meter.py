"""What a day really costs, once the batteries have met the real load."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..orders import Period
from ..problem import Battery, Problem
from ..slots import Slots, Window
from ..tables.series import Floats
from .records import Records


def follow(
    battery: Battery, orders: Sequence[Period], house_kwh: Floats, slots: Slots
) -> tuple[Floats, float]:
    """Return a battery's flow in each slot, charging positive, and the level that it ends at.

    It does as an inverter would: the ordered power or, where none is ordered, what the house needs.
    """
    wishes = -house_kwh
    for order in orders:
        if order.mode != "serve_house":
            sign = -1 if order.mode == "export" else 1
            wishes[slots.inside((order.start, order.end))] = sign * order.kw * slots.hours
    wishes = wishes.clip(
        -_most(battery.discharge_kw, battery.discharge_windows, slots),
        _most(battery.charge_kw, battery.charge_windows, slots),
    )
    level, flows = battery.initial_kwh, []
    for wish in wishes.tolist():
        level *= battery.retention_per_hour**slots.hours
        room = max((battery.max_kwh or 0) - level, 0) / battery.charge_efficiency
        spare = max(level - battery.min_kwh, 0) * battery.discharge_efficiency
        flow = min(max(wish, -spare), room)
        level += (
            flow * battery.charge_efficiency if flow > 0 else flow / battery.discharge_efficiency
        )
        flows.append(flow)
    return np.array(flows), level


def _most(kw: float, windows: Sequence[Window] | None, slots: Slots) -> Floats:
    most = np.full(slots.count, kw * slots.hours if windows is None else 0.0)
    for window in windows or ():
        most[slots.inside(window)] = kw * slots.hours
    return most


@dataclass(slots=True)
class Meter:
    """Bills one month."""

    problem: Problem
    records: Records
    # The highest mean import that the month has been charged for.
    peak_kw: float = field(init=False)

    def __post_init__(self) -> None:
        self.peak_kw = self.problem.peak_charge.paid_kw if self.problem.peak_charge else 0.0

    def bill(self, grid_kwh: Floats, span: slice) -> Floats:
        """Return the cost and the kilograms of CO₂ of an exchange with the grid."""
        series = {name: values[span] for name, values in self.records.series.items()}
        bought = np.maximum(grid_kwh, 0)
        limit = series.get("export_limit_kw", np.inf) * self.records.slots.hours
        sold = np.clip(-grid_kwh, 0, limit)
        cost = bought @ series["import_price"] - sold @ series["export_price"]
        grams = (bought - sold * self.problem.export_co2_credit) * series.get("co2", 0)
        return np.array([cost, grams.sum() / 1000])

    def charge_peak(self, grid_kwh: Floats) -> float:
        """Return what a day adds to the month's peak charge."""
        if (charge := self.problem.peak_charge) is None:
            return 0.0
        size = max(charge.mean_minutes // self.problem.slot_minutes, 1)
        periods = np.add.reduceat(np.maximum(grid_kwh, 0), np.arange(0, grid_kwh.size, size))
        before = self.peak_kw
        self.peak_kw = max(before, float(periods.max()) / (size * self.records.slots.hours))
        return (self.peak_kw - before) * charge.price_per_kw
