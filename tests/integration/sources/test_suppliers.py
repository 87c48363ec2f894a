"""Tibber, EnergyZero and easyEnergy, with only their servers faked."""

import asyncio
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.wattwhen.sources.prices.find import suggest_price_sensor
from tests.nordpool import async_set_up_nordpool

from .suppliers import easyenergy, energyzero, tibber

TONIGHT = datetime(2026, 1, 14, 23, tzinfo=UTC)

pytestmark = pytest.mark.usefixtures("recorder_mock")


@pytest.mark.parametrize("set_up", [tibber, energyzero, easyenergy, async_set_up_nordpool])
async def test_it_is_suggested_and_tomorrow_comes_when_published(
    hass, home, aioclient_mock, set_up
):
    home.freezer.move_to("2026-01-14T12:40:00+01:00")
    market = await set_up(hass, aioclient_mock)
    assert suggest_price_sensor(hass) == market.sensor
    await home.start(market.sensor)
    await home.wait(minutes=15)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT, set())
    await home.wait(minutes=20)
    assert home.outlook.known_until == TONIGHT + timedelta(days=1)


@pytest.mark.parametrize("set_up", [tibber, energyzero])
async def test_a_failing_server_is_reported_until_it_is_back(hass, home, aioclient_mock, set_up):
    market = await set_up(hass, aioclient_mock)
    await home.start(market.sensor)
    market.down = True
    home.freezer.move_to("2026-01-14T13:30:00+01:00")
    await home.wait(minutes=5)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT, {"price_source_down"})
    market.down = False
    await home.wait(minutes=15)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT + timedelta(days=1), set())


async def test_an_integration_that_loads_late_is_read_at_once(hass, home, aioclient_mock):
    market = await energyzero(hass, aioclient_mock)
    await hass.config_entries.async_unload(market.entry.entry_id)
    await home.start(market.sensor)
    assert home.outlook is None
    await hass.config_entries.async_setup(market.entry.entry_id)
    await home.settle()
    assert home.outlook.known_until == TONIGHT


@pytest.mark.parametrize("nickname", ["Flat", None])
async def test_the_right_one_of_two_tibber_homes_is_read(hass, home, aioclient_mock, nickname):
    homes = {"cabin": "Cabin", "flat": nickname}
    await tibber(hass, aioclient_mock, homes, price=lambda _: 0.8, currency="NOK")
    for name, price in (("flat", 1.0), ("cabin", 10.0)):
        cost = er.async_get(hass).async_get_entity_id("sensor", "tibber", f"{name}_month_cost")
        await home.start(cost)
        assert (home.outlook.import_price[0], home.outlook.currency) == (price, "NOK")


async def test_an_action_that_never_answers_holds_nothing_up(hass, home, aioclient_mock):
    hanging = False

    async def portal(method, url, data):
        if hanging:
            await asyncio.Event().wait()
        return await answer(method, url, data)

    market = await energyzero(hass, aioclient_mock)
    mock = aioclient_mock._mocks[0]
    answer, mock.side_effect, hanging = mock.side_effect, portal, True
    await home.start(market.sensor, settle=False)
    assert home.outlook is None
    home.freezer.tick(61)
    async_fire_time_changed(hass)
    await home.settle()
    assert "no_answer" in home.sources.diagnostics()["errors"]["prices"]
    hanging = False
    await home.wait(minutes=5)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT, set())


async def test_failing_history_costs_only_the_estimate(hass, home, aioclient_mock):
    def price(moment):
        if moment < TONIGHT - timedelta(days=3):
            raise TimeoutError
        return 1.0

    await home.start((await energyzero(hass, aioclient_mock, price=price)).sensor)
    assert home.sources.diagnostics()["prices"]["prices"]["quarters"] == 3 * 96
    assert not home.troubles
