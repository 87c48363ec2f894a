"""The check turns down plans that are broken, each for the right reason."""

import math
from dataclasses import replace

import pytest

from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.core.problem import Appliance, Override, Phase, Target
from custom_components.wattwhen.core.scheduler import check_plan, planner, solve

from .homes import at, battery, between, home, machine

HEAT = Phase(energy_kwh=3, minutes=120, min_kw=0.5, max_kw=2)
SPIN = Phase(energy_kwh=1, minutes=60, min_pause_minutes=60)
PRICES = (1, 2, 9, 3, 8, 1, 7)
PROBLEM = home(
    PRICES,
    Appliance(name="washer", phases=(HEAT, SPIN), windows=between(0, 4)),
    machine("dryer", after="washer"),
    machine("oven", started=at(-0.5)),
    battery(initial_kwh=2, charge_kw=2, discharge_kw=2),
    export_price=PRICES,
    co2=100,
)


@pytest.fixture(scope="module")
def plan():
    return solve(PROBLEM)


def changed(whole, kind, n, **fields):
    parts = list(getattr(whole, kind))
    parts[n] = replace(parts[n], **fields)
    return replace(whole, **{kind: tuple(parts)})


def washer(whole, **fields):
    return changed(whole, "appliances", 0, **fields)


def dryer(whole, **fields):
    return changed(whole, "appliances", 1, **fields)


def store(whole, **fields):
    return changed(whole, "batteries", 0, **fields)


def test_a_sound_plan_passes(plan):
    assert check_plan(PROBLEM, plan) == []


@pytest.mark.parametrize(
    ("fault", "damage"),
    [
        ("grid does not have a number", lambda p: replace(p, grid_kwh=p.grid_kwh[1:])),
        ("battery does not have a number", lambda p: store(p, stored_kwh=(math.nan,) * 7)),
        ("is repeated", lambda p: replace(p, appliances=p.appliances * 2)),
        ("belongs to no appliance", lambda p: dryer(p, name="toaster")),
        ("not the problem's", lambda p: replace(p, batteries=())),
        ("slot 0 does not balance", lambda p: replace(p, grid_kwh=(0, *p.grid_kwh[1:]))),
        ("the cost is", lambda p: replace(p, cost=p.cost - 0.01)),
        ("the CO₂ is", lambda p: replace(p, co2_kg=0)),
        ("washer is missing", lambda p: replace(p, appliances=p.appliances[1:])),
        ("oven is missing", lambda p: replace(p, appliances=p.appliances[:2])),
        ("oven does not start", lambda p: changed(p, "appliances", 2, start=at(0))),
        ("dryer does not start and end", lambda p: dryer(p, end=at(5.5))),
        ("dryer does not draw", lambda p: dryer(p, start=at(4), end=at(5))),
        ("horizon's slots", lambda p: dryer(p, start=at(5.5), end=at(6.5))),
        ("horizon's slots", lambda p: dryer(p, start=at(7), end=at(8))),
        ("before washer has finished", lambda p: dryer(p, start=at(3), end=at(4))),
        ("does not list its phases", lambda p: washer(p, phases=None)),
        ("wrong energy in phase 2", lambda p: washer(p, energy_kwh=(2, 1, 0, 0.9, 0, 0, 0))),
        ("on power in phase 1", lambda p: washer(p, energy_kwh=(2.4, 0.6, 0, 1, 0, 0, 0))),
        ("outside its phases", lambda p: washer(p, energy_kwh=(2, 1, 0.1, 1, 0, 0, 0))),
        ("both charges and discharges", lambda p: store(p, charge_kwh=(1,) * 7)),
        ("battery holds", lambda p: store(p, stored_kwh=(2,) * 7)),
    ],
)
def test_a_damaged_plan_fails(plan, fault, damage):
    assert fault in "; ".join(check_plan(PROBLEM, damage(plan)))


@pytest.mark.parametrize(
    ("fault", "change", "fields"),
    [
        ("over the import limit", replace, {"import_limit_kw": 3}),
        ("over the export limit", replace, {"export_limit_kw": 1}),
        ("over the appliances' power limit", replace, {"appliance_limit_kw": 2}),
        ("outside its windows", washer, {"windows": between(0, 2) + between(2, 4)}),
        ("pauses too", washer, {"phases": (HEAT, replace(SPIN, min_pause_minutes=0))}),
        ("pauses too", washer, {"phases": (HEAT, replace(SPIN, min_pause_minutes=61))}),
        ("takes too long", washer, {"phases": (replace(HEAT, minutes=60), SPIN)}),
        ("too short", washer, {"phases": (replace(HEAT, minutes=180), SPIN)}),
        ("waits too long", dryer, {"max_wait_minutes": 59}),
        ("battery charges outside its power", store, {"charge_kw": 1}),
        ("discharges outside its power", store, {"discharge_kw": 1}),
        ("outside its power", store, {"override": Override(until=at(1), kw=0)}),
        ("battery charges outside its windows", store, {"charge_windows": between(0.5, 9)}),
        ("discharges outside its windows", store, {"discharge_windows": ()}),
        ("outside its levels", store, {"max_kwh": 3}),
        ("holds", store, {"discharge_efficiency": 0.9}),
        ("holds", store, {"retention_per_hour": 0.99}),
        ("below its lowest power", store, {"min_charge_kw": 2.5}),
        ("charges from the grid", store, {"may_charge_from_grid": False}),
        ("exports in slot", store, {"may_export": False}),
        ("switches too often", store, {"max_switches_per_day": 2}),
        ("switches too often", store, {"max_switches_per_day": 9, "switches_used": 8}),
        ("misses its target", store, {"targets": (Target(at=at(1), kwh=4.1),)}),
        ("misses its target", store, {"targets": (Target(at=at(8), kwh=4.1),)}),
        ("ends too low", store, {"final_kwh": 2.1}),
    ],
)
def test_a_plan_fails_for_a_stricter_home(plan, fault, change, fields):
    assert fault in "; ".join(check_plan(change(PROBLEM, **fields), plan))


def test_a_plan_that_fails_never_leaves_the_scheduler(plan, monkeypatch):
    monkeypatch.setattr(planner, "plan_of", lambda *_: replace(plan, cost=0))
    with pytest.raises(PlanningError, match="failed its check: the cost is"):
        solve(PROBLEM)
