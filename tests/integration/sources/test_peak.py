"""The monthly peak charge."""

from datetime import UTC, datetime

import pytest
from homeassistant.components.recorder import get_instance
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.wattwhen.core.problem import Battery, PeakCharge, Problem, Target
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.sources import Sources

from .listed import Shop, nordpool
from .meters import GRID, record, set_dashboard

pytestmark = pytest.mark.usefixtures("recorder_mock")
FEBRUARY = datetime(2026, 1, 31, 23, tzinfo=UTC)


async def start(home, **peak):
    await set_dashboard(home.hass, GRID)
    await home.start(bill={"fixed_price": 1}, peak={"peak_price": 80, **peak})


def peaks(by_day_and_hour):
    return lambda at: by_day_and_hour.get((at.day, at.hour), 1.0)


async def test_only_this_months_peak_is_paid_for(hass, home):
    await record(hass, "sensor.import", "kWh", peaks({(31, 23): 9, (1, 0): 6, (5, 18): 4}), days=20)
    await start(home)
    assert home.outlook.peak_charge == PeakCharge(price_per_kw=80, paid_kw=6, resets_at=FEBRUARY)
    assert home.sources.outlook(Slots(FEBRUARY, 15, 4)).peak_charge.paid_kw == 0


async def test_a_car_charges_up_to_the_peak_already_paid_for(hass, home):
    await record(hass, "sensor.import", "kWh", peaks({(12, 18): 5.3}))
    await start(home)
    slots = Slots(home.slots.start, 15, 16)
    outlook = home.sources.outlook(slots)
    car = Battery(
        name="car",
        capacity_kwh=60,
        initial_kwh=0,
        charge_kw=11,
        discharge_kw=0,
        targets=(Target(at=slots.end, kwh=15),),
    )
    problem = Problem(
        start=slots.start,
        slot_minutes=15,
        import_price=tuple(1 + n // 4 / 10 for n in range(16)),
        base_load_kw=outlook.base_load_kw,
        peak_charge=outlook.peak_charge,
        batteries=(car,),
    )
    grid = solve(problem).grid_kwh
    assert [sum(grid[n : n + 4]) for n in (0, 4, 8)] == pytest.approx([5.3] * 3, abs=0.01)


async def test_the_hour_under_way_counts(hass, home):
    home.freezer.move_to("2026-01-14T10:31:00+01:00")
    await record(hass, "sensor.import", "kWh", peaks({(14, 10): 8}), days=0.5, minutes=5)
    await start(home, free_peak_kw=2.5)
    charge = home.outlook.peak_charge
    assert (charge.used_kwh, charge.paid_kw) == (4, 4)


async def test_a_free_peak_is_the_least_that_is_paid_for(hass, home):
    await record(hass, "sensor.own", "W", lambda _: 1)
    await start(home, free_peak_kw=2.5, import_meter="sensor.own")
    assert (home.outlook.peak_charge.paid_kw, home.troubles) == (2.5, set())


async def test_a_quarters_peak_outlives_the_recorders_detail(hass, home):
    def meter(at):
        return 9.0 if (at.hour, at.minute // 15) == (7, 1) else 1.0

    await record(hass, "sensor.import", "kWh", meter, days=0.5, minutes=5)
    await start(home, peak_minutes="15")
    assert home.outlook.peak_charge.paid_kw == 9
    await home.stop()
    get_instance(hass).async_clear_statistics(["sensor.import"])
    await async_wait_recording_done(hass)
    home.freezer.move_to("2026-01-27T10:00:00+01:00")
    await record(hass, "sensor.import", "kWh", lambda _: 1, days=0.1, minutes=5)
    await start(home, peak_minutes="15")
    assert home.outlook.peak_charge.paid_kw == 9
    await start(home, peak_minutes="60")
    assert home.outlook.peak_charge.paid_kw == 1


async def test_a_corrected_statistic_corrects_the_peak(hass, home):
    await record(hass, "sensor.import", "kWh", peaks({(12, 18): 20}))
    await start(home)
    assert home.outlook.peak_charge.paid_kw == 20
    await record(hass, "sensor.import", "kWh", peaks({(12, 18): 4}))
    await home.wait(hours=6, step_minutes=180)
    assert home.outlook.peak_charge.paid_kw == 4


async def test_a_meter_without_statistics_is_reported_until_it_has_some(hass, home):
    await start(home)
    assert (home.outlook.peak_charge.paid_kw, home.troubles) == (0, {"no_peak"})
    await record(hass, "sensor.import", "kWh", lambda _: 2)
    await home.wait(minutes=5)
    assert (home.outlook.peak_charge.paid_kw, home.troubles) == (2, set())


@pytest.mark.parametrize(("minutes", "used_kwh"), [(5, 1.5), (60, 4.5)])
async def test_minutes_not_yet_metered_are_not_free_to_use_again(hass, home, minutes, used_kwh):
    home.freezer.move_to("2026-01-14T10:44:00+01:00")
    await record(hass, "sensor.import", "kWh", lambda _: 1.5, days=0.5, minutes=minutes)
    await start(home, free_peak_kw=6)
    home.freezer.move_to("2026-01-14T10:45:00+01:00")
    assert home.outlook.peak_charge.used_kwh == used_kwh


THREE_DAYS = {"peak_count": 3, "one_peak_per_day": True}


async def test_three_days_peaks_are_known_at_once_after_a_restart(hass, home):
    meter = peaks({(12, 18): 6, (12, 19): 5, (13, 23): 9, (14, 7): 3})
    night = [{"percent": 50, "start": "22:00", "end": "6:00"}]
    await record(hass, "sensor.import", "kWh", meter, days=5)
    await start(home, peak_hours=night, **THREE_DAYS)
    before = home.outlook.peak_charge
    assert (before.earlier_peaks_kw, before.today_kw) == ((6, 4.5, 1), 3)
    assert before.weights[47:49] == (1, 0.5)
    status = home.sources.peak_status
    assert (status.billed_kw, status.fee, status.room_kwh) == (4.5, 360, 3)
    await home.stop()
    get_instance(hass).async_clear_statistics(["sensor.import"])
    await async_wait_recording_done(hass)
    await start(home, peak_hours=night, **THREE_DAYS)
    after = home.outlook.peak_charge
    assert (after.earlier_peaks_kw, after.today_kw) == ((6, 4.5, 1), 3)


async def test_the_peak_that_the_first_release_stored_is_kept(hass, home, hass_storage):
    at = datetime(2026, 1, 2, 7, 15, tzinfo=UTC).timestamp()
    stored = {"peak": {"measure": [None, 15], "start": at, "kw": 9.0}}
    hass_storage["wattwhen.home.sources"] = {"version": 1, "data": stored}
    await record(hass, "sensor.import", "kWh", lambda _: 1, days=0.1, minutes=5)
    await start(home, peak_minutes="15")
    assert home.outlook.peak_charge.paid_kw == 9


async def test_the_room_in_the_hour_under_way(hass, home):
    home.freezer.move_to("2026-01-14T10:31:00+01:00")
    await record(hass, "sensor.import", "kWh", peaks({(14, 10): 3}), days=0.5, minutes=5)
    await start(home, free_peak_kw=5)
    assert (home.sources.peak_status.limit_kw, home.sources.peak_status.room_kwh) == (5, 3.5)


async def test_a_months_first_day_is_judged_by_itself_and_its_peak_is_free(hass, home):
    home.freezer.move_to("2026-01-01T10:00:00+01:00")
    await record(hass, "sensor.import", "kWh", peaks({(1, 2): 5.6}), days=1)
    steps = [{"from_kw": kw, "fee": 50 * kw} for kw in (2, 5, 10)]
    await start(home, peak_price=0, peak_steps=steps, **THREE_DAYS)
    status = home.sources.peak_status
    assert (status.billed_kw, status.step, status.limit_kw) == (5.6, (5, 10), 5.4)


async def test_hours_are_the_local_clocks(hass, home):
    await hass.config.async_set_time_zone("Australia/Adelaide")
    await record(hass, "sensor.import", "kWh", peaks({(14, 13): 8}), days=0.5, minutes=5)
    await start(home)
    assert (home.outlook.peak_charge.paid_kw, home.outlook.peak_charge.used_kwh) == (8, 0.5)


async def test_a_plan_across_the_months_end_meets_each_months_own_price(hass, home):
    home.freezer.move_to("2026-03-31T23:00:00+02:00")
    await record(hass, "sensor.import", "kWh", lambda _: 4, days=1)
    await start(home, summer_peak_price=40, free_peak_kw=2)
    march, april = home.outlook.peak_charge
    assert (march.price_per_kw, march.paid_kw, march.weights[3:5]) == (80, 4, (1, 0))
    assert (april.price_per_kw, april.paid_kw, april.weights[3:5]) == (40, 2, (0, 1))


@pytest.mark.parametrize(("device_meters", "expected"), [(["sensor.car"], (4,)), ([], ())])
async def test_only_ordinary_life_is_expected_of_a_new_month(hass, home, device_meters, expected):
    home.freezer.move_to("2026-02-01T00:30:00+01:00")
    await record(hass, "sensor.import", "kWh", lambda t: {2: 12, 17: 4}.get(t.hour, 1), days=10)
    await record(hass, "sensor.car", "kWh", lambda t: 11 * (t.hour == 2), days=10)
    await set_dashboard(hass, GRID)
    car = {"subentry_type": "car", "title": "Car", "unique_id": None, "data": {"charge_kw": 12}}
    options = {"bill": {"fixed_price": 1}, "peak": {"peak_price": 80}}
    options["house"] = {"device_meters": device_meters}
    home.entry = MockConfigEntry(domain="wattwhen", options=options, subentries_data=[car])
    home.sources = Sources(hass, home.entry, scheduled_meters=(), on_change=lambda: None)
    await home.sources.async_start()
    await home.settle()
    assert home.outlook.peak_charge.expected_peaks_kw == expected


@pytest.mark.parametrize(("cap", "price"), [(5000, 0.5), (100, 1.25)])
async def test_norgespris_ends_at_its_cap_until_the_next_month(hass, home, cap, price):
    home.freezer.move_to("2026-01-31T23:45:00+01:00")
    await record(hass, "sensor.import", "kWh", lambda _: 1)
    await set_dashboard(hass, GRID)
    await home.start(
        nordpool(Shop(hass, lambda _: 1)), support={"norgespris": 0.5, "monthly_cap_kwh": cap}
    )
    assert home.outlook.import_price[:2] == (price, 0.5)
