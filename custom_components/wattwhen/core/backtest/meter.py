"""What a day really costs, once the batteries have met the real load."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

import numpy as np

from ..orders import Period
from ..peak_charge import PeakCharge
from ..peak_levels import billed_kw
from ..problem import Battery, Problem
from ..slots import Slots, Window
from ..tables.series import Floats
from ..tariffs import PeakRule, Standing, Tariff
from ..tariffs.billing import mean_imports
from ..tariffs.peaks import peak_fee, peaks_of
from ..tariffs.standing import charge_in
from .records import HISTORY_DAYS, Records
from .routine import DAY, planning_day
from .tariff import BEYOND_CAP, tariff_of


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
    """Bills one month, from its first plan until the next month's."""

    problem: Problem
    records: Records
    # The highest mean import that the month has been charged for.
    peak_kw: float = field(init=False)
    month_kwh: float = field(init=False, default=0.0)
    tariff: Tariff = field(init=False)
    rules: tuple[PeakRule, ...] = field(init=False)
    _first_day: date = field(init=False)
    _metered_until: datetime = field(init=False)
    _means: dict[PeakRule, dict[datetime, float]] = field(init=False, default_factory=dict)
    _peak_fees: float = field(init=False, default=0.0)

    def __post_init__(self) -> None:
        records = self.records
        self._metered_until = records.slots.start + HISTORY_DAYS * DAY
        self._first_day = planning_day(self._metered_until)
        self.tariff = records.tariff or tariff_of(self.problem, records.zone)
        self.rules = self.tariff.peak_rules(self._first_day)
        self.peak_kw = max((rule.free_kw for rule in self.rules), default=0.0)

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
        """Return what the next day adds to the month's peak charges."""
        day = Slots(self._metered_until, self.records.slots.minutes, grid_kwh.size)
        before, self._metered_until = self._peak_fees, day.end
        self._peak_fees, levels = 0.0, [0.0]
        for rule in self.rules:
            means = self._means.setdefault(rule, {})
            metered = mean_imports(day, self.records.zone, grid_kwh.tolist(), rule.mean_minutes)
            for begins, kw in metered.items():
                # A period may begin on one day's plan and end on the next.
                means[begins] = means.get(begins, 0.0) + kw
            peaks = [peak.kw for peak in peaks_of(self.tariff, rule, means, self.records.zone)]
            self._peak_fees += peak_fee(rule, peaks)
            levels.append(max(billed_kw(rule, peaks), rule.free_kw))
        self.peak_kw = max(levels)
        return self._peak_fees - before

    def charge_beyond_cap(self, grid_kwh: Floats, span: slice) -> float:
        """Return what a day's imports cost more for being beyond the monthly cap."""
        before, total = self.month_kwh, self.month_kwh + np.maximum(grid_kwh, 0).cumsum()
        self.month_kwh = float(total[-1])
        if (cap := self._cap_kwh) is None:
            return 0.0
        beyond = np.diff(np.maximum(total, cap), prepend=max(before, cap))
        series = self.records.series
        return float(beyond @ (series[BEYOND_CAP] - series["import_price"])[span])

    @property
    def has_passed_cap(self) -> bool:
        return self._cap_kwh is not None and self.month_kwh >= self._cap_kwh

    @property
    def _cap_kwh(self) -> float | None:
        return self.tariff.on(self._first_day).monthly_cap_kwh

    def charges(self, slots: Slots, ends: datetime, own_kwh: Floats) -> tuple[PeakCharge, ...]:
        """Return the peak charges that a plan meets, in a billing month that lasts until `ends`.

        `own_kwh` is what ordinary life imports in each slot of the records.
        """
        zone, past = self.records.zone, self.records.slots
        past = replace(past, count=past.at(slots.start))
        month, found = (past.start, max(ends, slots.end)), []
        for rule in self.rules:
            standing = Standing.of(
                self.tariff,
                rule,
                slots.start,
                zone,
                imported=self._means.get(rule, {}),
                unplanned=mean_imports(past, zone, own_kwh[: past.count].tolist(), 60),
                since=past.start,
            )
            found.append(charge_in(month, self.tariff, standing, slots, zone))
        return tuple(found)
