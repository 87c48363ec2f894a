"""Home Assistant's own Nord Pool integration, with only the portal faked."""

import json
from datetime import UTC, date, datetime, time

import pytest
from homeassistant.helpers import entity_registry as er

from tests.nordpool import async_set_up_nordpool


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


async def test_prices_per_mwh_become_prices_per_kwh(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock, price=lambda _: 0.00049)
    await home.start(market.sensor)
    assert set(home.outlook.import_price) == {0.00049}
    assert home.sources.currency == "SEK"


async def test_vat_and_fee_are_added_and_exports_earn_spot(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    await home.start(market.sensor, bill={"vat_percent": 25, "fee": 0.6})
    spot = [market.price(moment) for moment in home.slots.times()[:56]]
    assert home.outlook.export_price[:56] == pytest.approx(spot)
    assert home.outlook.import_price[:56] == pytest.approx([p * 1.25 + 0.6 for p in spot], abs=1e-6)
    assert home.outlook.estimated == (False,) * 56 + (True,) * 136
    assert home.outlook.known_until == utc("2026-01-14T23:00")


async def test_every_entity_of_the_integration_leads_to_its_prices(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    entities = er.async_entries_for_config_entry(er.async_get(hass), market.entry.entry_id)
    enabled = [entity for entity in entities if not entity.disabled]
    assert len(enabled) > 5
    for entity in enabled:
        await home.start(entity.entity_id)
        assert home.outlook.import_price[0] == market.price(home.slots.start)


async def test_a_late_auction_is_picked_up(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock, published_at=time(16))
    await home.start(market.sensor)
    await home.wait(hours=5, minutes=55)
    assert home.outlook.known_until == utc("2026-01-14T23:00")
    assert not home.troubles
    before = home.changes
    await home.wait(minutes=20)
    assert home.outlook.known_until == utc("2026-01-15T23:00")
    assert home.changes == before + 1


async def test_known_days_are_not_asked_for_again(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    await home.start(market.sensor)
    assert market.asked.count(date(2026, 1, 10)) == 1
    await home.wait(hours=4)
    await home.start(market.sensor)
    market.asked.clear()
    await home.wait(minutes=55)
    assert market.asked == []


async def test_helsinkis_first_hour_comes_from_the_market_day_before(hass, home, aioclient_mock):
    await hass.config.async_set_time_zone("Europe/Helsinki")
    home.freezer.move_to("2026-01-14T00:05:00+02:00")
    market = await async_set_up_nordpool(hass, aioclient_mock, area="FI", currency="EUR")
    await home.start(market.sensor)
    assert home.outlook.import_price[:100] == pytest.approx(
        [market.price(moment) for moment in home.slots.times()[:100]]
    )
    assert home.outlook.estimated.index(True) == 100


async def test_a_portal_that_is_down_leaves_a_status_then_an_issue(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    await home.start(market.sensor)
    market.down = True
    await home.wait(hours=4)
    assert (home.troubles, home.issues) == ({"price_source_down"}, {})
    await home.wait(hours=11, step_minutes=15)
    assert home.troubles == {"no_prices"}
    assert set(home.issues) == {"no_prices"}
    assert all(home.outlook.estimated)
    await home.wait(hours=24, step_minutes=60)
    assert home.outlook is None
    market.down = False
    await home.wait(minutes=15)
    assert (home.troubles, home.issues) == (set(), {})
    assert home.outlook.import_price[0] == market.price(home.slots.start)


async def test_another_currency_is_followed_and_reported(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    await home.start(market.sensor, currency="SEK", bill={"fee": 0.5})
    market.currency, market.price = "EUR", lambda _: 0.1
    hass.config_entries.async_update_entry(market.entry, data={"areas": ["SE3"], "currency": "EUR"})
    await hass.config_entries.async_reload(market.entry.entry_id)
    await home.wait(minutes=35)
    assert home.sources.currency == "EUR"
    assert set(home.outlook.export_price) == {0.1}
    assert home.issues["currency_changed"].translation_placeholders == {"old": "SEK", "new": "EUR"}


@pytest.mark.parametrize(
    ("name", "area"),
    [("20251017-NOK-15min", "NO1"), ("20241105-EUR-hourly", "SE3"), ("20240922-NOK-hourly", "DK1")],
)
async def test_real_replies(hass, home, aioclient_mock, shared, name, area):
    reply = json.loads((shared / f"data/grid/nordpool-api-{name}.json").read_bytes())
    day, rows = reply["deliveryDateCET"], reply["multiAreaEntries"]
    home.freezer.move_to(rows[0]["deliveryStart"])
    market = await async_set_up_nordpool(
        hass, aioclient_mock, area=area, currency=reply["currency"], replies={day: reply}
    )
    await home.start(market.sensor)
    prices = [row["entryPerArea"][area] / 1000 for row in rows for _ in range(96 // len(rows))]
    assert home.outlook.import_price[:96] == pytest.approx(prices)
