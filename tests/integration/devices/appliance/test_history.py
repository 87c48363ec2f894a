"""A head start from the real recorder."""

import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)
from sqlalchemy.exc import OperationalError

from custom_components.wattwhen.devices.appliance import history
from tests.integration.devices.appliance.machines import ECO, kwh
from tests.integration.home import MINUTE, cheap, local, today


@pytest.fixture
def mock_recorder_before_hass(async_test_recorder):
    """The recorder's database has to exist first."""


@pytest.fixture
async def used(recorder_mock, bare):
    """A home whose dishwasher ran at 19:00 on three evenings before Wattwhen came."""
    for day in (13, 14, 15):
        bare.freezer.move_to(local(f"2026-01-{day} 18:00"))
        for minutes, watts in [(60, 0.4), *ECO, (1, 0)]:
            bare.power(watts)
            bare.freezer.tick(minutes * MINUTE)
    await async_wait_recording_done(bare.hass)
    bare.freezer.move_to(local("2026-01-16 09:00"))
    await bare.set_up_on_sensor(cheap((12, 16)))
    return bare


async def test_history_gives_the_programme_and_the_former_hour(used):
    await used.add_appliance(power_sensor="sensor.plug")
    await used.restart()
    (dishwasher,) = used.coordinator.household
    assert sum(used.coordinator.data.plan.appliances[0].energy_kwh) == pytest.approx(
        kwh(ECO), rel=0.03
    )
    assert [programme.runs for programme in dishwasher.learned.programmes.values()] == [3]
    assert today(dishwasher.learned.usual_start) == today("19:00")


async def test_an_unreadable_history_leaves_the_preset(used, monkeypatch, caplog):
    def locked(*args, **kwargs):
        raise OperationalError("SELECT", {}, Exception("database is locked"))

    monkeypatch.setattr(history.history, "state_changes_during_period", locked)
    await used.add_appliance(power_sensor="sensor.plug")
    assert "Could not read the history of sensor.plug" in caplog.text
    assert sum(used.coordinator.data.plan.appliances[0].energy_kwh) == pytest.approx(1)
