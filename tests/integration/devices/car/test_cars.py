import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.devices.car.garage import CHARGE, MODE, PLUG, Garage, periods, plan_of
from tests.integration.home import cheap, local, today

SENSORS = {"level_sensor": "sensor.level", "plugged_sensor": PLUG}
pytestmark = pytest.mark.prices.with_args(cheap((12, 15)))


async def test_plugged_in_before_tomorrows_prices_it_charges_at_noon(home):
    home.level(50)
    home.hass.states.async_set(PLUG, "Disconnected")
    await home.add_car(**SENSORS, departure="08:00")
    assert (home.state(CHARGE), home.coordinator.problem.batteries) == ("off", ())
    await home.jump_to(today("10:00"))
    home.hass.states.async_set(PLUG, "awaiting_start")
    await home.settle()
    charging = await periods(home)
    assert "2026-01-12T12:00" <= charging[0]["start"] < charging[-1]["end"] < "2026-01-12T15:01"
    slots = (await home.ask("get_plan"))["slots"]
    assert [slot["estimated"] for slot in slots] == [False] * 56 + [True] * 136

    await home.jump_to(today("14:00"))
    assert (home.state(CHARGE), home.number("sensor.car_planned_power")) == ("on", 11)
    assert home.number("sensor.car_planned_current") == 15.9
    home.hass.states.async_set(PLUG, "unavailable")
    await home.settle()
    assert home.state(CHARGE) == "on"
    home.hass.states.async_set(PLUG, "off")
    await home.settle()
    assert home.state(CHARGE) == "off"


async def test_on_friday_a_target_for_monday_is_no_rush(home):
    await home.jump_to(local("2026-01-16 16:00"))
    home.level(20)
    await home.add_car(level_sensor="sensor.level", weekdays={"departure_days": ["mon"]})
    await home.call("set_battery_target", MODE, percent=100, at="2026-01-19 07:00")
    assert await periods(home) == []
    assert home.state("sensor.wattwhen_plan_status") == "ok"


async def test_each_weekday_has_its_own_departure(home):
    days = {
        "departure_days": ["wed"],
        "other_departures": [{"weekday": "tue", "departure": "5:30", "target_percent": 95}],
    }
    await home.add_car(weekdays=days)
    assert (await plan_of(home))["target"] == {"at": "2026-01-13T05:30:00+01:00", "percent": 95}
    await home.jump_to(today("06:00", days=1))
    assert (await plan_of(home))["target"] == {"at": "2026-01-14T07:00:00+01:00", "percent": 80}


async def test_with_no_departure_it_waits_for_one(home):
    await home.add_car(weekdays={"departure_days": []})
    assert ((await plan_of(home))["target"], await periods(home)) == (None, [])


async def test_it_never_charges_below_the_chargers_lowest_power(home):
    home.level(79.5)
    await home.add_car(level_sensor="sensor.level")
    assert [each["kw"] for each in await periods(home)] == [4.14]


async def test_without_a_sensor_its_level_is_set_and_then_followed(home):
    level = "number.car_charge_level"
    await home.add_car()
    assert home.number(level) == 30
    await home.call("number.set_value", level, value=60)
    await home.jump_to(today("11:45"))
    await home.run_until(today("15:15"))
    assert 80 <= home.number(level) <= 82
    await home.jump_to(today("07:01", days=1))
    assert home.number(level) == 30


async def test_a_chargers_meter_is_believed_over_the_plan(home):
    home.power(0)
    await home.add_car(advanced={"power_sensor": "sensor.plug"})
    await home.jump_to(today("12:00"))
    await home.run_until(today("13:00"))
    assert home.number("number.car_charge_level") == 30


async def test_without_its_level_charge_now_is_unknown(home):
    home.level("unavailable")
    await home.add_car(level_sensor="sensor.level")
    assert home.state(CHARGE) == "unknown"


async def test_an_override_may_charge_past_the_usual_target(home):
    home.level(80)
    await home.add_car(level_sensor="sensor.level")
    await home.call("override_battery", MODE, mode="charge")
    assert (await plan_of(home))["levels"][3] == pytest.approx(96.5)


async def test_it_powers_the_house_only_in_its_window(home):
    await home.options("house", {"base_load_kw": 2})
    home.level(95)
    window = {"discharge_kw": 5, "discharge_from": "17:00", "discharge_until": "19:00"}
    await home.add_car(level_sensor="sensor.level", to_home=window)
    (giving,) = await periods(home, "serve_house")
    assert (giving["start"][11:16], giving["end"][11:16]) == ("17:00", "19:00")


async def test_the_fuse_throttles_it(home):
    await home.options("house", {"base_load_kw": 2})
    await home.options("connection", {"fuse_amperes": 16, "phases": "3"})
    await home.add_car()
    assert max(each["kw"] for each in await periods(home)) == pytest.approx(16 * 0.69 - 2)


async def test_what_it_gives_the_house_lowers_a_level_that_has_no_sensor(home):
    await home.options("house", {"base_load_kw": 2.7})
    await home.jump_to(today("17:00"))
    window = {"discharge_kw": 5, "discharge_from": "17:00", "discharge_until": "18:00"}
    await home.add_car(to_home=window)
    await home.call("number.set_value", "number.car_charge_level", value=95)
    await home.run_until(today("18:30"))
    assert home.number("number.car_charge_level") == 90


async def test_a_new_plan_in_mid_quarter_keeps_its_power(home):
    await home.jump_to(today("06:45", days=1))
    home.level(76)
    await home.add_car(level_sensor="sensor.level")
    kw = home.number("sensor.car_planned_power")
    await home.jump_to(today("06:52"))
    home.level(76 + 4 * 7 / 15)
    await home.call("button.press", "button.wattwhen_plan_again")
    assert home.number("sensor.car_planned_power") == kw > 10


@pytest.mark.parametrize(
    ("house_kw", "state", "kw"), [(2, "on", 9.04), (9, "off", 0), (11.04, "off", 0)]
)
async def test_an_override_keeps_within_the_fuse(home, house_kw, state, kw):
    await home.options("house", {"base_load_kw": house_kw})
    await home.options("connection", {"fuse_amperes": 16, "phases": "3"})
    await home.add_car()
    await home.call("override_battery", MODE, mode="charge")
    assert (home.state(CHARGE), home.number("sensor.car_planned_power")) == (state, kw)
    assert home.state("sensor.wattwhen_plan_status") == "partial"


async def test_an_override_is_one_that_the_charger_can_follow(home):
    await home.add_car()
    await home.call("override_battery", MODE, mode="charge", power_kw=1)
    assert home.number("sensor.car_planned_current") == 6
    with pytest.raises(ServiceValidationError, match="not set up to give power"):
        await home.call("override_battery", MODE, mode="export")


@pytest.mark.parametrize(
    ("mode", "back", "stands"),
    [("charge", "09:02", True), ("charge", "10:00", False), ("hold", "10:00", True)],
)
async def test_a_trip_ends_an_override_to_charge(home, mode, back, stands):
    car = await Garage(home, 50).add()
    await home.call("override_battery", MODE, mode=mode, duration="05:00:00")
    await car.leave()
    await home.restart(back_at=today(back))
    await car.arrive(49)
    assert home.attribute(MODE, "overridden") == stands


async def test_an_override_to_charge_runs_through_the_departure(home):
    await Garage(home, 80).add(departure="09:10")
    await home.call("override_battery", MODE, mode="charge")
    assert home.state(CHARGE) == "on"
    assert (await plan_of(home))["levels"][3] == pytest.approx(96.5)
