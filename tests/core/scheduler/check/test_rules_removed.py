"""Each family of rules is taken out of the model in turn, and the check stops the plan."""

from dataclasses import replace

import numpy as np
import pyomo.core as pyo
import pytest

from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.core.problem import (
    Appliance,
    Override,
    PeakCharge,
    Phase,
    Robustness,
    Target,
)
from custom_components.wattwhen.core.scheduler import planner, solve
from custom_components.wattwhen.core.scheduler.columns import pool
from custom_components.wattwhen.core.scheduler.equations import either_or
from custom_components.wattwhen.core.scheduler.kinds.battery import part as battery_part
from custom_components.wattwhen.core.scheduler.kinds.battery.switch_limit import SwitchLimit
from custom_components.wattwhen.core.scheduler.solver.handover import Handover
from tests.core.scheduler.homes import at, battery, between, car, home, machine


def before_handover(change):
    def remove(patch):
        original = Handover.add

        def add(handover, model):
            change(model)
            original(handover, model)

        patch.setattr(Handover, "add", add)

    return remove


def constraint(*names):
    def deactivate(model):
        for each in list(model.component_objects(pyo.Constraint)):
            if each.local_name in names:
                each.deactivate()

    return before_handover(deactivate)


def peak_charge(model):
    if hasattr(model, "peak"):
        model.peak.deactivate()


def bounds(name, low, high):
    def widen(model):
        for variable in model.component_objects(pyo.Var):
            for each in variable.values() if variable.local_name == name else ():
                each.bounds = (low, high)

    return before_handover(widen)


def rule(kind):
    return lambda patch: patch.setattr(kind, "violated", lambda *_: np.empty(0, int))


def unseen(module, function, position=0, **fields):
    """Hide some fields of one argument from a function that states rules."""

    def remove(patch):
        original = getattr(module, function)

        def blind(*arguments, **keywords):
            arguments = list(arguments)
            arguments[position] = replace(arguments[position], **fields)
            return original(*arguments, **keywords)

        patch.setattr(module, function, blind)

    return remove


def phase_bounds(**fields):
    def remove(patch):
        original = pool.bounds_of
        patch.setattr(pool, "bounds_of", lambda *a: [replace(b, **fields) for b in original(*a)])

    return remove


def battery_field(**fields):
    return unseen(battery_part, "limits_of", 1, **fields)


def no_premium(patch):
    patch.setattr(planner, "expected_premiums", lambda prices, _: np.zeros((1, len(prices))))


HEAT = Phase(energy_kwh=3, minutes=120, min_kw=0.5, max_kw=2)
SPIN = Phase(energy_kwh=1, minutes=60, min_pause_minutes=60)
FLEXIBLE = home([1, 2, 3, 9, 0.5], Appliance(name="washer", phases=(HEAT, SPIN)))
IN_A_WINDOW = home([1, 2, 3], machine(windows=between(1, 3)))
LOCKED = home([1, 2], machine(published_start=at(1), locked=True))
TWO = machine(), machine("dryer")
COMMUTER = home([1, 2], car(targets=(Target(at=at(2), kwh=30),)))
TRADER = home([1, 9], battery(), export_price=(1, 9))
RISKY = home([5, 1, 5, 2, 2, 2], machine(spread_minutes=60))

CASES = {
    "one run": (constraint("one_run"), IN_A_WINDOW, "washer is missing"),
    "windows": (unseen(pool, "lanes_of", windows=None), IN_A_WINDOW, "outside its windows"),
    "locked start": (unseen(pool, "lanes_of", locked=False), LOCKED, "moved from its locked"),
    "order": (
        constraint("in_order"),
        home([1, 2], machine(), machine("dryer", after="washer")),
        "starts before washer has finished",
    ),
    "longest wait": (
        constraint("soon_enough", "lateness"),
        home([1, 9, 9, 1], machine(), machine("dryer", after="washer", max_wait_minutes=0)),
        "waits too long",
    ),
    "no overlap": (
        constraint("one_at_a_time"),
        home([1, 2], *TWO, no_overlap=(("washer", "dryer"),)),
        "washer overlaps dryer",
    ),
    "appliance limit": (
        constraint("power_limit"),
        home([1, 2], *TWO, appliance_limit_kw=1, solar_kw=(5, 0)),
        "over the appliances' power limit",
    ),
    "phase energy": (phase_bounds(energy=1), FLEXIBLE, "has the wrong energy"),
    "lowest power": (phase_bounds(least=0, most=3), FLEXIBLE, "outside its bounds on power"),
    "phase length": (phase_bounds(lengths=range(2, 3)), FLEXIBLE, "too long or too short"),
    "pauses": (phase_bounds(pauses=range(1)), FLEXIBLE, "pauses too long or too briefly"),
    "balance": (constraint("balance"), IN_A_WINDOW, "does not balance"),
    "import limit": (
        bounds("imported", 0, 99),
        home([1, 2], *TWO, import_limit_kw=1),
        "over the import limit",
    ),
    "overload": (
        constraint("import_limit"),
        home([1, 1], battery(), base_load_kw=(3, 0), import_limit_kw=(2, 9), export_limit_kw=0),
        "over the import limit",
    ),
    "export limit": (
        bounds("exported", 0, 99),
        replace(TRADER, export_limit_kw=1),
        "over the export limit",
    ),
    "one-way meter": (
        rule(either_or.OneWayMeter),
        home([1, 1], machine(), solar_kw=0.5, export_price=2),
        "the cost is",
    ),
    "peak charge": (
        before_handover(peak_charge),
        home([1, 2], *TWO, peak_charge=PeakCharge(price_per_kw=5)),
        "the objective is",
    ),
    "budget": (
        constraint("covers_exposure"),
        replace(RISKY, robustness=Robustness(method="budget", gamma="all")),
        "the objective is",
    ),
    "expected premium": (no_premium, replace(RISKY, robustness=Robustness()), "the objective is"),
    "storage": (constraint("storage"), TRADER, "battery holds"),
    "levels": (
        bounds("stored", 0, 99),
        home([1, 9], battery(max_kwh=6), export_price=(1, 9)),
        "outside its levels",
    ),
    "minimum of a leaking battery": (
        constraint("minimum_level"),
        home([1, 1], battery(min_kwh=5, final_kwh=0, retention_per_hour=0.9)),
        "outside its levels",
    ),
    "power": (battery_field(charge_kw=99), home([1, 2], car(final_kwh=40)), "outside its power"),
    "charging windows": (
        battery_field(charge_windows=None),
        home([1, 2], replace(COMMUTER.batteries[0], charge_windows=between(1, 2))),
        "charges outside its windows",
    ),
    "targets": (constraint("target"), COMMUTER, "misses its target"),
    "final level": (constraint("final_level"), TRADER, "ends too low"),
    "override": (
        battery_field(override=None),
        home([9, 1], car(override=Override(until=at(1), kw=7))),
        "does not follow its override",
    ),
    "one direction at a time": (
        rule(either_or.NeverBoth),
        home([-1, -1, -1], battery(initial_kwh=8, charge_efficiency=0.5, discharge_efficiency=0.5)),
        "both charges and discharges",
    ),
    "no charging from the grid": (
        rule(either_or.NeverBoth),
        home(
            [1, 9],
            machine(windows=between(0, 1)),
            battery(initial_kwh=0, may_charge_from_grid=False),
            solar_kw=(1, 0),
            base_load_kw=(0, 1),
        ),
        "charges from the grid",
    ),
    "no export": (
        rule(either_or.NeverBoth),
        home(
            [9, 1],
            machine(windows=between(0, 1)),
            battery(may_export=False),
            solar_kw=(1, 0),
            export_price=(8, 0),
        ),
        "exports in slot 0",
    ),
    "switch limit": (
        rule(SwitchLimit),
        home([1, 9], battery(max_switches_per_day=0), export_price=(1, 9)),
        "switches too often",
    ),
    "a charger's lowest power": (
        rule(either_or.SemiContinuous),
        home([1, 2], car(min_charge_kw=4, targets=(Target(at=at(2), kwh=21),))),
        "below its lowest power",
    ),
}


@pytest.mark.parametrize("family", CASES)
def test_without_a_family_of_rules_no_plan_gets_out(family, monkeypatch):
    remove, problem, fault = CASES[family]
    assert solve(problem).unmet == ()
    remove(monkeypatch)
    with pytest.raises(PlanningError, match=f"failed its check: .*{fault}"):
        solve(problem)


@pytest.mark.parametrize("problem", [IN_A_WINDOW, COMMUTER, TRADER])
def test_a_miss_that_the_search_did_not_concede_fails(problem, monkeypatch):
    constraint("total_miss")(monkeypatch)
    with pytest.raises(PlanningError, match="failed its check"):
        solve(problem)


def test_a_real_concession_does_not_excuse_another_device(monkeypatch):
    hopeless = machine("oven", minutes=600)
    unseen(pool, "lanes_of", windows=None)(monkeypatch)
    with pytest.raises(PlanningError, match="washer runs outside its windows"):
        solve(home([1, 2, 3], hopeless, machine(windows=between(1, 3))))
