"""VAT, fees, fixed prices, exports and the fuse."""

from datetime import datetime

import pytest

from . import listed
from .listed import Shop, any_sensor

BILL = {"vat_percent": 25, "fee": 0.5}


def flat(hass, price=1.0, unit="SEK/kWh"):
    return any_sensor(Shop(hass, lambda _: price), lambda start, _, value: [start, value], unit)


def export_sensor(hass, unit="SEK/kWh"):
    shop = Shop(hass, lambda _: 0.3)
    return shop.state({"prices": [[row[0], row[2]] for row in shop.both()]}, unit, "sensor.export")


@pytest.mark.parametrize(
    ("includes", "price"), [("spot", 1.0), ("vat", 1.25), ("fees", 1.4), ("everything", 1.75)]
)
async def test_nothing_is_added_twice(hass, home, includes, price):
    await home.start(flat(hass, price), bill=BILL | {"price_includes": includes})
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.75, 1.0)


async def test_finlands_vat_is_read_from_the_unique_id(hass, home):
    sensor = listed.nordpool(Shop(hass, lambda _: 1), convert=lambda p: p * 1.255, vat="0255")
    await home.start(sensor)
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.255, 1.0)


@pytest.mark.parametrize(
    ("local", "fee"),
    [
        ("2026-01-14T05:45+01:00", 0.1),
        ("2026-01-14T06:00+01:00", 0.8),
        ("2026-01-14T21:45+01:00", 0.8),
        ("2026-01-14T22:00+01:00", 0.1),
        ("2026-01-17T12:00+01:00", 0.3),
        ("2026-03-30T06:00+02:00", 0.8),
        ("2026-04-01T12:00+02:00", 0.3),
    ],
)
async def test_grid_fees_by_hour_weekday_and_month(home, local, fee):
    winter_days = {"weekdays": ["mon", "tue", "wed", "thu", "fri"], "months": ["jan", "mar"]}
    rows = [
        {"price": 0.8, "start": "06:00:00", "end": "22:00:00", **winter_days},
        {"price": 0.1, "start": "22:00:00", "end": "06:00:00"},
        {"price": 0.3},
    ]
    await home.start(bill={"fixed_price": 1, "fee": 0.5, "grid_fees": rows})
    assert home.at(datetime.fromisoformat(local)) == pytest.approx(1.5 + fee)


async def test_billing_on_hourly_means(hass, home):
    sensor = listed.nordpool(
        Shop(hass, lambda at: at.hour + at.minute / 100), vat="0", convert=float
    )
    await home.start(sensor, bill={"hourly_billing": True})
    await home.wait(minutes=30)
    assert home.outlook.import_price[:7] == (9.225,) * 2 + (10.225,) * 4 + (11.225,)


async def test_a_fixed_price_needs_no_sensor(home):
    await home.start(bill=BILL | {"fixed_price": 1.2})
    outlook = home.outlook
    assert (set(outlook.import_price), set(outlook.export_price)) == ({1.7}, {0})
    assert (any(outlook.estimated), outlook.currency, home.troubles) == (False, "SEK", set())


async def test_a_fixed_price_still_exports_at_the_spot_price(hass, home):
    await home.start(flat(hass, 0.4), bill=BILL | {"fixed_price": 1.2})
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.7, 0.4)


async def test_a_fixed_export_price_and_a_bonus(hass, home):
    await home.start(flat(hass), export={"fixed_export_price": 0.08, "export_bonus": -0.01})
    assert set(home.outlook.export_price) == {0.07}


async def test_an_export_sensor_is_taken_at_its_word(hass, home):
    await home.start(flat(hass), bill=BILL, export={"export_sensor": export_sensor(hass)})
    assert (set(home.outlook.export_price), home.troubles) == ({0.3}, set())


@pytest.mark.parametrize("unit", ["EUR/kWh", "W"])
async def test_the_spot_price_stands_in_for_an_unusable_export_sensor(hass, home, unit):
    await home.start(flat(hass), export={"export_sensor": export_sensor(hass, unit)})
    assert (set(home.outlook.export_price), home.troubles) == ({1.0}, {"no_export_prices"})


async def test_exports_earn_nothing_when_the_spot_price_cannot_be_told(hass, home):
    await home.start(listed.octopus(Shop(hass), export=False))
    assert set(home.outlook.export_price) == {0}


async def test_danish_tariffs_are_not_paid_for_exports(hass, home):
    sensor = listed.energi_data_service(Shop(hass, lambda _: 0.8))
    await home.start(sensor, bill={"vat_percent": 25})
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.5, 0.8)


@pytest.mark.parametrize(
    ("connection", "limits"),
    [
        ({}, (None, None)),
        ({"fuse_amperes": 20, "phases": "3"}, (13.8, 13.8)),
        ({"fuse_amperes": 35, "phases": "1", "export_limit_kw": 0}, (8.05, 0)),
        ({"fuse_amperes": 20, "import_limit_kw": 10}, (10, 13.8)),
        ({"import_limit_kw": 10}, (10, None)),
    ],
)
async def test_the_main_fuse(home, connection, limits):
    await home.start(bill={"fixed_price": 1}, connection=connection)
    assert (home.outlook.import_limit_kw, home.outlook.export_limit_kw) == limits


async def test_danish_tariffs_are_not_taken_out_of_exports_twice(hass, home):
    shop = Shop(hass, lambda _: 0.8 + 0.08)
    shop.integration("energidataservice", vat=True, cost_template="{{ 0.08 }}")
    await home.start(listed.energi_data_service(shop), bill={"vat_percent": 25, "fee": 0.6})
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.6, 0.8)


async def test_fees_are_not_added_in_an_hour_when_the_sensors_own_are_zero(hass, home):
    sensor = listed.nordpool(Shop(hass, lambda _: 0.8))

    async def set_costs(costs):
        attributes = hass.states.get(sensor).attributes
        hass.states.async_set(sensor, "1", attributes | {"additional_costs_current_hour": costs})
        await home.settle()

    await set_costs(0.5)
    await home.start(sensor, bill=BILL)
    await set_costs(0)
    assert home.outlook.import_price[0] == 1

    listed.nordpool(Shop(hass, lambda _: 0.4))
    await home.settle()
    assert home.outlook.import_price[0] == 0.5 + BILL["fee"]


async def test_a_public_holiday_has_sundays_fee(hass, home):
    hass.config.country = "NO"
    row = {"price": 0.15, "weekdays": ["mon", "tue", "wed", "thu", "fri"]}
    new_year = datetime.fromisoformat("2026-01-01T12:00+01:00")
    for holidays, price in ((False, 1.15), (True, 1)):
        rows = [row | {"holidays_as_sundays": holidays}]
        await home.start(bill={"fixed_price": 1, "grid_fees": rows})
        assert home.at(new_year) == price


async def test_stromstotte_on_a_sensor_that_adds_the_vat_itself(hass, home):
    sensor = listed.nordpool(Shop(hass, lambda _: 2.0))
    await home.start(sensor, support={"support_threshold": 0.77, "support_percent": 90})
    assert (home.outlook.import_price[0], home.outlook.export_price[0]) == (1.11625, 2)


@pytest.mark.parametrize(("spot", "earned"), [(0.0, 0.077), (-0.01, 0)])
async def test_no_export_pay_at_negative_prices(hass, home, spot, earned):
    export = {"fixed_export_price": 0.077, "unpaid_when_negative": True}
    await home.start(flat(hass, spot), export=export)
    assert home.outlook.export_price[0] == earned


@pytest.mark.parametrize(
    ("export", "before", "after", "is_told"),
    [
        ({"net_metering": True, "export_bonus": -0.02}, 0.28, 0.08, True),
        ({"export_sensor": "sensor.export"}, 0.3, 0.1, True),
        ({"fixed_export_price": 0.3}, 0.3, 0.1, True),
        ({"export_bonus": 0.11}, 0.21, 0.1, True),
        ({"fixed_export_price": 0.06, "export_bonus": 0.02}, 0.08, 0.08, False),
    ],
)
async def test_dutch_exports_stop_earning_the_tax(hass, home, export, before, after, is_told):
    hass.config.country = "NL"
    home.freezer.move_to("2026-12-31T23:45+01:00")
    export_sensor(hass, "EUR/kWh")
    await home.start(flat(hass, 0.1, "EUR/kWh"), bill={"fee": 0.2}, export=export)
    assert (home.outlook.export_price[:2], home.troubles) == ((before, after), set())
    await home.wait(minutes=60, step_minutes=30)
    assert ("net_metering_ended" in home.issues) == is_told


async def test_a_corrected_price_replaces_the_one_that_was_planned_on(hass, home):
    await home.start(flat(hass, 1.0))
    assert set(home.outlook.import_price) == {1.0}
    flat(hass, 2.0)
    await home.settle()
    assert (home.outlook.import_price[0], home.changes > 0) == (2.0, True)


async def test_an_export_list_that_has_run_out_is_dropped_as_time_passes(hass, home, freezer):
    await home.start(flat(hass), export={"export_sensor": export_sensor(hass)})
    later = home.slots.time(4 * 96)
    assert home.at(later, "export_price") == 0.3
    freezer.move_to(later)
    assert home.at(later, "export_price") == 1.0
