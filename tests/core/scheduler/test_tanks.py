"""Water tanks in a problem file."""

from dataclasses import replace
from random import Random

import pytest

from custom_components.wattwhen.core import files
from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.problem import PeakCharge
from custom_components.wattwhen.core.scheduler import check_plan, solve

from .homes import at, between, car, home, machine, starts, tank, unmet
from .switched_homes import SURROUNDINGS, bill_of, home_around, random_tank
from .whole_slots import best_bill

PRICES = (3, 1, 2, 5, 5, 4)


def heat(plan):
    return list(plan.tanks[0].heat_kwh)


def test_it_heats_in_the_cheapest_hours_before_the_draw():
    plan = solve(home(PRICES, tank(draw_kw=(0, 0, 0, 6, 0, 0), min_kwh=4)))
    assert heat(plan) == [0, 3, 3, 0, 0, 0]
    assert plan.tanks[0].stored_kwh == (6, 9, 12, 6, 6, 6)
    assert (plan.cost, plan.status, plan.unmet) == (9, "optimal", ())


def test_the_thermostat_opens_when_it_is_full():
    plan = solve(home((-3, -2, -1), tank(initial_kwh=8, loss_kw=0.1)))
    assert heat(plan) == pytest.approx([3, 1.2, 0.1])


def test_it_takes_spare_sun():
    sunny = home([1] * 4, tank(final_kwh=9), solar_kw=(0, 0, 3, 0), export_price=0.2)
    assert heat(solve(sunny)) == [0, 0, 3, 0]


def test_it_shares_the_fuse():
    devices = tank(final_kwh=9), machine(kwh=2), car(final_kwh=24, charge_kw=4)
    plan = solve(home(PRICES, *devices, import_limit_kw=4))
    assert max(plan.grid_kwh) <= 4
    assert (sum(heat(plan)), list(starts(plan)), plan.unmet) == (3, ["washer"], ())


def test_it_keeps_under_the_peak_that_is_paid_for():
    charge = PeakCharge(price_per_kw=10, mean_minutes=60, paid_kw=3.5)
    problem = home(PRICES, tank(final_kwh=9), base_load_kw=(0, 2, 0, 0, 0, 0), peak_charge=charge)
    assert heat(solve(problem)) == [0, 0, 3, 0, 0, 0]


def test_one_that_starts_cold_heats_at_once():
    plan = solve(home((9, 9, 1, 1), tank(initial_kwh=0, min_kwh=5)))
    assert heat(plan) == [3, 3, 0, 0]
    assert "starts below its minimum" in plan.unmet[0].reason


def test_one_that_is_too_small_gets_a_plan_and_a_warning():
    plan = solve(home(PRICES, tank(draw_kw=(0, 0, 0, 20, 0, 0), min_kwh=2)))
    assert plan.tanks[0].stored_kwh[2] == 12
    assert unmet(plan) == [("tank", "target")]
    assert "too small" in plan.unmet[0].reason


def test_windows_that_leave_too_little_time_are_named():
    plan = solve(home(PRICES, tank(final_kwh=12, windows=between(4, 5))))
    assert heat(plan) == [0, 0, 0, 0, 3, 0]
    assert unmet(plan) == [("tank", "final_level")]


def test_it_is_on_for_as_long_as_it_is_asked_to_be():
    assert heat(solve(home((9, 9, 1), tank(on_until=at(1), windows=between(2, 3))))) == [3, 0, 0]


def test_a_wish_to_be_on_ends_a_pause_and_still_gets_its_shortest_run():
    rhythm = {"shortest_run_minutes": 120, "shortest_pause_minutes": 120}
    resting = tank(minutes_since_switch=0, on_until=at(1), **rhythm)
    assert heat(solve(home((9, 9, 9, 1), resting))) == [3, 3, 0, 0]


def test_a_run_that_is_under_way_is_served():
    running = tank(running=True, minutes_since_switch=30, shortest_run_minutes=120)
    assert heat(solve(home((9, 9, 9, 1), running))) == [3, 3, 0, 0]


@pytest.mark.parametrize("surroundings", SURROUNDINGS[:3])
@pytest.mark.parametrize("seed", range(3))
def test_a_plan_costs_at_most_a_hundredth_more_than_the_best_in_whole_slots(surroundings, seed):
    rng = Random(seed)
    problem = home_around(rng, surroundings, 24, random_tank(rng, 24))
    plan, best = solve(problem), best_bill(problem)
    if best is None:
        assert plan.unmet
    else:
        assert not plan.unmet
        assert bill_of(problem, plan) == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"min_kwh": 7}, "short of hot water"),
        ({"final_kwh": 12}, "below its final level"),
        ({"heater_kw": 2}, "takes 2"),
        ({"loss_kw": 0.1}, "holds"),
        ({"windows": between(2, 6)}, "outside its windows"),
        ({"shortest_run_minutes": 120}, "runs for only 60"),
        ({"shortest_pause_minutes": 120, "running": True}, "pauses for only 60"),
        ({"on_until": at(1)}, "asked to be on"),
        ({"name": "another"}, "not the problem's"),
    ],
)
def test_the_check_finds_a_plan_that_breaks_a_rule(change, fault):
    planned = tank(final_kwh=9)
    plan = solve(home(PRICES, planned))
    assert fault in "; ".join(check_plan(home(PRICES, replace(planned, **change)), plan))


def test_the_check_excuses_no_shortfall_that_could_have_been_avoided():
    planned = tank(final_kwh=12, windows=between(4, 5))
    plan = solve(home(PRICES, planned))
    faults = check_plan(home(PRICES, replace(planned, windows=None)), plan)
    assert "could have heated more" in faults[0]


def test_it_survives_its_files():
    problem = home(PRICES, tank(draw_kw=1.0))
    plan = solve(problem)
    assert files.problem_from_dict(files.problem_to_dict(problem)) == problem
    assert files.plan_from_dict(files.plan_to_dict(plan)) == plan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"initial_kwh": 13}, r"tanks\[0\].initial_kwh: 13 is more than capacity_kwh"),
        ({"heater_kw": 0}, "heater_kw: must be from"),
        ({"draw_kw": (1, 2)}, "draw_kw: has 2 values"),
        ({"shortest_run_minutes": 1440, "shortest_pause_minutes": 1440}, "states over the horizon"),
    ],
)
def test_bad_input_names_the_field(change, message):
    with pytest.raises(BadInputError, match=message):
        solve(home([1] * 200, tank(**change), slot_minutes=1))
