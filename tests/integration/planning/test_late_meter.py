"""The recorder's statistics come minutes after the plan that needs them."""

import pytest

from tests.integration.home import HOUR, today
from tests.integration.sources.meters import GRID, record, set_dashboard


async def test_a_charge_that_the_meter_has_not_reported_uses_up_the_hour(recorder_mock, bare):
    await record(bare.hass, "sensor.import", "kWh", lambda at: 3)
    await set_dashboard(bare.hass, GRID)
    await bare.set_up_on_sensor(lambda _: 1)
    await bare.options("peak", {"peak_price": 50})
    await bare.add_car()
    await bare.call("override_battery", "sensor.car_planned_mode", mode="charge", duration=HOUR)
    imported = bare.coordinator.data.plan.grid_kwh[0]
    await bare.jump_to(today("09:15"))
    assert imported > 2 * 3 / 4
    assert bare.coordinator.problem.peak_charge.used_kwh == pytest.approx(imported)
