"""What a battery may do in each slot, and the levels that are asked of it."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ....problem import Battery, Problem
from ...inputs.arrays import TRACE, Floats, inside_any, kwh_per_slot
from ...inputs.weights import Weights

# Energy left at the end is worth a little less than it would save in the cheapest fifth of the
# slots. So it is not kept from a use that is certain, nor sold for next to nothing.
CHEAP_QUANTILE, FINAL_DISCOUNT = 0.2, 0.98


@dataclass(frozen=True)
class Goal:
    """The least that a battery should hold at a boundary. `at` is a target's own time."""

    boundary: int
    kwh: float
    at: datetime | None = None


@dataclass(frozen=True)
class Limits:
    """One battery's bounds (10, 11, 20), in kWh."""

    lowest: float
    highest: float
    retention: float
    charge: Floats
    discharge: Floats
    # An override decides this many of the first slots, where the limits above are its order.
    overridden: int
    targets: list[Goal]
    final: Goal
    # As with most cars: it gives nothing and loses nothing, so its level can only rise.
    only_charges: bool


def top_kwh(battery: Battery) -> float:
    """Return the most that a battery is charged to."""
    return battery.capacity_kwh if battery.max_kwh is None else battery.max_kwh


def limits_of(problem: Problem, battery: Battery, surplus: Floats) -> Limits:
    """Work out a battery's limits. `surplus` is the sun that the fixed load leaves over."""
    slots = problem.slots
    top = top_kwh(battery)
    plugged = inside_any(slots, battery.charge_windows) * battery.charge_kw * slots.hours
    charge = plugged if battery.may_charge_from_grid else np.minimum(plugged, surplus)
    charge = np.where(charge < battery.min_charge_kw * slots.hours - TRACE, 0.0, charge)
    discharge = inside_any(slots, battery.discharge_windows) * battery.discharge_kw * slots.hours
    if battery.inverter and battery.inverter.shared_kw is not None:
        beside_sun = shared_kwh(problem) - kwh_per_slot(problem, problem.solar_kw)
        discharge = np.clip(beside_sun, 0, discharge)
    overridden = 0
    if battery.override is not None:
        overridden = min(max(slots.first_from(battery.override.until), 0), slots.count)
        order = battery.override.kw * slots.hours
        charge[:overridden] = np.clip(order, 0, plugged[:overridden])
        discharge[:overridden] = np.clip(-order, 0, discharge[:overridden])
    usual_final = 0.0 if battery.inverter else min(max(battery.initial_kwh, battery.min_kwh), top)
    return Limits(
        # A battery found outside its bounds may not move further out.
        lowest=min(battery.min_kwh, battery.initial_kwh),
        highest=max(top, battery.initial_kwh),
        retention=battery.retention_per_hour**slots.hours,
        charge=charge,
        discharge=discharge,
        overridden=overridden,
        targets=[
            Goal(
                min(max(slots.at(target.at), 0), slots.count),
                target.kwh - _chargeable_kwh(battery, slots.end, target.at),
                target.at.astimezone(ZoneInfo(problem.time_zone))
                if problem.time_zone
                else target.at,
            )
            for target in battery.targets
        ],
        final=Goal(slots.count, usual_final if battery.final_kwh is None else battery.final_kwh),
        only_charges=not discharge.any()
        and battery.retention_per_hour == 1
        and battery.max_switches_per_day is None,
    )


def shared_kwh(problem: Problem) -> float:
    """Return the most that the hybrid inverters give in a slot. All sun is taken to pass them."""
    inverters = [each.inverter for each in problem.batteries if each.inverter]
    limits = [each.shared_kw for each in inverters if each.shared_kw is not None]
    return sum(limits) * problem.slots.hours if limits else np.inf


def clipped_kwh(problem: Problem) -> Floats:
    """Return the sun that cannot pass the hybrid inverters.

    The model counts it as a fixed load. Only the dispatch stores it in their batteries.
    """
    return np.maximum(kwh_per_slot(problem, problem.solar_kw) - shared_kwh(problem), 0)


def final_weight(battery: Battery, weights: Weights, hours: float) -> float:
    """Return what each kWh that is left at the end takes off the objective."""
    if battery.inverter is None:
        return 0.0
    cheap = float(np.quantile(weights.imported, CHEAP_QUANTILE))
    saved = (cheap - battery.wear_cost * weights.money) * battery.discharge_efficiency
    # It is worth no more than it costs to put in, so the last day buys nothing only to keep it.
    last_day = weights.imported[-max(round(24 / hours), 1) :]
    return FINAL_DISCOUNT * max(min(saved, float(last_day.min()) / battery.charge_efficiency), 0.0)


def within_reach(battery: Battery, limits: Limits, goal: Goal) -> bool:
    """Tell whether a battery could meet a goal if it had the grid to itself."""
    level = battery.initial_kwh
    for charge in limits.charge[: goal.boundary].tolist():
        level = min(limits.retention * level + battery.charge_efficiency * charge, limits.highest)
    return level >= goal.kwh - TRACE


def _chargeable_kwh(battery: Battery, start: datetime, end: datetime) -> float:
    """Return what full power adds between two times, inside the charging windows."""
    windows = ((start, end),) if battery.charge_windows is None else battery.charge_windows
    hours, counted = 0.0, start
    for opens, closes in sorted(windows):
        begin, finish = max(opens, counted), min(closes, end)
        if finish > begin:
            hours += (finish - begin) / timedelta(hours=1)
            counted = finish
    return hours * battery.charge_kw * battery.charge_efficiency
