"""What a battery saves is counted against its inverter's own self-consumption."""

import pytest

from tests.integration.home import HOUR, ON_REQUEST, cheap, today
from tests.integration.sources.meters import GRID, record, set_dashboard

from .inverter import MODE, obey, set_up_house, sun

SAVED = "sensor.wattwhen_money_saved"


async def test_self_consumption_is_no_saving(bare):
    await set_up_house(bare, 2, load_kw=0.3, forecast=sun(3), sell=0.5)
    await bare.add_battery(20)
    assert await obey(bare, today("12:00"), lambda at: sun(3)(at) - 0.3) > 80
    assert bare.number(SAVED) == 0


async def test_sun_that_was_only_forecast_is_not_counted_as_sold(bare):
    await set_up_house(bare, 2, load_kw=0.3, forecast=sun(6), sell=1)
    await bare.add_battery(20)
    await bare.call("override_battery", MODE, mode="hold", duration=2 * HOUR)
    await bare.run_until(today("11:00"), HOUR)
    assert bare.number(SAVED) == 0


@pytest.mark.parametrize("minutes", [60, 5])
async def test_it_is_counted_from_the_meter_and_not_the_forecast(recorder_mock, bare, minutes):
    async def read_meters():
        period = {"days": 1, "minutes": minutes}
        await record(bare.hass, "sensor.import", "kWh", lambda at: 2 * (at.hour < 10), **period)
        await record(bare.hass, "sensor.export", "kWh", lambda at: 0, **period)

    # The forecast is 0.3 kW. The house takes 2, which the battery alone would have covered.
    await set_up_house(bare, cheap((9, 10), price=1, otherwise=3), load_kw=0.3)
    await set_dashboard(bare.hass, GRID)
    await bare.add_battery(30, efficiency_percent=100)
    await bare.call("override_battery", MODE, mode="hold", duration=HOUR)
    await bare.jump_to(today("10:00"))
    await bare.call("override_battery", MODE, mode="serve_house", duration=HOUR)
    await read_meters()
    bare.freezer.move_to(today("11:00"))
    bare.level(10)
    await bare.jump_to(today("11:00"))
    assert bare.number(SAVED) == pytest.approx(-2 * 1)
    await read_meters()
    await bare.jump_to(today("11:15"))
    assert bare.number(SAVED) == pytest.approx(2 * (3 - 1))


@pytest.mark.parametrize(
    ("level", "bought", "saved"),
    [(100, 0, 0), (10, 1, 3 - 1), (10, 0, 3 - 1)],
    ids=["full", "empty", "not_on_the_meter"],
)
async def test_a_load_saves_only_what_the_battery_would_not_have_covered(
    recorder_mock, bare, level, bought, saved
):
    """The machine is loaded at 10:00, when power costs 3, and runs at 12:00, when it costs 1."""

    async def live_until(clock, percent):
        bare.freezer.move_to(today(clock))
        bare.level(percent)
        await bare.jump_to(today(clock))

    bare.freezer.move_to(today("15:00"))
    await record(bare.hass, "sensor.import", "kWh", lambda at: bought * (at.hour == 12), days=1)
    await record(bare.hass, "sensor.export", "kWh", lambda at: 0, days=1)
    bare.freezer.move_to(today("09:00"))
    await set_up_house(bare, cheap((12, 13), price=1, otherwise=3), load_kw=0)
    await set_dashboard(bare.hass, GRID)
    await bare.add_simple(schedule=ON_REQUEST)
    await bare.add_battery(level, efficiency_percent=100)
    await bare.call("override_battery", MODE, mode="serve_house", duration=8 * HOUR)
    await live_until("10:00", level)
    await bare.request()
    await live_until("12:00", level)
    await bare.press_started()
    await live_until("13:00", max(level - 10, 10))
    assert bare.number(SAVED) == 0
    for clock in ("14:15", "14:30"):
        await live_until(clock, max(level - 10, 10))
    assert not bare.coordinator.memory.savings.uncosted
    assert bare.number("sensor.dishwasher_money_saved") == pytest.approx(saved, abs=0.01)
    assert bare.number(SAVED) == pytest.approx(saved, abs=0.01)
