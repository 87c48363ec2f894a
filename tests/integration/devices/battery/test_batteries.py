import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.home import HOUR, MINUTE, cheap, today

MODE = "sensor.battery_planned_mode"
POWER = "sensor.battery_planned_power"
pytestmark = pytest.mark.prices.with_args(cheap((12, 13)))


@pytest.fixture
async def home(home):
    await home.options("house", {"base_load_kw": 1})
    return home


async def plan_of(home):
    return (await home.ask("get_battery_plan", entity_id=MODE))[MODE]


async def test_it_charges_when_cheap_and_then_serves_the_house(home):
    await home.add_battery(level=10)
    changes = home.events("battery_mode_changed")
    assert home.state("sensor.battery_next_change") == today("12:00").isoformat()
    await home.run_until(today("12:00"), HOUR)
    assert (home.state(MODE), home.number(POWER)) == ("charge", 5)
    assert home.number("sensor.battery_planned_level") == pytest.approx(21.9, abs=0.1)
    assert home.attribute(MODE, "valid_until") == "2026-01-12T13:00:00+01:00"
    home.level(57)
    await home.jump_to(today("13:00"))
    assert (changes[0].data["mode"], changes[0].data["power_kw"]) == ("charge", 5)
    assert changes[1].data["previous_mode"] == "charge"
    assert home.number(POWER) == 0


@pytest.mark.parametrize("level", [14, 95])
async def test_a_level_outside_its_bounds_is_planned_from_as_it_is(home, level):
    await home.add_battery(level, reserve_percent=15, max_percent=90)
    assert home.state("sensor.wattwhen_plan_status") == "ok"
    assert home.coordinator.problem.batteries[0].initial_kwh == pytest.approx(level / 10)


@pytest.mark.parametrize("reading", ["unavailable", "unknown", "nan", "-3", "6553.5", "full"])
async def test_without_its_level_it_serves_the_house_and_recovers(home, reading):
    await home.add_battery(level=10)
    await home.jump_to(today("12:00"))
    home.level(reading)
    await home.settle()
    assert (home.state(MODE), home.attribute(MODE, "valid_until")) == ("serve_house", None)
    assert home.attribute("sensor.wattwhen_plan_status", "troubles") == ["no_battery_level"]
    home.level(10)
    await home.settle()
    assert (home.state(MODE), home.state("sensor.wattwhen_plan_status")) == ("charge", "ok")


async def test_a_level_in_energy_is_converted(home):
    await home.add_battery()
    home.hass.states.async_set("sensor.level", 2500, {"unit_of_measurement": "Wh"})
    await home.settle()
    assert (await plan_of(home))["level"] == 25


async def test_only_a_level_far_from_the_plan_is_planned_for_at_once(home):
    await home.add_battery()
    first = home.coordinator.data
    home.level(51)
    await home.settle()
    assert home.coordinator.data is first
    home.level(80)
    await home.settle()
    assert home.coordinator.problem.batteries[0].initial_kwh == 8


@pytest.mark.parametrize(
    ("mode", "extra", "kw", "level"),
    [
        ("charge", {}, 5, 97.4),
        ("export", {"power_kw": 2}, 2, 28.9),
        ("hold", {}, 0, 50),
        ("serve_house", {}, 0, 39.5),
    ],
)
async def test_an_override_holds_until_its_time_and_is_planned_around(home, mode, extra, kw, level):
    await home.add_battery()
    await home.call("override_battery", MODE, mode=mode, **extra)
    await home.restart()
    plan = await plan_of(home)
    assert (plan["mode"], plan["power_kw"], plan["overridden"]) == (mode, kw, True)
    assert plan["periods"][0]["end"] == plan["valid_until"] == "2026-01-12T10:00:00+01:00"
    assert plan["levels"][3] == pytest.approx(level, abs=0.1)
    await home.jump_to(today("10:00"))
    assert not home.attribute(MODE, "overridden")


async def test_an_override_and_a_target_can_be_cleared(home):
    await home.add_battery()
    await home.call("override_battery", MODE, mode="charge", valid_until="11:00")
    await home.call("set_battery_target", MODE, percent=100, at="18:00")
    await home.call("clear_battery_override", MODE)
    plan = await plan_of(home)
    assert (plan["overridden"], plan["levels"][35]) == (False, 100)
    await home.call("clear_battery_override", MODE, clear_target=True)
    assert (await plan_of(home))["target"] is None


async def test_more_power_than_it_has_is_refused(home):
    await home.add_battery()
    with pytest.raises(ServiceValidationError, match="at most 5 kW"):
        await home.call("override_battery", MODE, mode="charge", power_kw=9)


async def test_a_target_out_of_reach_is_neared_and_named(home):
    await home.add_battery(level=10)
    await home.add_appliance()
    await home.call("set_battery_target", MODE, percent=100, at="09:30")
    assert (home.state(MODE), home.number(POWER)) == ("charge", 5)
    assert [(u["name"], u["cause"]) for u in (await home.ask("get_plan"))["unmet"]] == [
        ("Battery", "target")
    ]
    reason = (await home.ask("get_plan"))["unmet"][0]["reason"]
    assert reason == "It will have 33 % on Monday at 09:30, not 100 %."
    assert home.start() is not None


@pytest.mark.parametrize(("allowed", "modes"), [(False, set()), (True, {"charge", "export"})])
async def test_it_trades_with_the_grid_only_if_it_may(home, allowed, modes):
    await home.options("house", {"base_load_kw": 0})
    await home.add_battery(may_charge_from_grid=allowed, may_export=allowed)
    assert {each["mode"] for each in (await plan_of(home))["periods"]} & {
        "charge",
        "export",
    } == modes


async def test_wear_that_outweighs_the_gain_leaves_it_alone(home):
    await home.add_battery(wear_cost=3)
    assert set((await plan_of(home))["levels"]) == {50}


async def test_the_switch_limit_counts_what_today_has_used(home):
    await home.add_battery(level=10, max_switches_per_day=1)
    await home.jump_to(today("12:00"))
    await home.call("override_battery", MODE, mode="export", duration=15 * MINUTE)
    home.level(60)
    await home.settle()
    await home.restart(back_at=today("12:15"))
    assert home.coordinator.problem.batteries[0].switches_used == 1
    assert home.state(MODE) != "charge"
    await home.jump_to(today("00:00", days=1))
    assert home.coordinator.problem.batteries[0].switches_used == 0


async def test_without_a_meter_its_saving_follows_from_its_level(home):
    saved = "sensor.wattwhen_money_saved"
    await home.add_battery(level=10, efficiency_percent=100)
    await home.jump_to(today("12:00"))
    home.level(50)
    await home.jump_to(today("13:00"))
    assert home.number(saved) == pytest.approx(-4 * 0.1)
    home.level(10)
    await home.jump_to(today("13:00") + 4 * HOUR)
    assert home.number(saved) == pytest.approx(4 * (2.0 - 0.1))
    # A recalibration is no energy.
    home.level(100)
    await home.jump_to(today("17:15"))
    assert home.number(saved) == pytest.approx(4 * (2.0 - 0.1))


@pytest.mark.parametrize(
    ("reserve", "level", "mode"), [(40, 40, "hold"), (40, 25, "hold"), (0, 0, "serve_house")]
)
async def test_a_reserve_that_the_inverter_does_not_know_of_is_held(home, reserve, level, mode):
    await home.add_battery(level, reserve_percent=reserve, may_charge_from_grid=False)
    assert home.state(MODE) == mode


async def test_correcting_the_capacity_saves_nothing(home):
    await home.add_battery(level=100)
    answers = {"name": "Battery", **home.subentry("Battery").data, "capacity_kwh": 9}
    await home.form("battery", answers, "Battery")
    await home.run_until(today("09:30"))
    assert home.number("sensor.wattwhen_money_saved") == 0
