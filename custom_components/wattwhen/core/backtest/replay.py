"""One strategy over up to a month of consecutive days."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any, Literal, get_args

import numpy as np

from ..errors import PlanningError
from ..learning.habits import KEPT_STARTS, Start, learn_habit
from ..orders import Period, periods_of
from ..plan import Plan
from ..problem import Appliance, Battery, Problem
from ..scheduler import solve
from ..slots import Slots
from ..tables.series import Floats
from .household import Household, Run, unplanned_charging
from .meter import Meter, follow
from .records import Records
from .routine import DAY, Devices, Routine, planning_time, published_until
from .tariff import BEYOND_CAP

Strategy = Literal["unplanned", "nominal", "budget", "expected", "punctual"]
STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)

# Room after the last window, for late starts.
_TAIL = timedelta(hours=4)


@dataclass(frozen=True, kw_only=True, slots=True)
class Month:
    """One job. `earlier_days` is how many days the household has already had Wattwhen."""

    strategy: Strategy
    days: list[date]
    earlier_days: int
    routine: Routine
    household: Household
    records: Records


@dataclass(frozen=True, slots=True)
class Outcome:
    """`bills` has a row of cost and kilograms of CO₂ for each day."""

    bills: Floats
    unmet_days: int
    solve_seconds: float


@dataclass(frozen=True, slots=True)
class _Intent:
    """What is meant to happen, in the slots of one day's horizon."""

    runs: Mapping[str, Run]
    cars_kwh: Mapping[str, Floats]
    orders: Mapping[str, list[Period]]


def replay(month: Month) -> Outcome:
    """Plan, live and bill each day.

    A day also pays for what it leaves open. Otherwise a run that slips past the next plan would
    make one day cheap and the next dear, and the intervals too wide.
    """
    home = _Home(month)
    paid, owed = np.array([(home.live(day), home.owed(day)) for day in month.days]).swapaxes(0, 1)
    bills = paid + np.diff(owed, axis=0, prepend=0)
    return Outcome(bills, home.unmet_days, home.solve_seconds)


class _Home:
    def __init__(self, month: Month) -> None:
        self.month, self.records, self.problem = month, month.records, month.routine.problem
        self.meter = Meter(self.problem, self.records)
        series, slots = self.records.series, self.records.slots
        self.own_kwh = (series["base_load_kw"] - series["solar_kw"]) * slots.hours
        # Of appliances and cars, which may run after the next plan has been made.
        self.planned_kwh, self.used_kwh = np.zeros((2, slots.count))
        self.levels = {battery.name: battery.initial_kwh for battery in self.problem.batteries}
        self.starts = {each.name: self._earlier_starts(each) for each in self.problem.appliances}
        self.unmet_days, self.solve_seconds = 0, 0.0

    def live(self, day: date) -> Floats:
        devices = self.month.routine.on(day)
        batteries = (
            replace(each, initial_kwh=self.levels[each.name]) for each in devices.batteries
        )
        devices = replace(devices, batteries=tuple(batteries))
        first = self._slot(day)
        end = self.records.slots.first_from(max(published_until(day), devices.end + _TAIL))
        slots = Slots(planning_time(day), self.problem.slot_minutes, end - first)
        if self.month.strategy == "unplanned":
            intent = self._unplanned(devices, slots)
        else:
            intent = self._plan(day, devices, slots)
        self._start_runs(day, devices, intent, min(end, self.records.priced_until(first)))
        wear = 0.0
        for car in devices.cars:
            self.planned_kwh[first:end] += intent.cars_kwh[car.name]
            self.used_kwh[first:end] += intent.cars_kwh[car.name]
            wear += _wear(car, intent.cars_kwh[car.name])
        today = slice(first, self._slot(day + DAY))
        grid_kwh = self.own_kwh[today] + self.used_kwh[today]
        for battery in devices.batteries:
            orders = intent.orders.get(battery.name, [])
            flows, level = follow(battery, orders, grid_kwh, replace(slots, count=grid_kwh.size))
            grid_kwh, self.levels[battery.name] = grid_kwh + flows, level
            wear += _wear(battery, flows)
        bill = self.meter.bill(grid_kwh, today)
        bill[0] += wear + self.meter.charge_peak(grid_kwh)
        bill[0] += self.meter.charge_beyond_cap(grid_kwh, today)
        return bill

    def owed(self, day: date) -> Floats:
        """Bill what a day left open: runs to come, and drained batteries at the mean price."""
        lived = slice(self._slot(self.month.days[0]), self._slot(self.month.days[-1] + DAY))
        end = self._slot(day + DAY)
        rest = slice(end, self.records.priced_until(end))
        own, meter = self.own_kwh[rest], self.meter
        runs = meter.bill(own + self.used_kwh[rest], rest) - meter.bill(own, rest)
        drained = sum(each.initial_kwh - self.levels[each.name] for each in self.problem.batteries)
        count = lived.stop - lived.start
        return np.asarray(runs + drained * meter.bill(np.full(count, 1 / count), lived))

    def _slot(self, day: date) -> int:
        return self.records.slots.at(planning_time(day))

    def _earlier_starts(self, appliance: Appliance) -> list[Start]:
        """Recall the household's lapses without replaying earlier months, so months run at once.

        Only the offsets teach. The advice that they are counted from merely has to vary.
        """
        month, starts = self.month, []
        for back in range(min(month.earlier_days, KEPT_STARTS), 0, -1):
            day = month.days[0] - back * DAY
            told = planning_time(day) + timedelta(hours=7 * back % 24)
            late = month.household.slots_late(appliance, day, self.problem.slot_minutes)
            starts.append(Start(told, told + late * self.records.slots.step))
        return starts

    def _unplanned(self, devices: Devices, slots: Slots) -> _Intent:
        household, zone = self.month.household, self.month.routine.zone
        return _Intent(
            {each.name: household.unplanned_run(each, slots, zone) for each in devices.appliances},
            {car.name: unplanned_charging(car, slots) for car in devices.cars},
            {},
        )

    def _plan(self, day: date, devices: Devices, slots: Slots) -> _Intent:
        problem = self._problem(day, devices, slots)
        try:
            plan = solve(problem)
        except PlanningError as error:
            raise PlanningError(f"{day}: {error}") from error
        self.unmet_days += bool(plan.unmet)
        self.solve_seconds += plan.solve_seconds
        flows = {b.name: np.subtract(b.charge_kwh, b.discharge_kwh) for b in plan.batteries}
        # A run that found no place is still done, or leaving it out would count as a saving.
        runs = runs_of(plan, slots)
        missing = [each for each in devices.appliances if each.name not in runs]
        fallback = self._unplanned(replace(devices, appliances=tuple(missing), cars=()), slots)
        return _Intent(
            {**fallback.runs, **runs},
            {car.name: flows[car.name] for car in devices.cars},
            {each.name: periods_of(problem, plan, each.name) for each in devices.batteries},
        )

    def _problem(self, day: date, devices: Devices, slots: Slots) -> Problem:
        strategy, zone = self.month.strategy, getattr(self.month.routine.zone, "key", None)
        seen = self.records.foreseen(day, slots)
        beyond_cap = seen.pop(BEYOND_CAP, seen["import_price"])
        if self.meter.has_passed_cap:
            seen["import_price"] = beyond_cap
        # A battery may shave any peak of ordinary life by its full power.
        shaved_kwh = sum(each.discharge_kw for each in devices.batteries) * slots.hours
        ends = planning_time(self.month.days[-1] + DAY)
        charges = self.meter.charges(slots, ends, self.own_kwh - shaved_kwh)
        carried_kw = self.planned_kwh[self._slot(day) :][: slots.count] / slots.hours
        seen["base_load_kw"] = seen["base_load_kw"] + np.maximum(carried_kw, 0)
        seen["solar_kw"] = seen["solar_kw"] + np.maximum(-carried_kw, 0)
        series: dict[str, Any] = {name: tuple(values.tolist()) for name, values in seen.items()}
        method = strategy if strategy in ("budget", "expected") else "nominal"
        return replace(
            self.problem,
            start=slots.start,
            appliances=tuple(map(self._as_learned, devices.appliances)),
            batteries=devices.cars + devices.batteries,
            robustness=replace(self.problem.robustness, method=method),
            peak_charge=charges or None,
            # Otherwise a day is the 24 hours of one plan, as a switch limit is best replayed.
            time_zone=zone if any(each.one_per_day for each in charges) else None,
            **series,
        )

    def _as_learned(self, appliance: Appliance) -> Appliance:
        if self.month.strategy != "expected":
            return appliance
        starts = self.starts[appliance.name]
        habit = learn_habit(starts, self.month.routine.zone, appliance.spread_minutes)
        return replace(appliance, spread_minutes=habit.spread_minutes, start_offsets=habit.offsets)

    def _start_runs(self, day: date, devices: Devices, intent: _Intent, last: int) -> None:
        """Start each run as the household does, but after its predecessor and ending by `last`."""
        slots, today = self.records.slots, self._slot(day)
        strays = self.month.strategy not in ("unplanned", "punctual")
        ends: dict[str | None, int] = {}
        for appliance in devices.appliances:
            run = intent.runs[appliance.name]
            told = today + run.first
            late = strays * self.month.household.slots_late(appliance, day, slots.minutes)
            first = max(
                min(max(told + late, ends.get(appliance.after, 0)), last - run.kwh.size), today
            )
            ends[appliance.name] = first + run.kwh.size
            for kwh, at in ((self.planned_kwh, told), (self.used_kwh, first)):
                kwh[at : at + run.kwh.size] += run.kwh[: kwh.size - at]
            self.starts[appliance.name].append(Start(slots.time(told), slots.time(first)))


def _wear(battery: Battery, flows: Floats) -> float:
    return battery.wear_cost * float(np.maximum(-flows, 0).sum())


def runs_of(plan: Plan, slots: Slots) -> dict[str, Run]:
    """Return each planned run by its appliance's name."""
    return {
        run.name: Run(first, np.array(run.energy_kwh[first : slots.first_from(run.end)]))
        for run in plan.appliances
        for first in [max(slots.at(run.start), 0)]
    }
