"""Batteries, cars and the meter, in the situations that households meet."""

from dataclasses import replace

import pytest

from custom_components.wattwhen.core.problem import Override, PeakCharge, Target
from custom_components.wattwhen.core.scheduler import solve

from .homes import at, battery, between, car, home, machine, starts, unmet


def flows(plan):
    (only,) = plan.batteries
    return tuple(a - b for a, b in zip(only.charge_kwh, only.discharge_kwh, strict=True))


def by(hours, kwh):
    return (Target(at=at(hours), kwh=kwh),)


def test_losses_are_paid_on_the_way_in_and_out():
    lossy = battery(initial_kwh=0, charge_efficiency=0.9, discharge_efficiency=0.8)
    assert flows(solve(home([1, 3], lossy, base_load_kw=(0, 1.44)))) == pytest.approx((2, -1.44))


@pytest.mark.parametrize("minutes", [15, 30, 60])
def test_a_leak_is_the_same_at_any_slot_length(minutes):
    leaking = battery(retention_per_hour=0.9, charge_kw=0, discharge_kw=0, final_kwh=0)
    plan = solve(home([1] * (120 // minutes), leaking, slot_minutes=minutes))
    assert plan.batteries[0].stored_kwh[-1] == pytest.approx(5 * 0.81)


def test_a_leak_below_the_minimum_that_nothing_can_top_up_is_named():
    plan = solve(home([1, 1], battery(retention_per_hour=0.5, charge_kw=0, min_kwh=4, final_kwh=0)))
    assert unmet(plan) == [("battery", "final_level")]
    assert flows(plan) == (0, 0)


@pytest.mark.parametrize(("wear", "moved"), [(0.4, 1), (0.6, 0)])
def test_wear_must_be_earned(wear, moved):
    plan = solve(home([1, 1.5], battery(wear_cost=wear), base_load_kw=(0, 1)))
    assert flows(plan) == pytest.approx((moved, -moved))


def test_a_battery_below_its_minimum_is_planned_from_its_true_level():
    plan = solve(home([3, 1], battery(initial_kwh=1.4, min_kwh=1.5), base_load_kw=1))
    assert plan.batteries[0].stored_kwh == pytest.approx((1.4, 1.5))
    assert plan.unmet == ()


def test_a_battery_above_its_maximum_moves_no_further_out():
    plan = solve(home([-1, 3], battery(initial_kwh=9.5, max_kwh=9), base_load_kw=1))
    assert plan.batteries[0].stored_kwh == pytest.approx((9.5, 9))


def test_a_car_due_tomorrow_charges_in_today_s_cheap_hour():
    prices = [3] * 12 + [1] + [3] * 35
    plan = solve(home(prices, car(charge_windows=between(10, 32), targets=by(32, 30))))
    assert flows(plan) == pytest.approx([0] * 12 + [10] + [0] * 35)


@pytest.mark.parametrize(("hours", "charged"), [(79, 0), (51, 7)])
def test_a_target_past_the_horizon_asks_only_for_what_cannot_wait(hours, charged):
    plan = solve(home([1] * 48, car(targets=by(hours, 60))))
    assert (sum(flows(plan)), plan.unmet) == (pytest.approx(charged), ())


def test_a_target_out_of_reach_is_approached_and_named_and_all_else_is_planned():
    plan = solve(home([9, 9, 1], car(targets=by(2, 60)), machine()))
    assert flows(plan) == pytest.approx((11, 11, 0))
    assert starts(plan) == {"washer": 2}
    assert unmet(plan) == [("car", "target")]
    assert "18 kWh short" in plan.unmet[0].reason


def test_a_hopeless_target_does_not_cost_another_car_its_own():
    cars = car("hopeless", targets=by(1, 60)), car("modest", targets=by(1, 25))
    plan = solve(home([1, 1], *cars, import_limit_kw=11))
    assert [each.charge_kwh[0] for each in plan.batteries] == pytest.approx([6, 5])
    assert unmet(plan) == [("hopeless", "target")]


def test_a_final_level_out_of_reach_is_named():
    plan = solve(home([1], battery(charge_kw=1, final_kwh=9)))
    assert (flows(plan), unmet(plan)) == (pytest.approx((1,)), [("battery", "final_level")])


def test_a_charger_runs_at_its_lowest_power_or_not_at_all():
    plan = solve(home([1, 2, 3], car(min_charge_kw=4, targets=by(3, 32))))
    assert flows(plan) == pytest.approx((8, 4, 0))


def test_a_ramp_cost_keeps_a_charger_from_stopping_for_next_to_nothing():
    prices, fickle = [2, 1, 1.001, 1, 1.001, 1, 2], car(min_charge_kw=11, targets=by(7, 53))
    assert flows(solve(home(prices, fickle))) == pytest.approx((0, 11, 0, 11, 0, 11, 0))
    plan = solve(home(prices, replace(fickle, ramp_cost=0.005)))
    assert "".join("x" if kwh else " " for kwh in flows(plan)).strip() == "xxx"
    assert plan.objective == pytest.approx(plan.cost / 2)


def test_a_car_feeds_the_house_only_in_its_windows():
    giving = car(discharge_kw=5, discharge_windows=between(1, 2))
    assert flows(solve(home([9, 5, 1], giving, base_load_kw=2))) == pytest.approx((0, -2, 2))


def test_at_negative_prices_no_slot_charges_and_discharges():
    full = battery(initial_kwh=10, charge_efficiency=0.8, discharge_efficiency=0.8)
    plan = solve(home([-1, -1], full, export_price=-1))
    assert flows(plan) == pytest.approx((-3.2, 5))


def test_sun_is_curtailed_rather_than_sold_at_a_loss():
    plan = solve(home([1, 1], solar_kw=3, base_load_kw=1, export_price=(-0.1, 0.1)))
    assert plan.grid_kwh == pytest.approx((0, -2))


def test_when_exports_pay_more_than_imports_cost_no_slot_does_both():
    plan = solve(home([1, 1], battery(), base_load_kw=1, export_price=2))
    assert sorted(plan.grid_kwh) == pytest.approx([-4, 6])
    assert (plan.cost, plan.objective) == pytest.approx((-2, -2))


def test_a_battery_may_be_kept_from_the_grid_either_way():
    problem = home([1, 1, 9], base_load_kw=1, solar_kw=(0, 3, 0), export_price=(0, 0, 8))

    def planned(**fields):
        return flows(solve(replace(problem, batteries=(battery(initial_kwh=0, **fields),))))

    assert planned()[2] == pytest.approx(-5)
    assert planned(may_charge_from_grid=False) == pytest.approx((0, 2, -2))
    assert planned(may_export=False) == pytest.approx((0, 1, -1))


@pytest.mark.parametrize(
    ("fields", "cycles"),
    [
        ({}, 2),
        ({"switches_used": 1}, 1),
        ({"last_direction": "discharge"}, 1),
        ({"switches_used": 9}, 0),
    ],
)
def test_the_switch_limit_counts_what_today_has_used(fields, cycles):
    limited = battery(capacity_kwh=1, initial_kwh=0, max_switches_per_day=3, **fields)
    assert solve(home([1, 2] * 3, limited, export_price=(1, 2) * 3)).cost == pytest.approx(-cycles)


def test_the_switch_limit_begins_anew_at_local_midnight():
    limited = battery(capacity_kwh=1, initial_kwh=0, max_switches_per_day=2)
    problem = home([1, 2] * 3, limited, export_price=(1, 2) * 3, start=at(20))
    assert solve(problem).cost == pytest.approx(-1)
    assert solve(replace(problem, time_zone="Europe/Stockholm")).cost == pytest.approx(-2)


def test_an_override_is_followed_until_the_level_stops_it():
    ordered = battery(override=Override(until=at(3), kw=3))
    assert flows(solve(home([9, 8, 7, 1], ordered)))[:3] == pytest.approx((3, 2, 0))


@pytest.mark.parametrize(("paid", "peak"), [(14, 14), (9, 9), (2, 7)])
def test_the_peak_already_paid_for_is_free_and_more_costs(paid, peak):
    devices = car(targets=by(2, 31)), machine("oven", 3, windows=between(0, 1))
    plan = solve(home([1, 2], *devices, peak_charge=PeakCharge(price_per_kw=5, paid_kw=paid)))
    assert plan.grid_kwh == pytest.approx((peak, 14 - peak))
    assert plan.objective == pytest.approx((plan.cost + 5 * max(peak - paid, 0)) / 2)


def test_the_peak_s_first_hour_counts_what_it_has_used():
    charge = PeakCharge(price_per_kw=50, paid_kw=4, used_kwh=3)
    problem = home([1, 2, 3], car(targets=by(2, 24)), start=at(0.5), slot_minutes=30)
    assert solve(replace(problem, peak_charge=charge)).grid_kwh == pytest.approx((1, 3, 0))


def test_next_month_s_peak_is_not_paid_for():
    charge = PeakCharge(price_per_kw=5, paid_kw=8, resets_at=at(1))
    assert solve(
        home([2, 1], car(targets=by(2, 28)), peak_charge=charge)
    ).grid_kwh == pytest.approx((8, 0))
