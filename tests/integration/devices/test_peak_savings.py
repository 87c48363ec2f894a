"""What the plans save on a peak charge is read from the meter, and has a line of its own."""

import pytest
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.api.savings import savings_view
from tests.integration.home import HOUR, ON_REQUEST, today
from tests.integration.sources.meters import GRID, record, set_dashboard

pytestmark = pytest.mark.usefixtures("recorder_mock")
SAVED = "sensor.wattwhen_money_saved"


async def set_up(home, kw_by_day_and_hour, days=1):
    """Power always costs 1, and each kW of the month's highest hour costs 50."""

    def imported(at):
        return kw_by_day_and_hour.get(((at.date() - first).days, at.hour), 0)

    first, begins = dt_util.now().date(), today("09:00")
    home.freezer.move_to(today("00:00", days))
    await record(home.hass, "sensor.import", "kWh", imported, days=days + 2)
    await record(home.hass, "sensor.export", "kWh", lambda at: 0, days=days + 2)
    home.freezer.move_to(begins)
    await set_dashboard(home.hass, GRID)
    await home.set_up_on_sensor(lambda _: 1)
    await home.options("peak", {"peak_price": 50})


async def put_off_a_run(home):
    """The machine takes 1 kW for an hour. It is loaded at 10:00, and runs at 12:00."""
    await home.add_simple(schedule=ON_REQUEST)
    await home.jump_to(today("10:00"))
    await home.request()
    await home.jump_to(today("12:00"))
    await home.press_started()
    for clock in ("13:00", "13:15", "20:00"):
        await home.jump_to(today(clock))


@pytest.mark.parametrize(
    ("meter", "saved"),
    [
        ({(0, 10): 3, (0, 12): 1}, 50),
        ({(0, 12): 4}, -50),
        ({(0, 10): 3, (0, 12): 1, (-1, 18): 3.6}, 20),
        ({(0, 10): 3}, 0),
    ],
    ids=["out_of_the_peak", "into_the_peak", "an_earlier_peak_stays", "not_on_the_meter"],
)
async def test_a_moved_run_saves_what_the_months_peak_would_have_risen(bare, meter, saved):
    await set_up(bare, meter)
    await put_off_a_run(bare)
    assert bare.number(SAVED) == pytest.approx(saved, abs=0.1)
    assert bare.number("sensor.dishwasher_money_saved") == 0
    lines = savings_view(bare.coordinator, set())[0]["devices"]
    assert [each["money"] for each in lines if each["kind"] == "peak_charge"] == (
        [pytest.approx(saved, abs=0.1)] if saved else []
    )


async def test_a_run_whose_prices_never_come_still_counts_for_the_peak(bare):
    await set_up(bare, {(2, 10): 3, (2, 12): 1}, days=3)
    await bare.jump_to(today("09:00", 2))
    await put_off_a_run(bare)
    assert bare.coordinator.status == "stale"
    assert bare.number(SAVED) == pytest.approx(50, abs=0.1)


async def test_a_later_peak_takes_the_saving_back_also_after_restarts(bare):
    await set_up(bare, {(0, 10): 3, (0, 12): 1, (7, 18): 3.8}, days=9)
    await put_off_a_run(bare)
    for days, saved in ((5, 50), (1, 50), (1, 10)):
        await bare.restart(back_at=today("20:00", days))
        bare.prices(lambda _: 1)
        await bare.jump_to(today("20:15"))
        assert bare.number(SAVED) == pytest.approx(saved, abs=0.1)
    peaks = bare.coordinator.memory.savings.peaks
    assert (len(peaks.highest), peaks.more_kwh) == (4, [])


async def test_a_battery_that_is_held_loses_the_peak_that_it_would_have_covered(bare):
    await set_up(bare, {(0, 9): 2})
    await bare.add_battery(50, efficiency_percent=100)
    await bare.call("override_battery", "sensor.battery_planned_mode", mode="hold", duration=HOUR)
    for clock in ("10:00", "11:15", "20:00"):
        await bare.jump_to(today(clock))
    assert bare.number(SAVED) - bare.number("sensor.battery_money_saved") == pytest.approx(-100)
