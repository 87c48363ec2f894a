"""The base load, from the recorder's statistics."""

from datetime import datetime

import pytest

from custom_components.wattwhen.sources import async_battery_hints

from .meters import GRID, record, set_dashboard

pytestmark = pytest.mark.usefixtures("recorder_mock")
FIXED = {"fixed_price": 1}


def load_at(home, local):
    return home.at(datetime.fromisoformat(f"2026-01-{local}+01:00"), "base_load_kw")


async def test_without_meters_it_is_one_number(home):
    await home.start(bill=FIXED, house={"base_load_kw": 0.45})
    assert set(home.outlook.base_load_kw) == {0.45}


async def test_it_is_learned_by_hour_and_kind_of_day(hass, home):
    def house(at):
        return 2.0 if at.hour == (10 if at.weekday() >= 5 else 7) else 0.2

    await record(hass, "sensor.house", "W", house, days=14)
    await home.start(bill=FIXED, house={"house_meter": "sensor.house"})
    assert load_at(home, "15T03:00") == 0.2
    assert load_at(home, "15T07:30") > 1.5 > 0.7 > load_at(home, "15T10:30")
    assert load_at(home, "17T10:30") > load_at(home, "17T07:30")
    await home.start(bill=FIXED, house={"house_meter": "sensor.house", "learn_base_load": False})
    assert set(home.outlook.base_load_kw) == {0.3}


async def test_scheduled_devices_are_counted_once(hass, home):
    def dishwasher(at):
        return 1.0 * (at.hour == 3)

    def car(at):
        return 7.0 * (at.hour in (3, 4))

    await set_dashboard(hass, GRID)
    await record(hass, "sensor.import", "Wh", lambda at: 0.4 + dishwasher(at) + car(at))
    await record(hass, "sensor.plug", "W", dishwasher)
    await record(hass, "sensor.charger", "kWh", car)
    await home.start(
        bill=FIXED, meters=["sensor.plug"], house={"device_meters": ["sensor.charger"]}
    )
    assert set(home.outlook.base_load_kw) == {0.4}


@pytest.mark.parametrize(
    "battery",
    [
        {"stat_energy_to": "sensor.charged", "stat_energy_from": "sensor.drained"},
        {"stat_energy_from_solar": "sensor.charged", "stat_energy_to_home": "sensor.drained"},
    ],
)
async def test_the_dashboards_meters_add_up_to_the_house(hass, home, battery):
    solar = {"type": "solar", "stat_energy_from": "sensor.sun"}
    await set_dashboard(hass, GRID, solar, {"type": "battery", **battery}, {"type": "gas"})
    by_day_and_night = {
        "import": (0, 0.2),
        "export": (1.5, 0),
        "sun": (3, 0),
        "charged": (1, 0),
        "drained": (0, 0.3),
    }
    for name, kw in by_day_and_night.items():
        await record(hass, f"sensor.{name}", "kWh", lambda at, kw=kw: kw[not 9 <= at.hour < 15])
    await home.start(bill=FIXED)
    assert set(home.outlook.base_load_kw) == {0.5}


async def test_the_dashboards_house_meter_wins(hass, home):
    await set_dashboard(hass, GRID, {"type": "home", "stat_energy_to": "sensor.house"})
    await record(hass, "sensor.import", "kWh", lambda _: 2)
    await record(hass, "sensor.house", "kWh", lambda _: 0.6)
    await home.start(bill=FIXED)
    assert set(home.outlook.base_load_kw) == {0.6}


async def test_outages_and_replaced_meters_teach_nothing(hass, home):
    def meter(at):
        return {(10, 12): 9000, (11, 12): -9000}.get(
            (at.day, at.hour), None if at.day == 12 else 0.5
        )

    await record(hass, "sensor.house", "kWh", meter)
    await home.start(bill=FIXED, house={"house_meter": "sensor.house"})
    assert set(home.outlook.base_load_kw) == {0.5}


async def test_a_new_meter_is_used_once_it_has_a_day(hass, home):
    await record(hass, "sensor.house", "kW", lambda _: 0.9, days=0.5)
    await home.start(bill=FIXED, house={"house_meter": "sensor.house"})
    assert set(home.outlook.base_load_kw) == {0.3}
    await record(hass, "sensor.house", "kW", lambda _: 0.9, days=1)
    await home.wait(minutes=30)
    assert (set(home.outlook.base_load_kw), home.changes) == ({0.9}, 1)


async def test_the_dashboard_fills_in_the_battery_form(hass, home):
    assert await async_battery_hints(hass) == {}
    await set_dashboard(hass, {"type": "battery", "stat_soc": "sensor.level", "capacity": 9.6})
    assert await async_battery_hints(hass) == {"level_sensor": "sensor.level", "capacity_kwh": 9.6}
    hass.states.async_set("sensor.size", "5000", {"unit_of_measurement": "Wh"})
    await set_dashboard(hass, {"type": "battery", "entity_capacity": "sensor.size"})
    assert await async_battery_hints(hass) == {"capacity_kwh": 5}


FUSE = {"fuse_amperes": 20}


def faulty(usual, faults):
    """A meter that shows `usual`, but for the faults at some (day, hour)."""
    return lambda at: faults.get((at.day, at.hour), usual(at) if callable(usual) else usual)


@pytest.mark.parametrize(
    ("faults", "connection"),
    [
        ({(13, 18): 55}, FUSE),
        ({(13, 18): 55}, {}),
        ({(13, 18): 12}, {}),
        ({(day, 18): 55 for day in range(8, 14)}, FUSE),
        ({(13, 18): -2, (13, 19): 3}, {}),
        ({(13, 17): -1400, (13, 18): 0, (13, 19): 1401.5}, {}),
        ({(13, hour): 0 for hour in range(14, 18)} | {(13, 18): 2.5}, {}),
    ],
    ids=["spike", "no fuse", "one-off", "daily spike", "dip", "reset", "frozen"],
)
async def test_a_house_meters_faults_teach_nothing(hass, home, faults, connection):
    await record(hass, "sensor.house", "kWh", faulty(0.5, faults))
    await home.start(bill=FIXED, house={"house_meter": "sensor.house"}, connection=connection)
    assert set(home.outlook.base_load_kw) == {0.5}


@pytest.mark.parametrize("fault", [-1400, 1400, -3, None])
@pytest.mark.parametrize("hour", [3, 18])
async def test_a_device_meters_faults_teach_nothing(hass, home, fault, hour):
    def car(at):
        return 2.0 * (at.hour == 3)

    await record(hass, "sensor.house", "kWh", lambda at: 0.5 + car(at))
    await record(hass, "sensor.charger", "kWh", faulty(car, {(13, hour): fault}))
    house = {"house_meter": "sensor.house", "device_meters": ["sensor.charger"]}
    await home.start(bill=FIXED, house=house)
    assert set(home.outlook.base_load_kw) == {0.5}


async def test_an_inverter_that_is_silent_means_no_sun_at_night_but_not_at_noon(hass, home):
    def sun(at):
        return 3.0 if 9 <= at.hour < 15 else 0.0

    def inverter(at):
        return sun(at) if 8 <= at.hour < 16 and at.day != 13 else None

    await set_dashboard(hass, GRID, {"type": "solar", "stat_energy_from": "sensor.sun"})
    await record(hass, "sensor.import", "kWh", lambda at: max(0.5 - sun(at), 0))
    await record(hass, "sensor.export", "kWh", lambda at: max(sun(at) - 0.5, 0))
    await record(hass, "sensor.sun", "kWh", inverter)
    await home.start(bill=FIXED)
    assert set(home.outlook.base_load_kw) == {0.5}
