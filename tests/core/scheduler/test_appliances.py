"""Appliances, in the situations that households meet."""

from dataclasses import replace

import pytest

from custom_components.wattwhen.core.problem import Appliance, Phase, Robustness
from custom_components.wattwhen.core.scheduler import solve

from .homes import at, battery, between, home, machine, starts, unmet


def test_phases_lie_end_to_end_and_are_summed_into_slots():
    phases = (Phase(energy_kwh=1, minutes=20), Phase(energy_kwh=0.6, minutes=60))
    (run,) = solve(home([9, 1, 2, 9], Appliance(name="washer", phases=phases))).appliances
    assert (run.start, run.end, run.phases) == (at(1), at(1 + 80 / 60), None)
    assert run.energy_kwh == pytest.approx((0, 1.4, 0.2, 0))


def test_of_equal_starts_the_earliest_is_taken():
    assert starts(solve(home([2, 1, 1, 1, 1], machine()))) == {"washer": 1}


def test_a_running_washer_is_not_planned_again_and_its_remainder_is_fixed_load():
    washer = machine(kwh=4, minutes=120, started=at(-0.5))
    plan = solve(home([5, 6, 1, 1], washer, machine("oven", 2), import_limit_kw=(2, 2, 1, 1)))
    assert starts(plan)["washer"] == -0.5
    assert plan.grid_kwh == pytest.approx((2, 1, 0, 0))
    assert unmet(plan) == [("oven", "power_limit")]


def test_the_dryer_waits_for_a_washer_that_runs_late():
    washer, dryer = machine(minutes=120, started=at(-0.25)), machine("dryer", after="washer")
    assert starts(solve(home([1, 1, 3, 4], washer, dryer)))["dryer"] == 2


def test_a_run_under_way_above_the_power_limit_is_named():
    plan = solve(home([1, 2], machine(kwh=3, started=at(0)), machine("tv"), appliance_limit_kw=2))
    assert unmet(plan) == [("washer", "power_limit")]
    assert starts(plan)["tv"] == 1


@pytest.mark.parametrize(("other_price", "start"), [(0.99, 2), (0.9, 0)])
def test_a_published_start_moves_only_for_a_clear_saving(other_price, start):
    washer = machine(published_start=at(2), move_cost=0.05)
    plan = solve(home([other_price, 2, 1], washer))
    assert starts(plan) == {"washer": start}
    assert plan.objective == pytest.approx(plan.cost / 2)


def test_a_locked_start_moves_only_when_it_is_impossible():
    washer = machine(published_start=at(1), locked=True)
    assert starts(solve(home([1, 9, 2], washer))) == {"washer": 1}
    plan = solve(home([1, 9, 2], washer, import_limit_kw=(1, 0, 1)))
    assert (starts(plan), plan.unmet) == ({"washer": 0}, ())


def test_a_run_allowed_today_stays_today_when_tomorrow_is_cheaper():
    prices = [3] * 15 + [2] + [3] * 8 + [1] * 24
    assert starts(solve(home(prices, machine(windows=between(8, 20))))) == {"washer": 15}


def test_a_run_may_cross_midnight():
    prices = [0] * 20 + [5, 5, 5, 1, 1] + [5] * 23
    assert starts(solve(home(prices, machine(minutes=120, windows=between(22, 31))))) == {
        "washer": 23
    }


def test_a_run_lies_inside_one_window():
    washer = machine(minutes=120, windows=between(0, 2) + between(2, 4))
    assert starts(solve(home([9, 1, 1, 8], washer))) == {"washer": 2}


def test_with_nothing_to_wash_no_energy_is_reserved():
    plan = solve(home([1, 2], base_load_kw=0.5))
    assert (plan.grid_kwh, plan.cost, plan.appliances) == ((0.5, 0.5), 1.5, ())


@pytest.mark.parametrize("flexible", [False, True])
def test_a_window_too_short_is_overrun_and_named_and_costs_the_others_nothing(flexible):
    phase = Phase(energy_kwh=2, minutes=120, min_kw=0.5 if flexible else None)
    washer = Appliance(name="washer", phases=(phase,), windows=between(2, 3))
    plan = solve(home([1, 2, 9, 9, 1], washer, machine("dishwasher")))
    assert starts(plan) == {"washer": 2, "dishwasher": 0}
    assert unmet(plan) == [("washer", "window")]


@pytest.mark.parametrize("flexible", [False, True])
@pytest.mark.parametrize(
    ("minutes", "windows"), [(600, None), (60, between(-5, -1)), (60, between(9, 12)), (60, ())]
)
def test_a_run_with_no_place_is_left_out_with_its_follower(minutes, windows, flexible):
    phase = Phase(energy_kwh=1, minutes=minutes, min_kw=0 if flexible else None)
    washer = Appliance(name="washer", phases=(phase,), windows=windows)
    plan = solve(home([2, 1, 3], washer, machine("dryer", after="washer"), machine("dishwasher")))
    assert starts(plan) == {"dishwasher": 1}
    assert unmet(plan) == [("washer", "window"), ("dryer", "order")]


def test_the_longest_wait_draws_two_runs_together():
    dryer = machine("dryer", 2, after="washer", max_wait_minutes=60)
    assert starts(solve(home([1, 5, 4, 5, 1], machine(), dryer))) == {"washer": 2, "dryer": 4}


def test_a_wait_that_cannot_be_kept_is_as_short_as_possible_and_named():
    dryer = machine("dryer", after="washer", max_wait_minutes=0)
    plan = solve(home([1, 1, 9, 1], machine(started=at(-1)), dryer, import_limit_kw=(0, 0, 1, 1)))
    assert starts(plan)["dryer"] == 2
    assert unmet(plan) == [("dryer", "order")]


def test_a_wait_that_was_over_before_the_plan_began_ends_at_once_and_is_named():
    dryer = machine("dryer", after="washer", max_wait_minutes=30)
    plan = solve(home([9, 1], machine(started=at(-3)), dryer))
    assert (starts(plan)["dryer"], unmet(plan)) == (0, [("dryer", "order")])


def test_where_base_load_exceeds_the_import_limit_nothing_is_added():
    empty = battery(initial_kwh=0)
    plan = solve(home([2, 1, 3], machine(), empty, base_load_kw=(5, 6, 0), import_limit_kw=4))
    assert plan.grid_kwh == pytest.approx((5, 6, 1))
    assert unmet(plan) == [("grid", "import_limit")]
    assert "2 kW for 120 minutes" in plan.unmet[0].reason


def test_a_flexible_run_pauses_and_throttles_around_dear_hours():
    phases = (
        Phase(name="heat", energy_kwh=3, minutes=120, min_kw=0.5, max_kw=2),
        Phase(name="spin", energy_kwh=1, minutes=60, max_pause_minutes=120),
    )
    (run,) = solve(home([2, 1, 9, 9, 1, 0], Appliance(name="washer", phases=phases))).appliances
    assert run.energy_kwh == pytest.approx((1, 2, 0, 0, 1, 0))
    assert [(p.name, p.start, p.end) for p in run.phases] == [
        ("heat", at(0), at(2)),
        ("spin", at(4), at(5)),
    ]


def test_flexible_runs_share_a_tight_power_limit():
    heater = Appliance(name="one", phases=(Phase(energy_kwh=3, minutes=120, min_kw=1),))
    problem = home([1, 2], heater, replace(heater, name="two"), appliance_limit_kw=(3.5, 2.5))
    assert solve(problem).grid_kwh == pytest.approx((3.5, 2.5))


def test_habitual_lateness_moves_the_advice_earlier():
    washer = machine(start_offsets=((120, 1),))
    plan = solve(home([4, 4, 4, 1, 4, 4], washer, robustness=Robustness()))
    assert starts(plan) == {"washer": 1}
    assert (plan.cost, plan.objective) == pytest.approx((4, 1 / 4))


def test_with_solar_lateness_is_priced_at_what_one_more_kwh_costs():
    washer, sun = machine(start_offsets=((60, 1),)), (0, 0, 0, 5, 0)
    plan = solve(home([1] * 5, washer, solar_kw=sun, export_price=0.1, robustness=Robustness()))
    assert starts(plan) == {"washer": 2}


@pytest.mark.parametrize(
    ("gamma", "used", "start", "z"), [(0, 0, 1, 0.075), ("auto", 1, 4, 0), ("all", 7, 4, 0)]
)
def test_the_budget_prefers_a_wide_valley_to_a_narrow_one(gamma, used, start, z):
    robustness = Robustness(method="budget", gamma=gamma)
    prices = [5.5, 1, 5.5, 1.5, 1.5, 1.5, 10]
    plan = solve(home(prices, machine(spread_minutes=60), robustness=robustness))
    assert (plan.gamma, starts(plan)["washer"]) == (used, start)
    assert plan.z == pytest.approx(z)


@pytest.mark.parametrize(
    ("fields", "start"), [({}, 0), ({"co2_weight": 0.5}, 1), ({"carbon_price": 3}, 1)]
)
def test_climate_can_outweigh_price(fields, start):
    plan = solve(home([1, 1.5], machine(), co2=(300, 100), **fields))
    assert starts(plan) == {"washer": start}
    assert (plan.cost, plan.co2_kg) == pytest.approx([(1, 0.3), (1.5, 0.1)][start])


def test_without_co2_the_plan_follows_the_price():
    plan = solve(home([2, 1], machine(), co2_weight=1))
    assert (starts(plan), plan.co2_kg) == ({"washer": 1}, None)
