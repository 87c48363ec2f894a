"""What each source's prices include: nothing is paid twice, and exports earn the spot price."""

from datetime import datetime
from functools import partial
from types import SimpleNamespace

import pytest

from custom_components.wattwhen.sources.prices.preview import async_preview

from . import listed
from .listed import Shop, all_in

BILL = {"vat_percent": 25, "fee": 0.8}


def prices(home):
    """What a kWh costs and earns, which in these tests is the same at all times."""
    (paid,), (earned,) = set(home.outlook.import_price), set(home.outlook.export_price)
    return paid, earned


def entsoe(template, convert, unit="SEK/kWh", vat=0.25):
    return partial(listed.entsoe, unit=unit, convert=convert, modifyer=template, VAT_value=vat)


def nordpool(template, convert, **more):
    return partial(listed.nordpool, convert=convert, additional_costs=template, **more)


def danish(template, convert, **more):
    return partial(listed.energi_data_service, convert=convert, cost_template=template, **more)


def czech(template, convert):
    return partial(listed.czech, picked="buy", template=template, convert=convert)


# Each with a spot price of 0.1, and what a kWh then costs and earns.
SOURCES = {
    "ENTSO-e, converted": (entsoe("{{current_price * 11}}", lambda p: p * 13.75), 2.175, 1.1),
    "ENTSO-e, converted, no VAT": (
        entsoe("{{current_price * 11}}", lambda p: p * 11, vat=0),
        2.175,
        1.1,
    ),
    "ENTSO-e, converted, labelled €": (
        entsoe("{{current_price * 11}}", lambda p: p * 13.75, "€/kWh"),
        2.175,
        1.1,
    ),
    "ENTSO-e, converted, with fees": (
        entsoe("{{current_price * 11 + 0.4}}", lambda p: p * 13.75 + 0.5),
        1.875,
        1.1,
    ),
    "ENTSO-e, VAT in the template": (
        entsoe("{{current_price * 121}}", lambda p: p * 121, "ct/kWh", vat=0),
        0.921,
        0.1,
    ),
    "ENTSO-e, a share on top": (
        entsoe("{{current_price * 1.04}}", lambda p: p * 1.3, "€/kWh"),
        0.93,
        0.1,
    ),
    "Nord Pool, VAT in the template": (
        nordpool("{{current_price * 0.25}}", lambda p: p * 1.25, vat="0"),
        0.925,
        0.1,
    ),
    "Nord Pool per MWh, with a subsidy": (
        nordpool("{{500 - 0.9 * [current_price - 105, 0] | max}}", lambda _: 607, unit="SEK/MWh"),
        0.607,
        0.1,
    ),
    "Energi Data Service, a markup": (danish("{{0.04}}", lambda p: all_in(p + 0.04)), 0.675, 0.1),
    "Energi Data Service, a share of the tariffs": (
        danish("{{current_tariff / 10}}", lambda p: all_in(p + 0.04)),
        0.675,
        0.1,
    ),
    "Energi Data Service, a markup alone": (
        danish("{{0.04}}", lambda p: p + 0.04, tariffs=False),
        0.175,
        0.1,
    ),
    "Czech buy price": (czech("{{value * 1.21 + 100}}", lambda p: p * 1.21 + 0.1), 0.221, 0.1),
    "Czech buy price, VAT alone": (czech("{{value * 1.21}}", lambda p: p * 1.21), 0.921, 0.1),
}


@pytest.mark.parametrize("name", SOURCES)
async def test_a_template_is_told_by_what_it_does(hass, home, name):
    source, *expected = SOURCES[name]
    sensor = source(Shop(hass, lambda _: 0.1))
    await home.start(sensor, bill=BILL)
    assert (prices(home), home.troubles) == (tuple(expected), set())
    assert not (await async_preview(hass, sensor)).hides_spot_price()


async def test_a_templates_fee_by_the_hour_is_taken_out_by_the_hour(hass, home):
    def price(at):
        return 0.1 + 0.4 * (16 <= at.hour < 20)

    template = "{{ 0.5 if 17 <= now().hour < 21 else 0 }}"
    await home.start(listed.nordpool(Shop(hass, price), additional_costs=template), bill=BILL)
    outlook = home.outlook
    assert (set(outlook.import_price), set(outlook.export_price)) == ({0.125, 0.625}, {0.1})


@pytest.mark.parametrize(
    "source",
    [
        entsoe("{{current_price * 11 + 0.4}}", lambda p: p + 0.4, vat=0),
        nordpool("{{ 0.9 - current_price }}", lambda _: 0.9),
        nordpool("{{ states('sensor.gone') | float }}", all_in),
        nordpool("{{ 'free' }}", all_in),
        partial(listed.epex_spot, source="Tibber"),
    ],
    ids=["rate or VAT", "fixed price", "failing", "no number", "EPEX Spot from Tibber"],
)
async def test_a_spot_price_that_cannot_be_told_is_asked_for(hass, home, source):
    sensor = source(Shop(hass, lambda _: 0.32))
    assert (await async_preview(hass, sensor)).hides_spot_price()
    await home.start(sensor, bill={"vat_percent": 25})
    assert prices(home) == (0.9, 0)
    await home.start(sensor, bill={"vat_percent": 25, "price_markup": 0.5})
    assert prices(home) == (0.9, 0.32)


@pytest.mark.parametrize("picked", ["MarketPrice", "Total Price"])
async def test_epex_spot_from_tibber_is_a_total(hass, home, picked):
    sensor = listed.epex_spot(Shop(hass, lambda _: 0.1), picked, source="Tibber")
    await home.start(sensor, bill={"vat_percent": 25, "fee": listed.FEE})
    assert prices(home) == (0.625, 0.1)


async def test_a_markup_is_not_paid_for_exports(hass, home):
    sensor = listed.any_sensor(Shop(hass, lambda _: 1.35), lambda start, _, price: [start, price])
    assert (await async_preview(hass, sensor)).hides_spot_price("vat")
    await home.start(sensor, bill=BILL | {"price_includes": "vat", "price_markup": 0.1})
    assert prices(home) == (2.15, 1)


@pytest.mark.parametrize(("earns", "earned"), [("price", 0.625), ("spot", 0.1)])
async def test_an_all_in_export_sensor(hass, home, earns, earned):
    sensor = listed.stromligning(Shop(hass, lambda _: 0.1))
    await home.start(sensor, export={"export_sensor": sensor, "export_earns": earns})
    assert prices(home) == (0.625, earned)


async def test_a_template_whose_sensor_is_down_keeps_what_was_found(hass, home):
    template = "{{current_price * states('sensor.rate') | float(0)}}"
    source = entsoe(template, lambda p: p * 13.75)
    hass.states.async_set("sensor.rate", "11")
    await home.start(sensor := source(Shop(hass, lambda _: 0.1)), bill=BILL)
    hass.states.async_set("sensor.rate", "unavailable")
    await home.start(sensor, bill=BILL)
    assert prices(home) == (2.175, 1.1)


async def test_stored_prices_take_on_a_surer_finding(hass, home, hass_storage):
    source, *expected = SOURCES["ENTSO-e, converted"]
    await home.start(sensor := source(Shop(hass, lambda _: 0.1)), bill=BILL)
    await home.stop()
    hass_storage["wattwhen.home.sources"]["data"]["prices"]["includes"] = "everything"
    await home.start(sensor, bill=BILL)
    assert prices(home) == tuple(expected)


async def test_our_fees_stand_in_for_danish_tariffs_that_failed(hass, home):
    shop = Shop(hass, lambda _: 0.748)
    await home.start(listed.energi_data_service(shop, tariffs="failed"), bill=BILL | {"fee": 0.5})
    assert (prices(home), home.troubles) == ((1.435, 0.748), {"tariffs_missing"})
    listed.energi_data_service(shop)
    await home.settle()
    assert (prices(home), home.troubles) == ((1.435, 0.748), set())


@pytest.mark.parametrize(("gives_dates", "earned"), [(True, 1.0), (False, 0.0)])
async def test_danish_tariffs_that_rise_at_midnight(hass, home, gives_dates, earned):
    def hourly(day):
        return {str(hour): 0.16 + 0.4 * (day.month == 10) for hour in range(24)}

    home.freezer.move_to("2026-09-30T15:00+02:00")
    midnight = datetime.fromisoformat("2026-10-01T00:00+02:00")
    shop = Shop(hass, lambda at: 1 + 0.4 * (at >= midnight))
    sensor = listed.energi_data_service(shop)
    if gives_dates:
        connector = SimpleNamespace(
            get_dated_tariff=hourly, get_dated_system_tariff=lambda _: {"elafgift": 0.24}
        )
        api = SimpleNamespace(tariff_connector=connector)
        hass.data["energidataservice"] = {shop.entry.entry_id: api}
    await home.start(sensor)
    assert (home.outlook.export_price[0], home.at(midnight, "export_price")) == (1, earned)
    assert (home.outlook.import_price[0], home.at(midnight)) == (1.75, 2.25)


@pytest.mark.parametrize(
    ("options", "region", "vat"),
    [({}, "FI", 0.24), ({"country": "Fixed Price", "fixed_vat": 10}, "FIXED", 0.1)],
)
async def test_energi_data_services_own_rate_of_vat(hass, home, options, region, vat):
    shop = Shop(hass, lambda _: 1 + vat)
    shop.integration("energidataservice", vat=True, **options)
    rows = [{"hour": start, "price": price} for start, _, price in shop.both()]
    attributes = {"raw_today": rows, "region_code": region}
    await home.start(shop.entity("price", attributes, unit="EUR/kWh"), bill={"vat_percent": 25.5})
    assert prices(home) == (1 + vat, 1)
