"""Back-tests under a tariff."""

import json
from datetime import date, time
from pathlib import Path

import pytest

from custom_components.wattwhen.core.problem import PeakCharge
from custom_components.wattwhen.core.tariffs import Fee, PeakRule, Support, Tariff, Version
from tests.core.backtest.homes import at, by_hour, car, home, hourly, machine, replayed
from tests.core.backtest.test_commands import BACKTEST
from tests.core.backtest.test_commands import wattwhen as wattwhen

STEPS = ((0, 150), (2, 250), (5, 420))


def tariff(**terms):
    return Tariff(versions=(Version(**terms),))


def test_a_fee_by_time_that_begins_on_a_date():
    evening = Fee(price=2, start=time(17), end=time(21))
    terms = Tariff(versions=(Version(), Version(valid_from=date(2026, 1, 7), fees=(evening,))))
    result = replayed(home(machine()), hourly(by_hour(1)), tariff=terms)
    assert result.costs("unplanned") == pytest.approx([1, 1, 3, 3])
    assert result.costs("nominal") == pytest.approx([1] * 4)


def test_support_ends_at_the_monthly_cap():
    terms = tariff(support=Support(threshold=1, share=0.5), monthly_cap_kwh=25)
    result = replayed(home(batteries=(car(),)), hourly(by_hour(3)), tariff=terms)
    assert result.costs("unplanned") == pytest.approx([20, 20, 25, 30])


def test_a_downloads_steering_of_a_car_is_left_behind():
    result = replayed(home(batteries=(car(charge_cost=(0.1,) * 48),)), hourly(by_hour(1)))
    assert result.costs("nominal") == pytest.approx([10] * 4)


def test_a_plan_knows_when_the_cap_is_passed():
    terms = tariff(fixed_price=1, monthly_cap_kwh=20)
    result = replayed(home(batteries=(car(),)), hourly(by_hour(5, {3: 2})), tariff=terms)
    assert result.costs("nominal") == pytest.approx([10, 10, 20, 20])


@pytest.mark.parametrize("in_problem", [False, True])
def test_capacity_steps(in_problem):
    terms = {"steps": STEPS, "count": 3, "one_per_day": True}
    problem = home(batteries=(car(),), peak_charge=PeakCharge(**terms) if in_problem else None)
    own = None if in_problem else tariff(peaks=(PeakRule(**terms),))
    result = replayed(problem, hourly(by_hour(1)), tariff=own)
    assert result.costs("unplanned") == pytest.approx([10 + 250, 10 + 170, 10, 10])
    assert result.costs("nominal") == pytest.approx([10 + 150, 10, 10, 10])


def test_a_problems_weights_repeat_daily_and_its_next_month_is_not_charged_twice():
    weights = tuple(float(7 <= hour % 24 < 20) for hour in range(48))
    charges = tuple(
        PeakCharge(price_per_kw=5, weights=weights, resets_at=at(hours)) for hours in (30, 700)
    )
    prices = hourly(by_hour(1, {3: 0.5}))
    result = replayed(home(batteries=(car(),), peak_charge=charges), prices)
    assert result.costs("unplanned") == pytest.approx([10 + 50, 10, 10, 10])
    assert result.costs("nominal") == pytest.approx([5] * 4)


def test_the_command_takes_a_tariff_in_another_currency(wattwhen):
    terms = {"currency": "NOK", "versions": [{"vat_percent": 25, "fees": [{"price": 0.5}]}]}
    Path("tariff.json").write_text(json.dumps(terms))
    command = f"{BACKTEST} --tariff tariff.json"
    assert "NOK per EUR as --exchange-rate" in wattwhen(command, 2).err
    assert "leave out --fee" in wattwhen(f"{command} --fee 1", 2).err
    out = wattwhen(f"{command} --exchange-rate 10").out
    assert "prices × 10 under the tariff in tariff.json" in out
    assert out.split("NOK")[1].split("unplanned")[1].split()[0] == "52.00"
