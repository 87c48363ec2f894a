"""The monthly peak charge."""

from datetime import UTC, datetime

import pytest
from homeassistant.components.recorder import get_instance
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from custom_components.wattwhen.core.problem import Battery, PeakCharge, Problem, Target
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.slots import Slots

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
