import numpy as np
import pytest

from custom_components.wattwhen.core.backtest.summary import interval


@pytest.mark.parametrize("days", [4, 30, 365])
def test_an_interval_holds_the_truth_19_times_in_20(days):
    rng = np.random.default_rng(0)
    bounds = np.array([interval(rng.normal(1, 3, days)) for _ in range(600)])
    assert np.mean((bounds[:, 0] < days) & (days < bounds[:, 1])) == pytest.approx(0.95, abs=0.025)


def test_weather_that_lasts_a_week_widens_the_interval():
    rng = np.random.default_rng(0)
    lasting = rng.normal(size=52).repeat(7)
    assert np.ptp(interval(lasting)) > 2 * np.ptp(interval(rng.permutation(lasting)))


def test_three_days_give_no_interval():
    assert interval(np.ones(3)) is None
