"""A car's level between readings, and readings that cannot be believed."""

import pytest

from tests.integration.devices.car.garage import (
    CHARGE,
    ENERGY,
    LEVEL,
    MODE,
    SLIDER,
    STATUS,
    Garage,
    periods,
    plan_of,
    troubles,
)
from tests.integration.home import HOUR, MINUTE, cheap, today

pytestmark = pytest.mark.prices.with_args(cheap((1, 6)))


@pytest.fixture
async def night(home):
    """A quarter of an hour before the cheap hours."""
    await home.jump_to(today("00:45", days=1))
    return home


async def level(home):
    return (await plan_of(home))["level"]


@pytest.mark.parametrize(
    ("sensor", "meter"),
    [("live", None), ("asleep", None), ("asleep", "power"), ("asleep", "energy"), (None, None)],
)
async def test_it_ends_just_above_its_target_in_one_stretch(night, sensor, meter):
    car = await Garage(night, 50, sensor=sensor, meter=meter).add()
    await car.run_until(today("06:59"))
    assert 80 <= car.percent <= 83
    assert car.stretches == 1


async def test_a_sleeping_sensor_is_a_trouble_until_it_wakes(night):
    car = await Garage(night, 50, sensor="asleep").add()
    await car.run_until(today("02:00"))
    assert await level(night) == pytest.approx(car.percent, abs=0.2)
    assert (night.state(STATUS), troubles(night)) == ("partial", ["stale_car_level"])
    car.report(wake=True)
    await night.settle()
    assert (night.state(STATUS), await level(night)) == ("ok", pytest.approx(66, abs=0.1))


@pytest.mark.parametrize("meter", ["power", "energy"])
async def test_a_charger_that_ignores_the_power_is_stopped_by_its_meter(night, meter):
    car = await Garage(night, 79, sensor="asleep", meter=meter, takes=lambda *_: 11).add()
    await car.run_until(today("01:30"), step=MINUTE)
    assert 80 <= car.percent <= 82


async def test_a_counter_that_moves_once_an_hour_does_not_overcharge(night):
    car = Garage(night, 30, sensor="asleep", meter="energy")
    car.counts_every = HOUR
    await car.add()
    await car.run_until(today("06:00"))
    assert 80 <= car.percent <= 83


async def test_a_counter_that_stands_still_means_that_nothing_went_in(night):
    warnings = night.events("target_at_risk")
    car = await Garage(night, 50, sensor="asleep", meter="energy", takes=lambda *_: 0).add()
    await car.run_until(today("02:00"))
    assert (await level(night), night.state(CHARGE)) == (50, "on")
    assert night.number("sensor.wattwhen_money_saved") == 0
    assert troubles(night) == ["car_not_charging"]
    (warning,) = warnings
    assert "draws nothing" in warning.data["reason"]
    car.takes = lambda kw, _: kw
    await car.run_until(today("02:15"))
    assert night.state(STATUS) == "ok"


@pytest.mark.parametrize("counter", [0, 5000, "unavailable"])
async def test_while_a_counter_is_reset_or_lost_the_order_counts(night, counter):
    car = await Garage(night, 50, sensor="asleep", meter="energy").add()
    await car.run_until(today("01:15"))
    night.freezer.move_to(today("01:30"))
    night.hass.states.async_set(ENERGY, counter, {"unit_of_measurement": "kWh"})
    await night.settle()
    assert await level(night) == pytest.approx(58.25, abs=0.1)
    assert troubles(night) == ["no_car_meter"] * (counter == "unavailable")


async def test_a_late_reading_does_not_undo_what_was_metered(night):
    car = await Garage(night, 50, sensor="asleep", meter="energy").add()
    await car.run_until(today("02:00"))
    night.level(60)
    await night.settle()
    assert (await level(night), troubles(night)) == (pytest.approx(car.percent, abs=0.2), [])


async def test_a_reading_corrects_what_was_only_ordered(night):
    car = await Garage(night, 50, sensor="asleep", takes=lambda *_: 5.5).add()
    await car.run_until(today("02:00"))
    car.report(wake=True)
    await night.settle()
    assert await level(night) == pytest.approx(58, abs=0.1)


@pytest.mark.parametrize(("meter", "expected"), [(None, 62.7), ("energy", 74.75)])
async def test_the_estimate_survives_a_restart(night, meter, expected):
    car = await Garage(night, 50, sensor="asleep", meter=meter).add()
    await car.run_until(today("01:30"))
    await night.hass.config_entries.async_unload(night.entry.entry_id)
    night.freezer.move_to(today("02:30"))
    car.counter += 11
    car.report()
    await night.restart()
    assert await level(night) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    ("reading", "trouble"),
    [(bad, "no_battery_level") for bad in ("unavailable", "unknown", "nan", -1, 255, 0)]
    + [(20, "stale_car_level")],
)
async def test_a_bad_reading_orders_nothing_and_clears_by_itself(night, reading, trouble):
    await Garage(night, 83).add()
    night.level(reading)
    await night.jump_to(today("01:30"))
    assert (night.state(CHARGE), await periods(night), troubles(night)) == ("off", [], [trouble])
    night.level(83)
    await night.settle()
    assert night.state(STATUS) == "ok"


async def test_an_override_and_the_last_level_stand_across_a_restart(night):
    await Garage(night, 50).add()
    await night.call("override_battery", MODE, mode="hold", duration="02:00:00")
    night.level("unavailable")
    await night.restart(back_at=today("01:30"))
    assert (night.state(CHARGE), night.attribute(MODE, "overridden")) == ("off", True)
    await night.jump_to(today("02:45"))
    assert (night.state(CHARGE), await level(night)) == ("on", 50)


async def test_a_fall_that_lasts_is_believed(night):
    await Garage(night, 83).add()
    night.level(40)
    await night.jump_to(today("01:15"))
    night.level(39)
    await night.jump_to(today("02:00"))
    assert (night.state(CHARGE), await level(night), troubles(night)) == ("on", 39, [])


async def test_a_blip_upwards_loses_nothing_of_the_estimate(night):
    car = await Garage(night, 50, sensor="asleep").add()
    await car.run_until(today("01:30"))
    for reading in (100, 50):
        night.level(reading)
        await night.settle()
        assert await level(night) == pytest.approx(car.percent, abs=0.2)


async def test_a_sensor_that_wakes_after_a_charge_of_the_households_own_is_believed(night):
    await Garage(night, 50, sensor="asleep").add()
    await night.call("override_battery", MODE, mode="hold", duration="03:00:00")
    await night.jump_to(today("03:00"))
    night.level(85)
    await night.settle()
    assert (await level(night), await periods(night), troubles(night)) == (85, [], [])


@pytest.mark.parametrize(
    ("sensor", "back", "reading", "expected"),
    [
        ("asleep", "17:00", 50, 50),
        ("asleep", "07:30", 50, 68.6),
        ("asleep", "17:00", 20, 20),
        ("asleep", "17:00", "unavailable", 30),
        ("live", "17:00", 80, 30),
        ("live", "09:00", 80, 80),
    ],
)
async def test_a_trip_uses_energy_whatever_the_sensor_says(night, sensor, back, reading, expected):
    car = await Garage(night, 50 if sensor == "asleep" else 80, sensor=sensor).add()
    await car.run_until(today("03:15"))
    await night.jump_to(today("07:00"))
    await car.leave()
    await night.jump_to(today(back))
    night.level(reading)
    await night.settle()
    night.hass.states.async_set("sensor.charger", "connected")
    await night.settle()
    assert await level(night) == pytest.approx(expected, abs=0.6)
    assert ("no_battery_level" in troubles(night)) == (expected == 30)
    assert bool(await periods(night)) == (expected < 80)
    night.level(45 if expected == 30 else reading)
    await night.settle()
    assert "no_battery_level" not in troubles(night)


@pytest.mark.parametrize(("minutes", "expected"), [(2, 70), (60, 30)])
async def test_the_slider_is_reset_by_a_trip_but_not_by_moving_the_car(night, minutes, expected):
    car = await Garage(night, 70, sensor=None).add()
    await car.leave()
    assert night.number(SLIDER) == 30
    await night.jump_to(today("00:45") + minutes * MINUTE)
    await car.arrive(70)
    assert night.number(SLIDER) == expected


async def test_a_new_capacity_is_no_jump(night):
    await Garage(night, 50).add()
    answers = {"name": "Car", "capacity_kwh": 30, "charge_kw": 11, "level_sensor": LEVEL}
    await night.form("car", answers, "Car")
    assert (await level(night), troubles(night)) == (50, [])
