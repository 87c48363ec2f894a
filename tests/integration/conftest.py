import pytest

from tests.integration.home import Home, local
from tests.nordpool import async_set_up_nordpool


@pytest.fixture
async def bare(hass, freezer, enable_custom_integrations):
    """A Swedish Home Assistant on a Monday morning, with no prices and no Wattwhen."""
    await hass.config.async_set_time_zone("Europe/Stockholm")
    hass.config.currency = "SEK"
    freezer.move_to(local("2026-01-12 09:00"))
    return Home(hass, freezer)


@pytest.fixture
async def home(bare, aioclient_mock):
    """Wattwhen on the real Nord Pool integration, with no devices yet."""
    bare.market = await async_set_up_nordpool(bare.hass, aioclient_mock)
    await bare.set_up(price_sensor=bare.market.sensor)
    return bare
