"""Targets that are missed, hard to reach or dated, and the stretches that meet them."""

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.devices.car.garage import (
    CHARGE,
    MODE,
    STATUS,
    Garage,
    hours_of,
    plan_of,
    unmet,
)
from tests.integration.home import STOCKHOLM, cheap, local, today

SAVED = "sensor.wattwhen_money_saved"


def falling(per_hour):
    """Prices that fall all night, and are high from 07:00."""

    def at(moment):
        there = moment.astimezone(STOCKHOLM)
        return 1 - per_hour * (there.hour + there.minute / 60) if there.hour < 7 else 2.0

    return at


def tapering(kw, percent):
    return min(kw, 4) if percent >= 90 else kw


async def test_a_missed_target_is_pursued_without_a_break(home):
    await home.jump_to(today("06:00", days=1))
    warnings = home.events("target_at_risk")
    car = await Garage(home, 40).add()
    assert unmet(home) == ["Car: It will have 56 % on Tuesday at 07:00, not 80 %."]
    changes = async_capture_events(home.hass, EVENT_STATE_CHANGED)
    await car.run_until(today("07:30"))
    assert {e.data["new_state"].state for e in changes if e.data["entity_id"] == CHARGE} <= {"on"}
    await home.restart()
    assert unmet(home) == ["Car: It did not have 80 % on Tuesday at 07:00, so charging goes on."]
    await car.run_until(today("09:00"))
    assert 80 <= car.percent <= 83
    assert (car.stretches, home.state(CHARGE), home.state(STATUS)) == (1, "off", "ok")
    assert [(each.data["at"], each.data["percent"]) for each in warnings] == [
        ("2026-01-13T07:00:00+01:00", 80)
    ]


async def test_unplugging_ends_the_pursuit(home):
    await home.jump_to(today("06:45", days=1))
    car = await Garage(home, 40).add()
    await car.run_until(today("07:15"))
    await car.leave()
    await car.arrive(45)
    assert (home.state(CHARGE), unmet(home)) == ("off", [])


async def test_without_a_plug_sensor_it_is_pursued_while_the_level_rises(home):
    await home.jump_to(today("06:45", days=1))
    car = await Garage(home, 30, plug=False).add()
    await car.run_until(today("08:00"))
    assert home.state(CHARGE) == "on"
    car.here = False
    await car.run_until(today("08:45"))
    assert (home.state(CHARGE), home.attribute(CHARGE, "plugged_in")) == ("off", False)


async def test_a_dated_target_that_is_cleared_is_not_pursued(home):
    car = await Garage(home, 80).add()
    await home.call("set_battery_target", MODE, percent=100, at="09:15")
    await car.run_until(today("09:30"))
    assert home.state(CHARGE) == "on"
    await home.call("clear_battery_override", MODE, clear_target=True)
    assert home.state(CHARGE) == "off"


async def test_a_miss_is_told_in_the_households_language(home):
    await home.jump_to(today("06:00", days=1))
    await Garage(home, 40).add()
    await home.hass.config.async_update(language="sv")
    for _ in range(2):
        await home.call("button.press", "button.wattwhen_plan_again")
    assert unmet(home) == ["Car: Den kommer att ha 56 % på tisdag kl. 07:00, inte 80 %."]


@pytest.mark.prices.with_args(falling(0.01))
@pytest.mark.parametrize("sensor", ["live", "asleep"])
async def test_a_car_that_slows_down_is_full_in_time(home, sensor):
    await home.jump_to(today("02:00", days=1))
    car = await Garage(home, 70, sensor=sensor, takes=tapering).add(target_percent=100)
    await car.run_until(today("07:00"))
    assert (car.percent, car.stretches) == (pytest.approx(100), 1)


@pytest.mark.prices.with_args(cheap((1, 6)))
@pytest.mark.parametrize(("meter", "really"), [("power", 96), ("power", 99), ("energy", 99)])
async def test_the_car_decides_when_it_is_full(home, meter, really):
    await home.jump_to(today("01:00", days=1))
    car = await Garage(home, 97, sensor="asleep", meter=meter).add(target_percent=100)
    car.percent = really
    await car.run_until(today("02:30"))
    assert (car.percent, home.state(CHARGE), unmet(home)) == (pytest.approx(100), "off", [])


@pytest.mark.prices.with_args(falling(0.12))
async def test_a_car_that_has_been_slow_begins_earlier_whatever_the_price(home):
    await home.jump_to(today("02:00", days=1))
    car = await Garage(home, 60, takes=lambda kw, _: min(kw, 5.5)).add()
    assert (await hours_of(home))[0][0] >= "05:30"
    await car.run_until(today("08:30"))
    await car.leave()
    await home.restart(back_at=today("03:00", days=1))
    await car.arrive(60)
    await car.run_until(today("07:00"))
    assert 80 <= car.percent <= 83


async def test_a_target_for_saturday_adds_to_tuesdays_commute(home):
    await home.jump_to(today("20:00"))
    await Garage(home, 30).add(weekdays={"departure_days": ["tue"]})
    await home.call("set_battery_target", MODE, percent=100, at="2026-01-17 09:00")
    plan = await plan_of(home)
    assert [(each["at"][:16], each["percent"]) for each in plan["targets"]] == [
        ("2026-01-13T07:00", 80),
        ("2026-01-17T09:00", 100),
    ]
    assert 80 <= plan["levels"][11 * 4 - 1] == max(plan["levels"]) <= 83
    await home.jump_to(local("2026-01-16 20:00"))
    assert (await plan_of(home))["levels"][13 * 4 - 1] == 100


@pytest.mark.parametrize(
    ("at", "percent", "by_seven"),
    [("07:00", 50, 80), ("07:00", 90, 90), ("23:00", 60, 80), ("2026-01-13 16:30", 100, 100)],
)
async def test_a_dated_target_never_lowers_the_usual_one(home, at, percent, by_seven):
    await home.jump_to(today("20:00"))
    await Garage(home, 30).add()
    await home.call("set_battery_target", MODE, percent=percent, at=at)
    levels = (await plan_of(home))["levels"]
    assert by_seven <= levels[11 * 4 - 1] <= by_seven + 3
    assert at != "23:00" or levels[3 * 4 - 1] >= percent


async def test_nothing_is_planned_above_the_cars_own_limit(home):
    home.level(90, "number.limit")
    limits = {"limit_percent": 70, "limit_sensor": "number.limit"}
    await Garage(home, 80).add(target_percent=100, advanced=limits)
    assert unmet(home) == [
        "Car: Its own charge limit of 90 % keeps it from having 100 % on Tuesday at 07:00."
    ]
    home.level("unavailable", "number.limit")
    await home.call("override_battery", MODE, mode="charge", duration="03:00:00")
    assert max((await plan_of(home))["levels"]) == 90
    home.level(100, "number.limit")
    await home.settle()
    assert (max((await plan_of(home))["levels"]), unmet(home)) == (100, [])


async def test_a_running_charge_is_kept_when_a_later_hour_gets_a_little_cheaper(bare):
    await bare.jump_to(today("01:00", days=1))
    await bare.set_up_on_sensor(cheap((1, 7), price=1))
    car = await Garage(bare, 50).add()
    await car.run_until(today("01:30"))
    for later, state in ((0.98, "on"), (0.5, "off")):
        bare.prices(
            lambda at, later=later: min(cheap((1, 7), price=1)(at), cheap((4, 7), price=later)(at))
        )
        await bare.settle()
        assert bare.state(CHARGE) == state


@pytest.mark.prices.with_args(cheap((1, 6)))
@pytest.mark.parametrize(("meter", "kw"), [(None, 11), ("energy", 9), ("power", 9)])
async def test_savings_are_counted_against_charging_on_arrival(home, meter, kw):
    await home.jump_to(today("21:00"))
    takes = lambda ordered, _: min(ordered, kw)  # noqa: E731
    car = await Garage(home, 60, sensor="asleep", meter=meter, takes=takes).add()
    await car.run_until(today("01:30", days=1))
    await home.restart()
    await car.run_until(today("04:00"))
    if meter is None:
        # Until the car leaves, its sensor may still wake and show that nothing was charged.
        assert home.number(SAVED) == 0
        await car.leave()
    assert home.number(SAVED) == pytest.approx((car.counter - 1000) * (2 - 0.1), rel=0.01)


@pytest.mark.prices.with_args(cheap((22, 24), price=1))
async def test_a_charge_while_home_assistant_is_off_is_costed_from_when_it_went_off(home):
    await home.jump_to(today("21:00"))
    car = await Garage(home, 50, sensor="asleep", meter="energy").add()
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    home.freezer.move_to(today("23:45"))
    car.counter += 22
    car.report()
    await home.restart()
    await car.leave()
    assert home.coordinator.memory.savings.months
    assert home.number(SAVED) == pytest.approx(0, abs=0.1)


@pytest.mark.prices.with_args(cheap((9, 10), price=1))
async def test_charging_on_arrival_saves_nothing(home):
    car = await Garage(home, 70).add()
    await car.run_until(today("10:30"))
    assert car.percent >= 80
    assert home.number(SAVED) == pytest.approx(0, abs=0.05)


@pytest.mark.prices.with_args(cheap((1, 6)))
async def test_what_it_gives_the_house_saves_only_what_refilling_leaves(home):
    await home.options("house", {"base_load_kw": 2.7})
    await home.jump_to(today("23:00"))
    window = {"discharge_kw": 5, "discharge_from": "23:00", "discharge_until": "00:00"}
    # With no meter, what is counted is the order in whole amperes, as a charger would draw it.
    car = Garage(home, 80, sensor=None, takes=lambda kw, _: round(kw / 0.69) * 0.69)
    await car.add(to_home=window)
    await home.run_until(today("00:15", days=1))
    assert home.number(SAVED) == pytest.approx(2.7 * 2, abs=0.05)
    await car.run_until(today("06:15"))
    drawn, given_back = car.counter - 1000, 2.7 / 0.9**2
    baseline = 2 * (drawn - given_back)
    assert home.number(SAVED) == pytest.approx(2.7 * 2 - drawn * 0.1 + baseline, abs=0.05)


@pytest.mark.prices.with_args(cheap((1, 6)))
async def test_a_charger_that_takes_no_orders_is_planned_as_charging_at_once(home):
    await Garage(home, 50).add()
    (car,) = home.coordinator.household
    car.unsteered = True
    await home.call("button.press", "button.wattwhen_plan_again")
    assert (await hours_of(home), unmet(home)) == ([("09:00", "11:00")], [])


@pytest.mark.prices.with_args(cheap((5, 7), price=0.6, otherwise=1))
async def test_cheaper_last_hours_do_not_draw_a_full_charge_up_to_the_departure(home):
    await home.jump_to(today("02:00", days=1))
    await Garage(home, 70).add(target_percent=100)
    assert (await hours_of(home))[-1][1] <= "05:45"


@pytest.mark.prices.with_args(cheap((1, 6)))
@pytest.mark.parametrize(
    ("at", "action", "data"),
    [
        ("06:45", "override_battery", {"mode": "hold"}),
        ("07:15", "override_battery", {"mode": "hold"}),
        ("07:15", "clear_battery_override", {"clear_target": True}),
    ],
)
async def test_a_missed_target_can_be_called_off(home, at, action, data):
    await home.jump_to(today("06:45", days=1))
    car = await Garage(home, 20).add()
    await car.run_until(today(at))
    await home.call(action, MODE, **data)
    await home.jump_to(today("08:30"))
    assert (home.state(CHARGE), unmet(home)) == ("off", [])


@pytest.mark.prices.with_args(cheap((1, 6)))
async def test_an_empty_car_gets_its_lowest_level_at_once_and_the_rest_at_night(home):
    await home.jump_to(today("18:00"))
    car = await Garage(home, 4).add(minimum_percent=20)
    await car.run_until(today("19:30"))
    assert 20 <= car.percent <= 23
    assert ((await hours_of(home))[0][0], unmet(home)) == ("01:00", [])
