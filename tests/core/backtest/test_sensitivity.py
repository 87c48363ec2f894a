import numpy as np
import pytest

from custom_components.wattwhen.core.backtest.sensitivity import latin_hypercube, sensitivity
from custom_components.wattwhen.core.errors import BadInputError
from tests.core.backtest.homes import at, home, machine

# A narrow dip at 04:00, and a broad one from 10:00 to 13:00.
PRICES = tuple({4: 0.1, 10: 0.3, 11: 0.3, 12: 0.3}.get(hour, 1.0) for hour in range(24))


def test_each_input_takes_each_shift_once():
    cube = latin_hypercube(12, 3, np.random.default_rng(0))
    assert np.sort(cube, axis=0).T.tolist() == [list(range(-12, 13))] * 3
    assert len(set(map(tuple, cube.T))) == 3


def test_a_budget_trades_the_on_time_cost_for_the_mean():
    cases = sensitivity(home(machine(), import_price=PRICES), [0, 60], [0, 24], cores=1)
    costs = {(c.spread_minutes, c.gamma): (c.plan.cost, c.mean_cost, c.worst_cost) for c in cases}
    assert costs[0, 0] == costs[0, 24] == pytest.approx((0.1, 0.1, 0.1))
    assert costs[60, 0] == pytest.approx((0.1, 0.7, 1))
    assert costs[60, 24][1] <= costs[60, 0][1]


@pytest.mark.parametrize(("prices", "mean"), [((0.0, 3.0, 6.0), 1), ((6.0, 3.0, 0.0), 2)])
def test_no_run_starts_before_the_horizon_and_later_slots_cost_its_mean(prices, mean):
    (case,) = sensitivity(home(machine(), import_price=prices), [60], [0], cores=1)
    assert case.mean_cost == pytest.approx(mean)


def test_a_run_under_way_does_not_stray():
    problem = home(machine(hours=2, started=at(-1)), import_price=(1.0, 5.0, 5.0))
    (case,) = sensitivity(problem, [60], [0], cores=1)
    assert case.worst_cost == pytest.approx(0.5)


def test_a_home_without_appliances_is_refused():
    with pytest.raises(BadInputError, match="appliances: there are none"):
        sensitivity(home(), [60], [0])


def test_a_home_in_which_nothing_can_be_planned_is_refused():
    with pytest.raises(BadInputError, match="none can be planned"):
        sensitivity(home(machine(hours=5), import_price=(1.0, 1.0)), [60], [0], cores=1)
