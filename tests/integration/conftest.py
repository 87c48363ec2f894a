import pytest

# Before the test plugin puts its own `custom_components` on the path.
import custom_components.wattwhen  # noqa: F401
from tests.integration.home import Home, local
from tests.nordpool import async_set_up_nordpool, usual_price


@pytest.fixture
async def bare(hass, freezer, enable_custom_integrations):
    """A Swedish Home Assistant on a Monday morning, with no prices and no Wattwhen."""
    await hass.config.async_set_time_zone("Europe/Stockholm")
    hass.config.currency = "SEK"
    freezer.move_to(local("2026-01-12 09:00"))
    return Home(hass, freezer)


@pytest.fixture
async def home(bare, aioclient_mock, request):
    """Wattwhen on the real Nord Pool integration, with no devices yet."""
    marker = request.node.get_closest_marker("prices")
    price = marker.args[0] if marker else usual_price
    bare.market = await async_set_up_nordpool(bare.hass, aioclient_mock, price=price)
    await bare.set_up(price_sensor=bare.market.sensor)
    return bare
