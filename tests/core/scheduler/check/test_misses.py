"""Naming a miss does not excuse it, and the check looks at locks, overrides and the objective."""

from dataclasses import replace

import pytest

from custom_components.wattwhen.core.files import plan_from_dict, plan_to_dict
from custom_components.wattwhen.core.plan import Unmet
from custom_components.wattwhen.core.problem import Override, PeakCharge, Robustness, Target
from custom_components.wattwhen.core.scheduler import check_plan, solve
from tests.core.scheduler.homes import at, battery, between, car, home, machine

PRICES = (1, 2, 3)


def faults(problem, planned_for, *unmet, **fields):
    """Check one home's plan against another home, with these misses named."""
    named = tuple(Unmet(name=name, cause=cause, reason="") for name, cause in unmet)
    return "; ".join(check_plan(problem, replace(solve(planned_for), unmet=named, **fields)))


@pytest.mark.parametrize("cause", ["window", "order", "power_limit", "overlap", "target"])
@pytest.mark.parametrize("limit", [None, 5])
def test_a_run_outside_a_window_that_has_room_fails_whatever_is_blamed(cause, limit):
    problem = home(PRICES, machine(windows=between(1, 3)), import_limit_kw=limit)
    assert "outside its windows" in faults(problem, home(PRICES, machine()), ("washer", cause))


def test_a_run_that_is_left_out_needlessly_fails():
    found = faults(home(PRICES, machine()), home(PRICES), ("washer", "window"))
    assert "is missing, though it could start in slot 0" in found


def test_a_needless_wait_fails():
    dryer, prices = machine("dryer", after="washer"), (1, 9, 1)
    problem = home(prices, machine(), replace(dryer, max_wait_minutes=0))
    found = faults(problem, home(prices, machine(), dryer), ("dryer", "order"))
    assert "waits too long after washer, though it could start in slot 1" in found


def test_lack_of_time_excuses_a_miss_only_in_a_plan_that_is_not_called_optimal():
    problem, named = home(PRICES, machine()), ("washer", "time_limit")
    assert faults(problem, home(PRICES), named, status="feasible") == ""
    assert "called optimal" in faults(problem, home(PRICES), named)


@pytest.mark.parametrize(
    ("fields", "cause", "fault"),
    [
        ({"targets": (Target(at=at(2), kwh=30),)}, "target", "though it could hold 42 kWh"),
        ({"targets": (Target(at=at(1), kwh=59),)}, "target", "though it could hold 31 kWh"),
        ({"final_kwh": 30}, "final_level", "ends too low, though"),
    ],
)
def test_a_level_that_more_charging_would_reach_fails(fields, cause, fault):
    assert fault in faults(home(PRICES, car(**fields)), home(PRICES, car()), ("car", cause))


def test_one_named_target_does_not_excuse_two():
    hopeless = car(charge_kw=0, targets=(Target(at=at(1), kwh=30), Target(at=at(2), kwh=30)))
    problem = home(PRICES, hopeless)
    assert faults(problem, problem, ("car", "target"), ("car", "target")) == ""
    assert "misses its target" in faults(problem, problem, ("car", "target"))


def test_a_moved_locked_start_passes_only_if_it_had_to_move():
    locked, free = machine(published_start=at(1), locked=True), home(PRICES, machine())
    assert "moved from its locked start" in faults(home(PRICES, locked), free)
    assert faults(home(PRICES, replace(locked, windows=between(0, 1))), free) == ""


def test_a_locked_start_that_gave_way_to_another_run_says_so_in_the_file():
    locked, oven = (
        machine(published_start=at(1), locked=True),
        machine("oven", windows=between(1, 2)),
    )
    problem = home(PRICES, locked, oven, appliance_limit_kw=1)
    plan = plan_from_dict(plan_to_dict(solve(problem)))
    assert (plan.appliances[0].lock_broken, check_plan(problem, plan)) == (True, [])
    silent = plan.with_devices(replace(run, lock_broken=None) for run in plan.appliances)
    assert check_plan(problem, silent) == ["washer has moved from its locked start"]
    assert check_plan(replace(problem, appliance_limit_kw=2), plan) != []


@pytest.mark.parametrize("kw", [3, -3])
def test_an_ignored_override_fails(kw):
    problem = home((1, 1), battery(override=Override(until=at(1), kw=kw)))
    assert "does not follow its override in slot 0" in faults(problem, home((1, 1), battery()))


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"peak_charge": PeakCharge(price_per_kw=0.1)},
        {"robustness": Robustness()},
        {"robustness": Robustness(), "solar_kw": (0, 1, 0)},
        {"robustness": Robustness(method="budget")},
    ],
)
def test_a_wrong_objective_fails(fields):
    problem = home(PRICES, machine(spread_minutes=60), **fields)
    plan = solve(problem)
    assert "the objective is" in faults(problem, problem, objective=plan.objective + 0.001)


def test_a_plan_that_left_out_the_peak_charge_or_the_wear_fails():
    plain = home(PRICES, battery(), base_load_kw=1)
    for dearer in (
        replace(plain, peak_charge=PeakCharge(price_per_kw=1)),
        plain.with_devices([battery(wear_cost=0.1)]),
    ):
        assert "the objective is" in faults(dearer, plain)


def test_a_plan_file_without_marginal_weights_still_passes():
    problem = home(PRICES, machine(spread_minutes=60), battery(), robustness=Robustness())
    assert faults(problem, problem, marginal_weights=None) == ""
