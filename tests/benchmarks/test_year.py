"""The year's benchmark: its bills, and that its checks can fail."""

from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.year.bills import Bill, Month
from benchmarks.year.device import Scene
from benchmarks.year.machines import Dishwasher
from benchmarks.year.rechargeables import Battery, Car
from benchmarks.year.world import PEAK_PRICE, ZONE, World, midnight, read_world
from tests.integration.control.stand_ins import StandIn

QUARTER = timedelta(minutes=15)


def flat_world(first_day):
    zeros = np.zeros(5 * 96)
    series = dict.fromkeys(("load", "sun", "sun_forecast", "litres"), zeros)
    start = midnight(first_day)
    return World(zone=ZONE, start=start, slots=range(4 * 96), spot=zeros + 0.04, seed=1, **series)


@pytest.fixture
def scene(hass):
    return Scene(flat_world(date(2026, 1, 12)), SimpleNamespace(hass=hass))


async def connected(kind, scene):
    device = kind(scene)
    device.real = await StandIn(scene.home.hass, device.make, device.key).set_up()
    return device


def test_the_peak_charge_counts_one_hour_a_day_and_the_night_by_half():
    kw = dict.fromkeys(range(4 * 96), 0.0)
    for day, hour, power in ((0, 8, 6), (0, 9, 5), (1, 2, 10), (2, 12, 4), (3, 12, 3)):
        kw |= dict.fromkeys(range(96 * day + 4 * hour, 96 * day + 4 * hour + 4), power)
    assert flat_world(date(2026, 5, 1)).peak_bill(kw) == pytest.approx(5 * PEAK_PRICE)
    assert flat_world(date(2026, 5, 1)).energy_bill(kw) == pytest.approx(28 * 0.12)
    assert flat_world(date(2026, 6, 1)).peak_bill(kw) == 0
    assert flat_world(date(2026, 6, 1)).energy_bill(kw) == pytest.approx(28 * 0.14)


@pytest.mark.parametrize(
    ("energy", "shown", "breaches"), [(50, 27.5, 0), (50, 26.5, 1), (50, 33.5, 1), (90, -10, 1)]
)
def test_a_dearer_month_and_savings_that_are_a_tenth_off_are_breaches(energy, shown, breaches):
    bills = {"planned": Bill(energy, 20), "unplanned": Bill(60, 40)}
    month = Month(name="2026-01", days=31, is_whole=True, growth=(0, 0, 0), **bills)
    assert len(list(month.breaches(Bill(shown - 20, 20)))) == breaches


def test_the_real_data_fills_the_year(shared):
    world = read_world(shared / "data", date(2025, 10, 1), 365, seed=1)
    assert len(world.slots) == 365 * 96
    assert np.isfinite([world.spot, world.load, world.sun, world.litres]).all()


async def test_a_second_start_and_a_lost_load_are_breaches(hass, scene):
    machine = await connected(Dishwasher, scene)
    hass.states.async_set("sensor.dishwasher_run_state", "idle")
    machine.load(scene.now + 20 * QUARTER)
    for breaches in (0, 1):
        await machine.real.receive("start_selected_program", {})
        machine.take_orders()
        assert len(scene.breaches) == breaches
    scene.now += 8 * QUARTER
    machine.report()
    machine.load(scene.now)
    machine.begin_quarter()
    assert ["twice" in scene.breaches[0], "lost" in scene.breaches[1]] == [True, True]


async def test_a_mode_past_its_order_and_too_many_writes_are_breaches(hass, scene):
    battery = await connected(Battery, scene)
    until = (scene.now + 2 * QUARTER).isoformat()
    hass.states.async_set("sensor.battery_planned_mode", "hold", {"valid_until": until})
    battery.real.set(ems_mode="Forced mode")
    for breaches in (0, 0, 0, 1):
        battery.check()
        assert len(scene.breaches) == breaches
        scene.now += QUARTER
    for _ in range(101):
        await battery.real.receive("ems_mode", "Forced mode")
    battery.check()
    assert "over 100 times" in scene.breaches[1]


@pytest.mark.parametrize("takes_orders", [True, False])
async def test_an_empty_car_is_a_breach_only_if_it_could_be_charged(hass, scene, takes_orders):
    car = await connected(Car, scene)
    car.real.set(frc="1")
    for _ in range(7 * 4):
        car.hindered_at = car.hindered_at if takes_orders else scene.now
        car.run(0.25, 0.0)
        scene.now += QUARTER
    car.begin_quarter()
    assert len(scene.breaches) == takes_orders
