"""Prices in attributes: partly published, damaged, late, or changing their unit."""

import logging
import math
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.sources.prices.find import suggest_price_sensor
from tests.nordpool import QUARTER, usual_price

from . import listed
from .listed import Shop, spot

TONIGHT = datetime(2026, 1, 14, 23, tzinfo=UTC)


def records(rows):
    return [{"start": start, "value": price} for start, _, price in rows]


def change(hass, entity_id, **attributes):
    hass.states.async_set(entity_id, "1", hass.states.get(entity_id).attributes | attributes)


@pytest.mark.parametrize("one_list", [True, False])
async def test_hours_today_and_quarters_tomorrow(hass, home, one_list):
    shop = Shop(hass)
    today, tomorrow = shop.rows(0, minutes=60), shop.rows(1)
    lists = {"all": today + tomorrow} if one_list else {"today": today, "tomorrow": tomorrow}
    await home.start(shop.state({name: records(rows) for name, rows in lists.items()}, "SEK/kWh"))
    expected = [row[2] for row in today[10:] for _ in range(4)] + [row[2] for row in tomorrow]
    assert home.outlook.import_price[:152] == pytest.approx(expected, abs=1e-6)
    assert home.outlook.estimated.index(True) == 152


@pytest.mark.parametrize("unknown", ["empty", "absent", None, math.inf, math.nan, "", "unknown"])
async def test_an_unpublished_tomorrow_is_unknown_and_never_zero(hass, home, unknown):
    shop = Shop(hass)
    sensor = listed.nordpool(shop)
    rows = [{"start": start, "end": end, "value": unknown} for start, end, _ in shop.rows(1)]
    tomorrow = {"empty": [], "absent": None}.get(unknown, rows)
    change(hass, sensor, raw_tomorrow=tomorrow, tomorrow_valid=True)
    await home.start(sensor)
    assert home.outlook.known_until == TONIGHT
    assert all(home.outlook.estimated[56:])
    assert min(home.outlook.import_price) > 0.2


async def test_new_prices_ask_for_a_plan_and_old_ones_do_not(hass, home):
    await home.start(listed.nordpool(Shop(hass, days=1)))
    await home.wait(hours=6, step_minutes=30)
    listed.nordpool(Shop(hass, days=1))
    await home.settle()
    assert home.changes == 0
    listed.nordpool(Shop(hass, days=2))
    await home.settle()
    assert (home.changes, home.outlook.known_until) == (1, TONIGHT + timedelta(days=1))


@pytest.mark.parametrize("missing", [40, 41, 70, 93, 94])
async def test_one_missing_quarter_is_bridged_and_marked(hass, home, missing):
    shop = Shop(hass)
    rows = shop.rows(0)
    gap = rows.pop(missing)[0]
    await home.start(shop.state({"prices": records(rows)}, "SEK/kWh"))
    assert [n for n in range(56) if home.outlook.estimated[n]] == [missing - 40]
    assert home.at(gap) == pytest.approx((rows[missing - 1][2] + rows[missing][2]) / 2, abs=1e-6)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT, set())


async def test_an_empty_today_before_a_known_tomorrow_is_reported(hass, home):
    sensor = listed.nordpool(Shop(hass))
    change(hass, sensor, raw_today=[])
    await home.start(sensor)
    assert home.troubles == {"no_prices"}
    assert home.outlook.estimated[:57] == (True,) * 56 + (False,)


@pytest.mark.parametrize(
    ("value", "unit", "price", "currency"),
    [
        (71.25, "Öre/kWh", 0.7125, "SEK"),
        (0.49, "SEK/MWh", 0.00049, "SEK"),
        (712.5, "SEK/kWh", 712.5, "SEK"),
        (0.002, "kr./Wh", 2, "SEK"),
        (7, "ct / kWh", 0.07, "EUR"),
        (7, "GBp/kWh", 0.07, "GBP"),
        (7, "gbp/kwh", 7, "GBP"),
        (-7, "p/kWh", -0.07, "GBP"),
    ],
)
async def test_size_never_reveals_a_unit(hass, home, value, unit, price, currency):
    shop = Shop(hass, lambda _: value)
    await home.start(shop.state({"prices": records(shop.rows(0))}, unit))
    assert (home.outlook.import_price[0], home.outlook.currency) == (price, currency)


async def test_a_restored_sensor_is_waited_for_quietly(hass, home, caplog):
    sensor = listed.nordpool(Shop(hass))
    hass.states.async_set(sensor, "unavailable", {"restored": True})
    await home.start(sensor)
    await home.wait(minutes=10)
    assert (home.outlook, home.issues, home.changes) == (None, {}, 0)
    listed.nordpool(Shop(hass))
    await home.settle()
    assert (home.changes, home.troubles) == (1, set())
    assert home.outlook.import_price[0] == pytest.approx(usual_price(dt_util.utcnow()) * 1.25)
    ours = [record for record in caplog.records if "wattwhen" in record.name]
    assert [record.levelno for record in ours] == [logging.INFO, logging.INFO]


async def test_a_sensor_that_is_gone_raises_an_issue_until_it_is_back(hass, home):
    shop = Shop(hass)
    await home.start(sensor := shop.state({"prices": records(shop.rows(0))}, "SEK/kWh"))
    hass.states.async_remove(sensor)
    await home.wait(minutes=35)
    assert home.troubles == {"price_source_down"}
    assert home.issues["price_sensor_missing"].translation_placeholders == {"entity": sensor}
    assert home.outlook.known_until == TONIGHT
    shop.state({"prices": records(shop.rows(0))}, "SEK/kWh")
    await home.settle()
    assert (home.troubles, home.issues) == (set(), {})


async def test_a_change_to_hundredths_changes_nothing(hass, home):
    await home.start(listed.nordpool(Shop(hass)))
    before = home.outlook
    listed.nordpool(Shop(hass), unit="Öre/kWh", convert=lambda price: price * 125)
    await home.settle()
    assert (home.outlook, home.changes) == (before, 0)


async def test_an_unreadable_unit_keeps_the_old_prices_and_is_named(hass, home):
    await home.start(listed.nordpool(Shop(hass)))
    before = home.outlook.import_price[4]
    listed.nordpool(Shop(hass), unit="beans", convert=lambda _: 99)
    await home.wait(hours=1)
    assert home.outlook.import_price[0] == before
    assert home.issues["price_unit"].translation_placeholders["unit"] == "beans"
    listed.nordpool(Shop(hass))
    await home.settle()
    assert (home.troubles, home.issues) == (set(), {})


@pytest.mark.parametrize(
    "damaged",
    [
        "text",
        7,
        [None, 3],
        [{"error": "failed"}],
        [{"start": TONIGHT, "value": 1e8}],
        [[1, 2]] * 5000,
        [[TONIGHT, 2]] * 50_001,
    ],
    ids=lambda damaged: str(damaged)[:20],
)
async def test_a_damaged_list_keeps_the_old_prices(hass, home, damaged):
    await home.start(sensor := listed.nordpool(Shop(hass)))
    before = home.outlook
    change(hass, sensor, raw_today=damaged, raw_tomorrow=damaged)
    await home.settle()
    assert (home.outlook, home.troubles) == (before, {"price_source_down"})


async def test_yesterdays_list_is_not_taken_for_todays(hass, home):
    sensor = listed.nordpool(Shop(hass, days=1))
    home.freezer.tick(timedelta(days=1))
    await home.start(sensor)
    assert all(home.outlook.estimated)
    assert home.troubles == {"no_prices"}


async def test_stromlignings_guesses_are_not_known_prices(hass, home):
    sensor = listed.stromligning(Shop(hass))
    for entity_id in hass.states.async_entity_ids("binary_sensor"):
        change(hass, entity_id, forecast_data=True)
    await home.start(sensor)
    assert home.outlook.known_until == TONIGHT


async def test_entsoes_repeated_last_prices_are_restored(hass, home):
    sensor = listed.entsoe(Shop(hass, days=1))
    holder = er.async_get(hass).async_get_entity_id("sensor", "entsoe", "entsoe.home_avg_price")
    rows = hass.states.get(holder).attributes["prices"][:-3]
    change(hass, holder, prices=rows)
    await home.start(sensor)
    assert (home.outlook.known_until, home.at(TONIGHT - QUARTER)) == (TONIGHT, rows[-1]["price"])


async def test_entsoes_unit_is_not_guessed_while_its_sensor_is_down(hass, home):
    sensor = listed.entsoe(Shop(hass))
    holder = er.async_get(hass).async_get_entity_id("sensor", "entsoe", "entsoe.home_avg_price")
    hass.states.async_set(holder, "unavailable")
    await home.start(sensor)
    assert home.sources.diagnostics()["errors"] == {"prices": "unavailable"}


async def test_a_rewritten_rate_is_followed(hass, home):
    await home.start(listed.octopus(Shop(hass, lambda _: 0.2)))
    listed.octopus(Shop(hass, lambda _: 0.0))
    await home.settle()
    assert home.outlook.import_price[0] == listed.FEE


async def test_real_prices_are_preferred_to_forecasts_and_exports(hass, home):
    shop = Shop(hass)
    other = records(shop.both(lambda _: 9))
    lists = {"forecast": other, "export_prices": other, "prices": records(shop.rows(0, spot))}
    await home.start(shop.state(lists, "SEK/kWh"))
    assert max(home.outlook.import_price) < 3
    assert home.outlook.known_until == TONIGHT


@pytest.mark.parametrize(
    ("integration", "unique_id"),
    [
        (listed.nordpool, "nordpool_kwh_se3_sek_3_10_025"),
        (listed.energi_data_service, "home_price"),
        (listed.stromligning, "current_price_vat_01abc"),
        (listed.entsoe, "entsoe.home_avg_price"),
        (listed.epex_spot, "epex_spot SMARD.de DE-LU MarketPrice"),
        (listed.octopus, "octopus_energy_electricity_E1_11_current_rate"),
        (listed.ge_spot, "gespot_current_price_nl"),
        (listed.frank_energie, "frank.elec_markup"),
        (listed.czech, "01ABC_current_spot_electricity_price_15min"),
    ],
)
async def test_the_sensor_to_suggest(hass, home, integration, unique_id):
    assert suggest_price_sensor(hass) is None
    integration(Shop(hass))
    assert er.async_get(hass).async_get(suggest_price_sensor(hass)).unique_id == unique_id


@pytest.mark.parametrize("unknown", [[], None, [{"start": TONIGHT, "value": None}]])
async def test_export_prices_do_not_stand_in_for_a_list_that_fails(hass, home, unknown):
    shop = Shop(hass, lambda _: 1.5)
    lists = {"prices": records(shop.both()), "export_prices": records(shop.both(lambda _: 0.2))}
    await home.start(sensor := shop.state(lists, "SEK/kWh"))
    change(hass, sensor, prices=unknown)
    await home.settle()
    assert (home.outlook.import_price[0], home.troubles) == (1.5, {"price_source_down"})


async def test_a_forecast_is_read_beside_attributes_that_are_no_lists(hass, home):
    shop = Shop(hass, lambda _: 1.5)
    lists = {"forecast": records(shop.both()), "price_level": "low", "errors": []}
    await home.start(shop.state(lists, "SEK/kWh"))
    assert home.outlook.import_price[0] == 1.5


@pytest.mark.parametrize("names", [("TimeUTC", "TimeDK"), ("TimeDK", "TimeUTC"), ("TimeUTC",)])
async def test_a_time_named_utc_is_utc(hass, home, names):
    def row(start, _, price):
        times = {"TimeUTC": start.astimezone(UTC), "TimeDK": start}
        return {name: f"{times[name]:%Y-%m-%dT%H:%M:%S}" for name in names} | {"price": price}

    await home.start(listed.any_sensor(Shop(hass, lambda at: at.hour, days=1), row))
    assert (home.outlook.import_price[0], home.outlook.known_until) == (9, TONIGHT)


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
async def test_a_long_history_is_trimmed_and_not_refused(hass, home, order):
    starts = [TONIGHT + n * QUARTER for n in range(-100 * 96, 96)][::order]
    await home.start(Shop(hass).state({"prices": [[at, at.hour] for at in starts]}, "SEK/kWh"))
    assert (home.outlook.import_price[0], home.outlook.estimated.index(True)) == (9, 152)


@pytest.mark.parametrize("picked", ["current_price_ex_vat", "spotprice_ex_vat"])
async def test_a_disabled_tomorrow_is_read_from_its_twin_with_vat(hass, home, picked):
    await home.start(listed.stromligning(Shop(hass, lambda _: 0.8), picked))
    assert set(home.outlook.import_price) == {0.8 if "spot" in picked else 1.2}
    assert (home.outlook.known_until, home.troubles) == (TONIGHT + timedelta(days=1), set())


async def test_a_disabled_entity_without_a_twin_is_named_until_it_is_enabled(hass, home):
    await home.start(listed.stromligning(Shop(hass), disabled=["tomorrow_available_vat"]))
    await home.wait(minutes=30, step_minutes=30)
    assert (home.outlook.known_until, home.troubles) == (TONIGHT, {"price_entity_disabled"})
    named = home.issues["price_entity_disabled"].translation_placeholders["entity"]
    assert "tomorrow_available_vat" in named
    er.async_get(hass).async_update_entity(named, disabled_by=None)
    listed.stromligning(Shop(hass))
    await home.wait(hours=1, step_minutes=60)
    assert home.outlook.known_until == TONIGHT + timedelta(days=1)
    assert (home.troubles, home.issues) == (set(), {})


async def test_the_disabled_holder_of_the_whole_list_is_named(hass, home):
    sensor = listed.entsoe(shop := Shop(hass))
    holder = shop.entity("entsoe.home_avg_price", {}, enabled=False)
    await home.start(sensor)
    assert home.sources.diagnostics()["errors"] == {"prices": f"disabled {holder}"}


async def test_an_export_sensor_that_is_gone_raises_an_issue(hass, home):
    await home.start(listed.nordpool(Shop(hass)), export={"export_sensor": "sensor.gone"})
    await home.wait(minutes=30, step_minutes=30)
    assert (home.troubles, list(home.issues)) == ({"no_export_prices"}, ["export_sensor_missing"])


@pytest.mark.parametrize("zone", ["Australia/Adelaide", "Asia/Kathmandu"])
async def test_hours_are_billed_by_the_local_clock(hass, home, zone):
    await hass.config.async_set_time_zone(zone)
    shop = Shop(hass, lambda at: 0.1 if dt_util.as_local(at).hour == 13 else 0.4)
    sensor = shop.state({"prices": records(shop.both())}, "AUD/kWh")
    await home.start(sensor, bill={"hourly_billing": True})
    one = (dt_util.now() + timedelta(days=1)).replace(hour=13, minute=0)
    assert [home.at(one + n * QUARTER) for n in range(-1, 5)] == [0.4, 0.1, 0.1, 0.1, 0.1, 0.4]
