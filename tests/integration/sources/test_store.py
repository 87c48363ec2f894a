"""What outlives a restart."""

from datetime import timedelta

import pytest
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.sources import async_remove_stored

from . import listed
from .listed import Shop

KEY = "wattwhen.home.sources"


async def test_a_restart_keeps_prices_that_the_source_no_longer_lists(hass, home, hass_storage):
    await home.start(sensor := listed.nordpool(Shop(hass)))
    before = home.outlook
    hass.states.async_set(sensor, "unavailable")
    await home.start(sensor)
    assert home.outlook == before
    await home.stop()
    await async_remove_stored(hass, "home")
    assert KEY not in hass_storage


async def test_another_sensor_does_not_inherit_them(hass, home):
    await home.start(listed.nordpool(Shop(hass)))
    await home.start("sensor.other")
    assert home.outlook is None


async def test_the_past_is_known_and_bounded(hass, home, hass_storage):
    await home.start(listed.nordpool(Shop(hass)))
    sizes = []
    for _ in range(40):
        home.freezer.tick(timedelta(days=1))
        listed.nordpool(Shop(hass))
        await home.wait(minutes=5)
        sizes.append(len(hass_storage[KEY]["data"]["prices"]["prices"]))
    assert sizes[-1] <= sizes[-8] <= 31 * 96
    assert home.at(dt_util.utcnow() - timedelta(days=3), "estimated") is False


@pytest.mark.parametrize(
    "damage",
    [
        {"prices": []},
        {"prices": [[10**15, 1]]},
        {"prices": 3},
        {"includes": "tips"},
        {"prices": [["a", 1]]},
    ],
)
async def test_damaged_prices_are_dropped(hass, home, hass_storage, caplog, damage):
    await home.start(sensor := listed.nordpool(Shop(hass)))
    before = home.outlook
    await home.stop()
    hass_storage[KEY]["data"]["prices"] |= damage
    await home.start(sensor)
    assert home.outlook == before
    assert "which are damaged" in caplog.text


async def test_a_newer_releases_file_is_left_alone(hass, home, hass_storage):
    hass_storage[KEY] = newer = {"version": 99, "key": KEY, "data": {"new": 1}}
    await home.start(listed.nordpool(Shop(hass)))
    assert home.outlook
    await home.stop()
    assert hass_storage[KEY] == newer
