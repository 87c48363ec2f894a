"""Homes with sun, a battery and a car, in which the either-or rules bind."""

import math
from dataclasses import replace
from datetime import timedelta
from random import Random

from custom_components.wattwhen.core.problem import Override, PeakCharge, Target

from .homes import at, battery, between, car, home, machine

TRAITS = (
    *("spot", "feed-in", "export bonus", "two switches", "sun only", "peak", "peak, no battery"),
    *("steps", "override", "leak"),
)


def sunny_home(trait, seed=0, *, slots=40, first=0):
    """Half hours from slot `first` on. Noon is at slot 12, and its prices are negative."""
    rng = Random(seed)
    day = [math.cos(6.28 * (k - 12) / 48) for k in range(first + slots)]
    spot = [round(0.07 - 0.12 * each + rng.uniform(-0.03, 0.03), 4) for each in day][first:]
    bought = [each + 0.04 for each in spot]
    store = {
        "two switches": {"max_switches_per_day": 2},
        "sun only": {"may_export": False, "may_charge_from_grid": False},
        "override": {"override": Override(until=at(1), kw=-2), "max_switches_per_day": 2},
        "leak": {"retention_per_hour": 0.995, "may_export": False},
    }.get(trait, {})
    goal = {"charge_windows": between(0, 18), "targets": (Target(at=at(18), kwh=48),)}
    devices = [
        car(min_charge_kw=4.14, charge_efficiency=0.9, ramp_cost=0.0015, final_kwh=0, **goal),
        machine(kwh=2, minutes=120, spread_minutes=60),
    ]
    if "no battery" not in trait:
        devices.append(battery(charge_efficiency=0.95, discharge_efficiency=0.95, **store))
    charge = PeakCharge(price_per_kw=4, paid_kw=1) if "peak" in trait else None
    if trait == "steps":
        charge = PeakCharge(steps=((0, 13), (2, 15), (5, 17), (10, 50)))
    return home(
        bought,
        *devices,
        start=at(first / 2),
        slot_minutes=30,
        export_price={"feed-in": 0.08, "export bonus": tuple(p + 0.02 for p in bought)}.get(
            trait, tuple(spot)
        ),
        solar_kw=tuple(round(max(4 * each, 0), 2) for each in day[first:]),
        base_load_kw=0.5,
        import_limit_kw=17,
        peak_charge=charge,
    )


def a_slot_on(problem, plan, later):
    """Give the next slot's problem the levels and the started runs that a plan leads to."""
    levels = {each.name: each.stored_kwh[0] for each in (*plan.batteries, *plan.tanks)}
    step = timedelta(minutes=problem.slot_minutes)
    started = {run.name: run.start for run in plan.appliances if run.start < problem.start + step}
    return later.with_devices(
        replace(each, initial_kwh=levels[each.name])
        if each.name in levels
        else replace(each, started=each.started or started.get(each.name))
        for each in problem.devices
    )


def money(problem, objective):
    return objective * max(map(abs, problem.import_price))


def proven_bound(plan):
    return plan.objective - plan.gap * max(abs(plan.objective), 1)
