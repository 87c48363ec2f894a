"""The whole bill with one load more."""

import numpy as np
import pytest

from custom_components.wattwhen.core.problem import PeakCharge, Target
from custom_components.wattwhen.core.scheduler.bill import Bill

from .homes import at, battery, car, home, machine


def added(problem, *loads):
    bill = Bill(problem)
    without = bill.of(np.zeros(len(problem.import_price)))
    return [bill.of(np.array(load, dtype=float)) - without for load in loads]


def test_a_battery_covers_a_run_at_the_peak_for_what_it_paid():
    problem = home([1, 9, 2], machine(), battery(initial_kwh=0, wear_cost=0.5), co2=(9, 1, 1))
    assert added(problem, (0, 2, 0), (2, 0, 0), (0, 7, 0)) == pytest.approx([3, 2, 25.5])


def test_a_run_pays_for_the_peak_that_it_makes():
    charge = PeakCharge(price_per_kw=10, paid_kw=3)
    problem = home([1, 1], base_load_kw=(3, 1), peak_charge=charge)
    assert added(problem, (2, 0), (0, 2)) == pytest.approx([22, 2])


def test_a_run_pays_for_the_charging_that_it_pushes_to_a_dearer_hour():
    commuter = car(initial_kwh=0, targets=(Target(at=at(2), kwh=4),))
    problem = home([1, 3], commuter, import_limit_kw=4)
    assert added(problem, (1, 0), (0, 1)) == pytest.approx([3, 3])


def test_a_load_over_the_limit_is_bought_and_a_hopeless_target_costs_nothing():
    commuter = car(initial_kwh=0, charge_kw=1, targets=(Target(at=at(1), kwh=50),))
    assert added(home([1, 2], commuter, import_limit_kw=2), (0, 5)) == pytest.approx([10])
