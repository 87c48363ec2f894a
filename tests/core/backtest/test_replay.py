from dataclasses import replace
from datetime import date, datetime, time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.wattwhen.core.backtest import replay
from custom_components.wattwhen.core.backtest.household import HABITS, Household
from custom_components.wattwhen.core.backtest.period import backtest
from custom_components.wattwhen.core.backtest.records import History
from custom_components.wattwhen.core.backtest.routine import Routine
from custom_components.wattwhen.core.errors import BadInputError, PlanningError
from custom_components.wattwhen.core.problem import PeakCharge, Target
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.tables.series import Series
from tests.core.backtest.homes import (
    CET,
    at,
    battery,
    by_hour,
    car,
    daily_costs,
    home,
    hourly,
    machine,
    replayed,
)

CHEAP_NIGHT = by_hour(1, {3: 0.25})
PLANNED = ("nominal", "budget", "expected", "punctual")


def costing(unplanned, planned):
    return {"unplanned": unplanned} | dict.fromkeys(PLANNED, planned)


def test_a_run_moves_from_the_usual_hour_to_the_cheapest():
    result = replayed(home(machine()), hourly(CHEAP_NIGHT))
    assert result.days == [date(2026, 1, day) for day in (5, 6, 7, 8)]
    assert daily_costs(result) == costing(1, 0.25)


def test_fee_and_vat_are_on_imports():
    result = replayed(home(machine()), hourly(CHEAP_NIGHT), fee=0.15, vat=0.25)
    assert daily_costs(result) == costing(1.4375, 0.5)


@pytest.mark.parametrize("start", [(2025, 10, 23), (2026, 3, 26)])
def test_windows_keep_to_the_clock_when_it_changes(start):
    prices = hourly(by_hour(1, {7: 0, 8: 0.5, 12: 0}), days=6, start=datetime(*start, tzinfo=CET))
    result = replayed(home(machine(window=(8, 12))), prices)
    assert result.costs("nominal") == pytest.approx([0.5] * 6)


@pytest.mark.parametrize(("usual", "cost"), [(19, 11), (9, 9), (6, 8)])
def test_an_unplanned_run_starts_as_near_the_usual_hour_as_allowed(usual, cost):
    household = Household(usual_start=time(usual))
    result = replayed(home(machine(window=(8, 12))), hourly(lambda time: time.hour), household)
    assert daily_costs(result) == costing(cost, 8)


def test_a_dryer_waits_for_its_washer():
    machines = machine("dryer", after="washer"), machine("washer")
    result = replayed(home(*machines), hourly(by_hour(1, {3: 0, 4: 0.5, 20: 2})))
    assert daily_costs(result) == costing(3, 0.5)


def test_straying_costs_and_robust_plans_avoid_the_cliff():
    valley = dict.fromkeys(range(1, 6), 0.3)
    prices = hourly(by_hour(2, valley | {16: 0.2}), days=12)
    costs = daily_costs(replayed(home(machine(spread_minutes=60)), prices))
    assert costs["punctual"] == 0.2
    assert costs["budget"] == costs["expected"] == 0.3
    assert 1 < costs["nominal"] < 2


def test_a_late_household_is_learned_and_stays_so_in_the_next_month(monkeypatch):
    believed = {}

    def watched(problem):
        offsets = problem.appliances[0].start_offsets or [(0, 1)]
        believed[problem.start.date()] = sum(minutes * share for minutes, share in offsets)
        return solve(problem)

    monkeypatch.setattr(replay, "solve", watched)
    history = History(prices=hourly(CHEAP_NIGHT, days=28))
    problem = home(machine(spread_minutes=60))
    backtest(problem, history, Household(habit="late"), strategies=["expected"], cores=1)
    assert believed[date(2026, 1, 5)] == 0
    assert 30 < believed[date(2026, 1, 31)] < 75
    assert 30 < believed[date(2026, 2, 1)] < 75


def test_the_seed_decides_the_lapses_and_the_cores_nothing():
    problem, history = home(machine(spread_minutes=120)), History(prices=hourly(CHEAP_NIGHT, 12))
    one, two, other = (
        backtest(problem, history, Household(seed=seed), cores=cores, strategies=["nominal"])
        for seed, cores in ((1, 1), (1, 2), (2, 1))
    )
    assert one.costs("nominal").tolist() == two.costs("nominal").tolist()
    assert one.costs("nominal").tolist() != other.costs("nominal").tolist()


def test_a_run_that_finds_no_place_is_still_paid_for():
    result = replayed(home(machine(), appliance_limit_kw=0.1), hourly(by_hour(1)))
    assert daily_costs(result) == costing(1, 1)
    assert result.outcomes["expected"].unmet_days == 4


def test_a_battery_buys_cheap_and_pays_for_its_losses_and_wear():
    lossy = battery(charge_efficiency=0.8, charge_kw=5, wear_cost=0.05)
    problem = home(batteries=(lossy,), base_load_kw=1)
    result = replayed(problem, hourly(CHEAP_NIGHT))
    # It buys 2.5 kWh at 0.25, to serve 2 kWh that would have cost 1 each.
    assert daily_costs(result) == costing(23.25, 23.25 + 0.625 - 2 + 0.1)


def test_emptying_a_battery_is_no_saving():
    problem = home(batteries=(battery(initial_kwh=2),), base_load_kw=1)
    assert daily_costs(replayed(problem, hourly(by_hour(1)))) == costing(24, 24)


def test_a_batterys_windows_recur():
    limited = battery(charge_windows=((at(4), at(6)),))
    prices = hourly(by_hour(1, {3: 0, 4: 0.75, 5: 0.5}))
    result = replayed(home(batteries=(limited,), base_load_kw=1), prices)
    assert result.costs("nominal")[1:] == pytest.approx([22.25 + 2 * 0.5 - 2] * 3)


def test_a_batterys_target_recurs():
    routine = Routine(home(batteries=(battery(targets=(Target(at=at(6), kwh=2),)),)), CET)
    (planned,) = routine.on(date(2026, 3, 28)).batteries
    assert planned.targets == (Target(at=datetime(2026, 3, 29, 6, tzinfo=CET), kwh=2),)


def test_a_battery_exports_when_ordered_and_up_to_the_limit():
    problem = home(batteries=(battery(),), export_price=1, export_limit_kw=1)
    result = replayed(problem, hourly(by_hour(1, {3: 0, 9: 4})))
    assert result.costs("nominal").sum() == pytest.approx(4 * (-4 - 1), abs=0.2)


def test_a_car_charges_on_arrival_or_when_it_is_cheap():
    result = replayed(home(batteries=(car(),)), hourly(by_hour(1, {3: 0.25, 12: 0, 18: 2})))
    assert daily_costs(result) == costing(20, 2.5)


def test_a_peak_is_charged_once_a_month():
    charge = PeakCharge(price_per_kw=5, paid_kw=2)
    result = replayed(home(batteries=(car(),), peak_charge=charge), hourly(by_hour(1)))
    assert result.costs("unplanned") == pytest.approx([10 + 8 * 5, 10, 10, 10])
    assert result.costs("nominal") == pytest.approx([10] * 4)


@pytest.mark.parametrize(("export_price", "earned"), [(0, 0), (0.1, 1)])
def test_the_sun_is_used_and_sold_only_by_a_home_that_is_paid_for_it(export_price, earned):
    sun = hourly(by_hour(0, {11: 3}))
    problem = home(machine(), export_price=export_price)
    result = replayed(problem, hourly(by_hour(1)), solar_kw=sun, fee=1)
    assert daily_costs(result) == costing(2 - 3 * earned, -2 * earned)


def test_co2_is_counted_and_can_be_planned_for():
    problem, co2 = home(machine(), co2_weight=1), hourly(by_hour(400, {5: 100}))
    result = replayed(problem, hourly(CHEAP_NIGHT), co2=co2)
    assert result.co2_kg("unplanned") == pytest.approx([0.4] * 4)
    # The first day has no history to forecast from.
    assert result.co2_kg("expected")[1:] == pytest.approx([0.1] * 3)


def test_days_in_a_gap_are_skipped():
    whole = hourly(CHEAP_NIGHT, days=8)
    kept = np.arange(whole.starts.size) // 24 != 4
    prices = Series(whole.starts[kept], whole.ends[kept], whole.values[kept])
    result = replayed(home(machine()), prices)
    assert (len(result.days), result.skipped_days) == (6, 2)
    assert daily_costs(result) == costing(1, 0.25)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    windows=st.lists(st.none() | st.tuples(st.integers(0, 23), st.integers(4, 24)), min_size=2),
    chained=st.booleans(),
    habit=st.sampled_from(HABITS),
)
def test_at_one_price_every_strategy_pays_for_each_run_once(windows, chained, habit):
    first, second = (each and (each[0], sum(each)) for each in windows[:2])
    problem = home(
        machine("washer", first, hours=2, spread_minutes=240),
        machine("dryer", second, spread_minutes=240, after="washer" if chained else None),
    )
    prices = hourly(by_hour(1), start=datetime(2026, 3, 28, tzinfo=CET), days=6)
    assert daily_costs(replayed(problem, prices, Household(habit=habit))) == costing(2, 2)


def test_what_cannot_be_replayed_is_named():
    prices = hourly(CHEAP_NIGHT)
    with pytest.raises(BadInputError, match=r"slot_minutes: .* divide an hour"):
        replayed(home(machine(), slot_minutes=45), prices)
    with pytest.raises(BadInputError, match=r"No day can be replayed.*2026-01-04 23:00"):
        replayed(home(machine()), hourly(CHEAP_NIGHT, days=0))
    with pytest.raises(BadInputError, match="and the CO₂ from 2026-02"):
        replayed(home(machine()), prices, co2=hourly(by_hour(1), start=at(1000)))
    with pytest.raises(BadInputError, match="more than 30 years"):
        replayed(home(machine()), replace(prices, ends=prices.ends + 1e9))


def test_a_failed_solve_names_its_day(monkeypatch):
    def fail(problem):
        raise PlanningError("no plan")

    monkeypatch.setattr(replay, "solve", fail)
    with pytest.raises(PlanningError, match="2026-01-05: no plan"):
        replayed(home(machine()), hourly(CHEAP_NIGHT))
