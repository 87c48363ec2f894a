"""A home battery's orders, judged by an inverter that knows nothing else."""

import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import groupby

import numpy as np
import pytest

from custom_components.wattwhen.core.errors import BadInputError, PlanningError
from custom_components.wattwhen.core.files import (
    plan_from_dict,
    plan_to_dict,
    problem_from_dict,
    problem_to_dict,
)
from custom_components.wattwhen.core.orders import periods_of
from custom_components.wattwhen.core.problem import (
    Appliance,
    Battery,
    Inverter,
    Override,
    PeakCharge,
    Phase,
    Problem,
    Target,
)
from custom_components.wattwhen.core.scheduler import check_plan, solve
from custom_components.wattwhen.core.scheduler.dispatch import dispatch
from custom_components.wattwhen.core.tradeoffs import compare_tradeoffs

START = datetime(2026, 6, 1, tzinfo=UTC)
HOUR = timedelta(hours=1)
CLOCK = np.arange(48) % 24


def sun(peak):
    return tuple((peak * np.maximum(1 - ((CLOCK + 0.5 - 12.5) / 6.5) ** 2, 0)).round(3).tolist())


def between(low, high, inside, outside):
    return tuple(np.where((low <= CLOCK) & (high > CLOCK), inside, outside).astype(float).tolist())


def battery(kwh, name="Battery", **fields):
    usual = {"capacity_kwh": 10, "charge_kw": 5, "discharge_kw": 5, "min_kwh": 1}
    losses = {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
    ordered = {"may_export": False, "inverter": Inverter()}
    return Battery(name=name, initial_kwh=kwh, **usual | losses | ordered | fields)


def home(*batteries, price=(2.0,) * 48, **fields):
    return Problem(start=START, slot_minutes=60, import_price=price, batteries=batteries, **fields)


def obeyed(problem, plan):
    """Return the first battery's levels and the meter's kWh, when its periods are followed."""
    own, slots = problem.batteries[0], problem.slots
    periods, hours = periods_of(problem, plan, own.name), slots.hours
    shared, top = own.inverter.shared_kw or np.inf, own.max_kwh or own.capacity_kwh
    level, levels, meter = own.initial_kwh, [], []
    for k, moment in enumerate(slots.times()):
        order = next(each for each in periods if each.start <= moment < each.end)
        solar, load = (
            problem.per_slot(problem.solar_kw)[k],
            problem.per_slot(problem.base_load_kw)[k],
        )
        load += sum(run.energy_kwh[k] for run in plan.appliances) / hours
        load += sum(car.charge_kwh[k] - car.discharge_kwh[k] for car in plan.batteries[1:]) / hours
        spare = solar - min(load, shared)
        kw = {"serve_house": spare, "store_sun": max(spare, 0), "hold": 0, "charge": order.kw}.get(
            order.mode, -order.kw
        )
        most_in = min(own.charge_kw, max(top - level, 0) / own.charge_efficiency / hours)
        most_out = max(level - own.min_kwh, 0) * own.discharge_efficiency / hours
        kw = min(max(kw, -min(most_out, own.discharge_kw, max(shared - solar, 0))), most_in)
        level += kw * hours * (own.charge_efficiency if kw > 0 else 1 / own.discharge_efficiency)
        limit = np.inf if problem.export_limit_kw is None else problem.export_limit_kw
        levels.append(level)
        meter.append(max(load - min(solar - kw, shared), -limit) * hours)
    return levels, meter


def random_home(seed):
    dice = random.Random(seed)

    def maybe(value, otherwise=None, odds=0.3):
        return value if dice.random() < odds else otherwise

    def some_battery(name):
        switches = maybe(dice.randint(0, 3), odds=0.1)
        inverter = Inverter(
            can_store_sun=maybe(True, False),
            takes_power=maybe(False, True, 0.15),
            can_hold=switches is not None or maybe(False, True, 0.15),
            shared_kw=maybe(dice.choice([3, 5])),
            running_mode=dice.choice(["serve_house", "hold", "charge", "export"]),
        )
        until = START + dice.randint(1, 4) * HOUR
        overrides = [Override(until=until, kw=dice.choice([-5, -1, 0, 2, 5]))]
        overrides.append(Override(until=until, kw=-0.5, mode="serve_house"))
        return battery(
            dice.choice([0, 1, 4.2, 10]),
            name,
            inverter=inverter,
            min_kwh=dice.choice([0, 1, 3]),
            max_kwh=maybe(8),
            wear_cost=maybe(0.2, 0),
            may_export=maybe(True, False, 0.5),
            may_charge_from_grid=maybe(False, True),
            max_switches_per_day=switches,
            targets=maybe(
                (Target(at=START + dice.randint(1, 30) * HOUR, kwh=dice.choice([6, 10])),), ()
            ),
            override=maybe(dice.choice(overrides)),
        )

    car = Battery(
        name="Car",
        capacity_kwh=60,
        initial_kwh=30,
        charge_kw=11,
        discharge_kw=maybe(5, 0),
        may_export=False,
        targets=(Target(at=START + 7 * HOUR, kwh=48),),
        override=maybe(Override(until=START + 2 * HOUR, kw=11)),
    )
    peaks = [PeakCharge(price_per_kw=20, paid_kw=4), PeakCharge(steps=((0, 0), (5, 30), (9, 80)))]
    spot = [dice.uniform(-0.6, 2) for _ in range(24)]
    return home(
        some_battery("Battery"),
        *maybe([some_battery("Second")], []),
        *maybe([car], [], 0.4),
        price=tuple(each + 0.4 for each in spot),
        export_price=tuple(spot),
        base_load_kw=tuple(dice.choice([0.2, 0.5, 1, 4, 7]) for _ in spot),
        solar_kw=sun(dice.choice([0, 2, 9]))[:24],
        import_limit_kw=maybe(dice.choice([6, 13.8]), odds=0.5),
        export_limit_kw=maybe(dice.choice([0, 3])),
        peak_charge=maybe(dice.choice(peaks)),
        appliances=maybe(
            (Appliance(name="Washer", phases=(Phase(energy_kwh=4, minutes=90),)),), ()
        ),
    )


@pytest.mark.parametrize("seed", range(50))
def test_obeying_the_orders_gives_the_planned_levels_and_meter(seed):
    problem = random_home(seed)
    plan = solve(problem)
    # The plan's own check covers two inverters. This one knows only one.
    if sum(each.inverter is not None for each in problem.batteries) == 1:
        levels, meter = obeyed(problem, plan)
        assert levels == pytest.approx(plan.batteries[0].stored_kwh, abs=1e-5)
        assert meter == pytest.approx(plan.grid_kwh, abs=1e-5)


def test_energy_is_not_kept_for_the_end():
    problem = home(
        battery(9, may_charge_from_grid=False),
        price=between(17, 20, 5, 1),
        base_load_kw=1,
        solar_kw=sun(0.8),
    )
    grid = np.array(solve(problem).grid_kwh)
    assert grid[(CLOCK >= 17) & (CLOCK < 20)] == pytest.approx(0, abs=0.1)


def test_sun_is_still_stored_on_the_last_day():
    plan = solve(home(battery(1), export_price=0.8, base_load_kw=0.3, solar_kw=sun(4)))
    assert plan.batteries[0].stored_kwh[-1] > 8


def test_on_a_tie_it_stores_first_and_uses_first():
    plan = solve(home(battery(1.2), export_price=0.5, base_load_kw=0.1, solar_kw=sun(5)))
    assert set(plan.batteries[0].modes[6:]) == {"serve_house"}


@pytest.mark.parametrize(("morning_price", "mode"), [(0.52, "serve_house"), (1.5, "hold")])
def test_it_waits_for_the_noon_sun_only_for_a_gain_that_outweighs_the_risk(morning_price, mode):
    sale = between(6, 10, morning_price, 0.5)
    plan = solve(home(battery(4), export_price=sale, base_load_kw=0.5, solar_kw=sun(3.5)))
    assert plan.batteries[0].modes[8] == mode


def test_store_sun_keeps_the_charge_and_takes_what_sun_there_is():
    problem = home(
        battery(3, may_charge_from_grid=False, inverter=Inverter(can_store_sun=True)),
        price=between(17, 22, 5, 1),
        base_load_kw=1,
        solar_kw=sun(1.2),
    )
    assert set(solve(problem).batteries[0].modes[7:17]) == {"store_sun"}
    four_modes = replace(problem, batteries=(battery(3, may_charge_from_grid=False),))
    assert "store_sun" not in solve(four_modes).batteries[0].modes


@pytest.mark.parametrize("running", ["charge", "hold"])
def test_the_running_order_stays_unless_a_change_is_worth_it(running):
    def first_mode(now_price):
        inverter = Inverter(running_mode=running, running_kw=5)
        price = (now_price, 1.0, *(3.0,) * 22)
        return (
            solve(home(battery(5.25, inverter=inverter), price=price, base_load_kw=1))
            .batteries[0]
            .modes[0]
        )

    other, clear_gain = {"charge": ("hold", 1.3), "hold": ("charge", 0.8)}[running]
    assert [first_mode(price) for price in (0.995, 1.005, clear_gain)] == [running, running, other]


def test_ripples_in_the_price_give_no_orders():
    ripples = tuple(2 + 0.01 * (k % 2) for k in range(48))
    plan = solve(home(battery(10, min_kwh=0), price=ripples, base_load_kw=0.3))
    assert [mode for mode, _ in groupby(plan.batteries[0].modes)] == ["serve_house"]


@pytest.mark.parametrize(("limit", "sold"), [(None, 6.5), (5, 5), (0, 0)])
def test_sun_is_curtailed_only_at_the_export_limit(limit, sold):
    problem = home(export_price=-1, base_load_kw=0.5, solar_kw=7, export_limit_kw=limit)
    assert solve(problem).cost == 0
    assert solve(replace(problem, may_curtail=False)).grid_kwh == pytest.approx([-sold] * 48)


def test_a_hybrid_inverter_shares_its_limit_and_stores_what_it_would_clip():
    hybrid = battery(10, may_export=True, inverter=Inverter(shared_kw=5))
    problem = home(hybrid, price=(9.0,) * 48, export_price=between(8, 9, 8, 1), solar_kw=sun(7))
    plan = solve(problem)
    assert min(plan.grid_kwh) == pytest.approx(-5)
    assert plan.batteries[0].discharge_kwh[8] == pytest.approx(5 - sun(7)[8], abs=0.25)
    assert plan.batteries[0].charge_kwh[11] >= sun(7)[11] - 5


def test_overrides_fit_the_fuse_and_the_car_goes_first():
    until = START + HOUR
    car = Battery(name="Car", capacity_kwh=60, initial_kwh=9, charge_kw=11, discharge_kw=0)
    problem = home(
        battery(2, override=Override(until=until, kw=5)),
        replace(car, override=Override(until=until, kw=11)),
        base_load_kw=2,
        import_limit_kw=13.8,
    )
    plan = solve(problem)
    assert (plan.batteries[0].order_kw[0], plan.batteries[1].charge_kwh[0]) == (0.8, 11)
    assert [(each.name, each.cause) for each in plan.unmet] == [("Battery", "power_limit")]
    (cut,) = solve(replace(problem, batteries=problem.batteries[1:], import_limit_kw=9)).unmet
    assert (cut.name, cut.reason) == ("Car", "The power limits cut its override from 11 to 7 kW.")


def test_charging_stays_under_the_peak_that_is_paid_for():
    peak = PeakCharge(price_per_kw=80, paid_kw=3)
    plan = solve(home(battery(1), price=between(0, 6, 0.5, 2), base_load_kw=1, peak_charge=peak))
    assert max(plan.grid_kwh) <= 3
    assert plan.batteries[0].stored_kwh[5] > 5


def test_it_charges_steadily_under_a_peak_and_leaves_room_for_a_higher_load():
    # The search would put each hour's whole room in its last quarter, which is a little cheaper.
    price = np.array([0.5, 0.5, 0.5, 0.499] * 4 + [2.0] * 48)
    problem = replace(
        home(battery(1), price=tuple(price.tolist()), base_load_kw=1),
        slot_minutes=15,
        peak_charge=PeakCharge(price_per_kw=80, paid_kw=3),
    )
    flows = solve(problem).batteries[0]
    # Of the 2 kW that are free, 0.7 are kept for the base load. Powers go in steps of 0.25 kW.
    assert set(zip(flows.modes[:16], flows.order_kw[:16], strict=True)) == {("charge", 1.25)}


def test_it_is_not_emptied_into_a_car_that_takes_all_of_the_fuse():
    target = Target(at=START + 4 * HOUR, kwh=38)
    car = Battery(name="Car", capacity_kwh=60, initial_kwh=0, charge_kw=11, discharge_kw=0)
    problem = home(
        battery(10),
        replace(car, targets=(target,)),
        price=between(0, 4, 1, 2),
        base_load_kw=1.5,
        import_limit_kw=11,
    )
    assert solve(problem).batteries[0].modes[:5] == ("hold",) * 4 + ("serve_house",)


def test_the_last_day_buys_nothing_only_to_keep_it():
    plan = solve(home(battery(1), price=(2.0,) * 45 + (0.5,) * 3))
    assert "charge" not in plan.batteries[0].modes


def test_the_last_power_lands_on_a_level_that_the_inverter_does_not_know_of():
    plan = solve(home(battery(1, max_kwh=8), price=between(0, 2, 0.1, 2), base_load_kw=1))
    assert 0.95 * sum(plan.batteries[0].order_kw[:2]) == pytest.approx(7, abs=0.01)


@pytest.mark.parametrize(
    ("weight", "cap", "paid"),
    [
        (0.8, None, True),
        (1, 410, True),
        (1, 390, False),
        (0.8, 510, True),
        (0.8, 490, False),
        (1, 0, False),
    ],
)
def test_the_weight_on_co2_pays_no_more_than_its_share_of_the_highest_price(weight, cap, paid):
    # The evening saves 10 g on each kWh and costs 4 more, which is 400 for a kg.
    washer = Appliance(name="Washer", phases=(Phase(energy_kwh=1, minutes=60),))
    problem = home(
        price=between(17, 20, 5, 1),
        co2=between(17, 20, 20, 30),
        co2_weight=weight,
        max_price_per_kg=cap,
        appliances=(washer,),
    )
    assert solve(problem).cost == (5 if paid else 1)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"modes": ("hold",) * 48}, "does not do what it is ordered"),
        ({"order_kw": (1.0,) * 48}, "does not do what it is ordered"),
        ({"modes": ("store_sun",) * 48}, "which it may not"),
        ({"modes": None}, "does not have an order for each slot"),
    ],
)
def test_the_check_fails_orders_that_are_not_the_plan(change, fault):
    problem = home(battery(1), price=between(0, 2, 0.1, 2), base_load_kw=1)
    plan = solve(problem)
    wrong = replace(plan, batteries=(replace(plan.batteries[0], **change),))
    assert any(fault in each for each in check_plan(problem, wrong))


def test_tradeoffs_credit_the_clean_energy_that_is_left():
    cheapest, *_, cleanest = compare_tradeoffs(home(battery(1), co2=(20.0,) * 3 + (400.0,) * 45))
    assert (cheapest.cost, cheapest.co2_kg) == (0, 0)
    # The 9 kWh cost only their losses, and replace dirty energy later.
    assert cleanest.cost == pytest.approx(2 * 9 * (1 / 0.95 - 0.95))
    assert cleanest.co2_kg == pytest.approx(9 * (0.02 / 0.95 - 0.4 * 0.95))


def test_an_inverter_that_takes_no_orders_serves_the_house():
    deaf = battery(1, may_charge_from_grid=False, inverter=Inverter(can_hold=False))
    plan = solve(home(deaf, price=between(17, 20, 5, 1), base_load_kw=1, solar_kw=sun(2)))
    assert set(plan.batteries[0].modes) == {"serve_house"}


def test_an_inverter_that_takes_no_power_charges_only_where_all_of_it_fits():
    problem = home(
        battery(1, inverter=Inverter(takes_power=False)),
        price=between(0, 3, 0.1, 2),
        base_load_kw=between(0, 2, 3, 1),
        import_limit_kw=7,
    )
    assert solve(problem).batteries[0].order_kw[:3] == (0, 0, 5)


@pytest.mark.parametrize(
    ("unseen", "fault"), [("targets", "misses its target"), ("fuse", "over the import limit")]
)
def test_a_rule_that_the_dispatch_overlooks_fails_the_check(monkeypatch, unseen, fault):
    orders = dispatch._orders

    def careless(problem, own, inverter, around, searched):
        if unseen == "fuse":
            around = replace(around, import_limit=np.full(48, np.inf))
        own = replace(own, targets=()) if unseen == "targets" else own
        return orders(problem, own, inverter, around, searched)

    monkeypatch.setattr(dispatch, "_orders", careless)
    full = battery(1, targets=(Target(at=START + 20 * HOUR, kwh=10),))
    with pytest.raises(PlanningError, match=fault):
        solve(home(full, price=between(0, 2, 0.1, 2), base_load_kw=1, import_limit_kw=4))


def test_the_check_fails_an_ignored_override_and_unordered_curtailment():
    problem = home(battery(5), base_load_kw=1)
    held = battery(5, override=Override(until=START + HOUR, kw=0))
    faults = check_plan(replace(problem, batteries=(held,)), solve(problem))
    assert "Battery does not follow its override in slot 0" in faults
    sunny = home(export_price=-1, solar_kw=3)
    assert "curtails sun" in check_plan(replace(sunny, may_curtail=False), solve(sunny))[0]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"min_charge_kw": 1}, "min_charge_kw: cannot be combined"),
        ({"inverter": Inverter(shared_kw=0)}, "inverter.shared_kw: must be from"),
        ({"override": Override(until=START, kw=0, mode="store_sun")}, "needs inverter.can_store"),
        ({"override": Override(until=START, kw=0, mode="serve_house"), "inverter": None}, "needs"),
    ],
)
def test_what_an_inverter_cannot_follow_is_refused(fields, words):
    with pytest.raises(BadInputError, match=words):
        solve(home(battery(5, **fields)))


def test_files_hold_the_inverter_and_its_orders():
    problem = home(battery(5), base_load_kw=1, may_curtail=False)
    plan = solve(problem)
    assert problem_from_dict(problem_to_dict(problem)) == problem
    assert plan_from_dict(plan_to_dict(plan)) == plan
