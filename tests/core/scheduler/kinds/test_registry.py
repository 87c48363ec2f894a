"""A kind of device that is registered from outside is validated, planned and checked."""

from dataclasses import replace
from itertools import combinations, product
from random import Random

import pytest

from custom_components.wattwhen.core.errors import BadInputError
from custom_components.wattwhen.core.files import plan_to_dict, problem_to_dict
from custom_components.wattwhen.core.problem import Robustness
from custom_components.wattwhen.core.scheduler import check_plan, solve
from custom_components.wattwhen.core.scheduler.kinds import register
from tests.core.scheduler.homes import home, machine, some, starts
from tests.core.scheduler.toy import KETTLE, Kettle

TEA = Kettle(name="tea", kw=2, slots=2)


@pytest.fixture
def registered():
    remove = register(KETTLE)
    yield
    remove()


def test_it_shares_the_fuse_with_an_appliance(registered):
    problem = home([1, 5, 2, 3], machine(kwh=3), other_devices=(TEA,), import_limit_kw=4)
    plan = solve(problem)
    assert plan.device("tea").energy_kwh == (0, 0, 2, 2)
    assert (starts(plan), plan.grid_kwh, plan.status) == ({"washer": 0}, (3, 0, 2, 2), "optimal")
    assert "other_devices" not in problem_to_dict(problem) | plan_to_dict(plan)


def test_its_own_check_and_the_balance_both_see_a_damaged_plan(registered):
    problem = home([1, 5, 2], other_devices=(TEA,))
    plan = solve(problem)
    damaged = plan.with_devices([replace(plan.device("tea"), energy_kwh=(2, 1, 1))])
    faults = check_plan(problem, damaged)
    assert {"slot 1 does not balance", "tea is not on for 2 whole slots"} <= set(faults)


@pytest.mark.parametrize("seed", range(8))
def test_its_binaries_are_whole_and_the_best(registered, seed):
    rng = Random(seed)
    prices, sun = some(rng, 6, 0.1, 1), some(rng, 6, 0, 3)
    pair = (TEA, Kettle(name="soup", kw=1.5, slots=3))
    plan = solve(home(prices, other_devices=pair, solar_kw=sun, import_limit_kw=2.2))
    costs = []
    for tea, soup in product(combinations(range(6), 2), combinations(range(6), 3)):
        bought = [max(2 * (k in tea) + 1.5 * (k in soup) - sun[k], 0) for k in range(6)]
        if max(bought) <= 2.2:
            costs.append(sum(a * b for a, b in zip(bought, prices, strict=True)))
    assert plan.cost == pytest.approx(min(costs), abs=2e-4)


def test_marginal_prices_leave_its_binaries_alone(registered):
    washer, kettle = machine(spread_minutes=60), replace(TEA, slots=1)
    problem = home([1, 2, 3], washer, other_devices=(kettle,), solar_kw=(0, 0, 3.5))
    plan = solve(replace(problem, robustness=Robustness()))
    assert plan.marginal_weights == pytest.approx((1 / 3, 2 / 3, 0), abs=1e-6)


@pytest.mark.parametrize(
    ("devices", "error"),
    [
        ((replace(TEA, slots=9),), r"kettles\[0\].slots"),
        ((replace(TEA, name="washer"),), r"kettles\[0\].name: 'washer' is used twice"),
        ((TEA,) * 5, "kettles: has 5 items, and the limit is 4"),
    ],
)
def test_it_is_validated(registered, devices, error):
    with pytest.raises(BadInputError, match=error):
        solve(home([1, 2], machine(), other_devices=devices))


def test_a_kind_is_registered_once(registered):
    with pytest.raises(ValueError, match="registered already"):
        register(KETTLE)


def test_a_device_of_no_known_kind_is_refused():
    with pytest.raises(BadInputError, match="no kind is registered for Kettle"):
        solve(home([1, 2], other_devices=(TEA,)))
