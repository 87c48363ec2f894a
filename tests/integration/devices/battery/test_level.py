"""Level sensors that jump, or stand still."""

import pytest

from tests.integration.home import HOUR, cheap, today

from .inverter import MODE, STATUS, plan_of, set_up_house, troubles


@pytest.fixture
async def home(bare):
    """Power is cheap now, so a battery that seems empty would be charged at once."""
    await set_up_house(bare, cheap((9, 12)), load_kw=0.5)
    return bare


@pytest.mark.parametrize("reading", [0, 12])
async def test_a_drop_orders_no_charge_and_clears_when_the_level_is_back(home, reading):
    await home.add_battery(100)
    await home.call("override_battery", MODE, mode="hold", duration=HOUR)
    changes = home.events("battery_mode_changed")
    home.level(reading)
    await home.restart()
    await home.run_until(today("10:00"), HOUR / 2)
    assert (home.state(STATUS), troubles(home)) == ("partial", ["battery_level_jumped"])
    assert home.coordinator.problem.batteries[0].initial_kwh == 10
    assert "charge" not in {each.data["mode"] for each in changes}
    home.level(100)
    await home.settle()
    assert home.state(STATUS) == "ok"
    assert home.number("sensor.wattwhen_money_saved") <= 0


async def test_a_drop_that_moves_on_was_a_recalibration(home):
    await home.add_battery(100)
    home.level(40)
    await home.jump_to(today("09:15"))
    home.level(39)
    await home.settle()
    assert troubles(home) == ["battery_level_jumped"]
    await home.jump_to(today("09:45"))
    assert troubles(home) == []
    assert home.coordinator.problem.batteries[0].initial_kwh == pytest.approx(3.9)


async def test_a_leap_sells_nothing_until_it_has_lasted(bare):
    await set_up_house(bare, cheap((9, 10), price=9), load_kw=0.5)
    await bare.add_battery(10, may_export=True)
    bare.level(100)
    await bare.settle()
    assert (bare.state(MODE), troubles(bare)) == ("serve_house", ["battery_level_jumped"])
    await bare.jump_to(today("09:31"))
    assert (bare.state(MODE), troubles(bare)) == ("export", [])


async def test_a_level_that_stands_still_is_not_charged_for_ever(home):
    await home.add_battery(10)
    await home.call("set_battery_target", MODE, percent=100, at="11:00")
    await home.run_until(today("11:30"), HOUR / 2)
    assert troubles(home) == ["battery_level_stale"]
    assert (await plan_of(home))["levels"][0] > 90
    home.level(97)
    await home.settle()
    assert troubles(home) == []


async def test_a_level_that_is_stuck_at_full_in_the_dark_is_doubted(bare):
    # The test home has the coordinates of San Diego, where it is night.
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery(100)
    await bare.run_until(today("12:00"), HOUR)
    assert troubles(bare) == ["battery_level_stale"]


async def test_an_empty_battery_that_stays_empty_is_no_trouble(bare):
    await set_up_house(bare, 2, load_kw=0.5)
    await bare.add_battery(10)
    await bare.run_until(today("13:00"), HOUR)
    assert bare.state(STATUS) == "ok"
