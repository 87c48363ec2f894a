"""The home's forms, in the whole integration."""

import pytest
from aiohttp import ClientConnectionError
from homeassistant.helpers import entity_registry as er

from tests.nordpool import async_set_up_nordpool

from . import listed
from .forms import Form, set_up
from .listed import Shop
from .meters import GRID, record, set_dashboard
from .roofs import dated, provider

pytestmark = pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations", "home")


def flat(hass, **more):
    return listed.nordpool(Shop(hass, lambda _: 0.8, days=1), **more)


@pytest.fixture
async def entry(hass, home):
    return await set_up(hass, {"price_sensor": flat(hass), "currency": "SEK"})


@pytest.fixture
def outlook(hass, home):
    def present():
        (entry,) = hass.config_entries.async_entries("wattwhen")
        return entry.runtime_data.sources.outlook(home.slots)

    return present


async def test_a_nord_pool_home_is_filled_in_and_previewed(hass, aioclient_mock, outlook):
    hass.config.country = "SE"
    market = await async_set_up_nordpool(hass, aioclient_mock, price=lambda _: 0.8)
    form = await Form.new(hass)
    assert form.filled_in == {"price_sensor": market.sensor, "vat_percent": 25}
    await form.submit(**form.filled_in, fee=0.23)
    assert await form.text("step.confirm.description") == (
        "Nord Pool SE3: 96 quarter-hour prices, until 00:00 on 2026-01-15.\n\n"
        "Now **1.230 SEK/kWh** all-in: 0.800 for the energy, plus 0.200 VAT and 0.230 in fees."
    )
    assert not hass.config_entries.async_entries("wattwhen")
    await form.submit()
    assert form.result["data"] == {"price_sensor": market.sensor, "currency": "SEK"}
    assert outlook().import_price[0] == 1.23


async def test_correcting_what_the_prices_include_shows_the_new_sum(hass, outlook):
    form = await (await Form.new(hass)).submit(price_sensor=flat(hass), vat_percent=25, fee=0.5)
    for includes, price in (("everything", "1.000"), ("vat", "1.500"), ("spot", "1.750")):
        await form.submit(price_includes=includes)
        assert form.result["description_placeholders"]["price"] == price
    await form.submit()
    assert outlook().import_price[0] == 1.75


@pytest.mark.parametrize(
    ("state", "attributes", "reason"),
    [
        (None, {}, "does not exist"),
        ("unavailable", {}, "is unavailable"),
        ("1", {"unit_of_measurement": "SEK/kWh", "today": [1.0] * 24}, "No list of times"),
        ("1", {"unit_of_measurement": "W", "2026-01-14T10:00": 1}, "The unit “W” is not a price"),
        ("1", {"unit": "kWh", "currency": "SEK", "2026-01-13T10:00": 1}, "all in the past"),
    ],
)
async def test_the_form_says_why_it_cannot_read_a_sensor(hass, state, attributes, reason):
    if state:
        hass.states.async_set("sensor.price", state, attributes)
    form = await (await Form.new(hass)).submit(price_sensor="sensor.price", fee=0.4)
    assert reason in (await form.errors())["price_sensor"]
    assert form.filled_in == {"price_sensor": "sensor.price", "fee": 0.4}
    await form.submit(price_sensor=flat(hass))
    assert form.result["step_id"] == "confirm"


async def test_a_source_that_does_not_answer(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    market.down = True
    form = await (await Form.new(hass)).submit(price_sensor=market.sensor)
    assert "did not answer" in (await form.errors())["price_sensor"]


async def test_the_co2_sensor_must_be_an_intensity(hass):
    hass.states.async_set("sensor.co2", "40", {"unit_of_measurement": "%"})
    form = await (await Form.new(hass)).submit(price_sensor=flat(hass), co2_sensor="sensor.co2")
    assert await form.errors() == {"co2_sensor": "This sensor does not give CO₂ per kWh."}
    hass.states.async_set("sensor.co2", "unavailable")
    await (await form.submit(**form.filled_in)).submit()
    assert form.result["data"]["co2_sensor"] == "sensor.co2"


async def test_the_dashboards_price_sensor_is_suggested_if_it_lists_prices(hass):
    known = flat(hass)
    await set_dashboard(hass, GRID | {"entity_energy_price": "sensor.price"})
    hass.states.async_set("sensor.price", "1", {"unit_of_measurement": "SEK/kWh"})
    assert (await Form.new(hass)).filled_in["price_sensor"] == known
    listed.any_sensor(Shop(hass), lambda start, _, price: [start, price])
    assert (await Form.new(hass)).filled_in["price_sensor"] == "sensor.price"


async def test_the_only_sensors_that_fit_are_suggested(hass):
    prices = {"unit_of_measurement": "SEK/kWh", "2026-01-14T10:00": 1}
    hass.states.async_set("sensor.only_now", "1", {"unit_of_measurement": "SEK/kWh"})
    for n, suggested in enumerate(
        ({"price_sensor": "sensor.price_0", "co2_sensor": "sensor.co2_0"}, {})
    ):
        hass.states.async_set(f"sensor.price_{n}", "1", prices)
        hass.states.async_set(f"sensor.co2_{n}", "90", {"unit_of_measurement": "g/kWh"})
        assert (await Form.new(hass)).filled_in == suggested


async def test_a_home_without_a_price_sensor_gives_a_fixed_price(hass, outlook):
    await set_dashboard(hass, GRID | {"number_energy_price": 1.4})
    form = await (await Form.new(hass)).submit(fee=0.1)
    assert set(await (await form.submit()).errors()) == {"fixed_price"}
    await form.submit(**form.filled_in)
    assert set(outlook().import_price) == {1.5}

    entry = form.result["result"]
    form = await (await Form.options(hass, entry, "bill")).submit(fee=0.2)
    assert set(await form.errors()) == {"fixed_price"}
    await form.submit(fixed_price=2)
    assert set(outlook().import_price) == {2}

    form = await (await Form.reconfigure(hass, entry)).submit(price_sensor=flat(hass))
    await form.submit()
    assert outlook().import_price[0] == 1


async def test_reconfiguring_keeps_the_bill_but_not_the_old_sensors_contents(hass, outlook):
    bill = {"vat_percent": 25, "grid_fees": [{"price": 0.3}], "price_includes": "everything"}
    data = {"price_sensor": flat(hass), "co2_sensor": "sensor.co2", "currency": "SEK"}
    entry = await set_up(hass, data, bill=bill, connection={"import_limit_kw": 9})
    form = await Form.reconfigure(hass, entry)
    assert form.filled_in == {
        "price_sensor": data["price_sensor"],
        "co2_sensor": "sensor.co2",
        "vat_percent": 25,
    }
    other = listed.entsoe(Shop(hass, lambda _: 0.08), unit="SEK/kWh")
    await (await form.submit(price_sensor=other, vat_percent=25)).submit()
    assert form.result["reason"] == "reconfigure_successful"
    assert entry.data == {"price_sensor": other, "currency": "SEK"}
    assert (outlook().import_price[0], outlook().import_limit_kw) == (0.4, 9)


@pytest.mark.parametrize(
    ("options", "reported"),
    [
        ({"bill": {"fee": 0.5}}, False),
        ({"bill": {"grid_fees": [{"price": 0.3}]}}, True),
        ({"export": {"export_bonus": 0.6}}, True),
        ({"peak": {"peak_price": 80}}, True),
    ],
)
async def test_amounts_not_entered_again_do_not_silently_change_currency(hass, options, reported):
    entry = await set_up(hass, {"price_sensor": flat(hass), "currency": "SEK"}, **options)
    form = await Form.reconfigure(hass, entry)
    await (await form.submit(price_sensor=listed.entsoe(Shop(hass)), fee=0.05)).submit()
    sources = entry.runtime_data.sources
    assert (sources.currency, "currency_changed" in sources.troubles) == ("EUR", reported)


async def test_the_bill_is_previewed_and_shown_again(hass, entry, outlook):
    answers = {
        "fee": 0.1,
        "grid_fees": [{"price": 0.5, "start": "06:00:00", "end": "11:00:00", "months": ["jan"]}],
        "hourly_billing": True,
    }
    form = await (await Form.options(hass, entry, "bill")).submit(**answers)
    assert "**1.600 SEK/kWh**" in await form.text("step.confirm.description")
    await form.submit()
    assert outlook().import_price[3:5] == (1.6, 1.1)
    form = await Form.options(hass, entry, "bill")
    assert form.filled_in == answers
    await (await form.submit()).submit()
    assert outlook().import_price[0] == 1


async def test_too_many_grid_fees(hass, entry):
    form = await (await Form.options(hass, entry, "bill")).submit(grid_fees=[{"price": 1}] * 101)
    assert await form.errors() == {"grid_fees": "Enter at most 100 rows."}


async def test_the_bill_is_saved_while_the_source_is_down(hass, outlook):
    data = {"price_sensor": flat(hass), "currency": "SEK"}
    entry = await set_up(hass, data, bill={"price_includes": "spot"})
    hass.states.async_set(data["price_sensor"], "unavailable")
    await (await Form.options(hass, entry, "bill")).submit(vat_percent=10, grid_fees={"price": 1})
    assert outlook().import_price[0] == 2.1


async def test_saving_the_bill_settles_a_change_of_currency(hass, home):
    entry = await set_up(hass, {"price_sensor": flat(hass), "currency": "EUR"}, bill={"fee": 0.05})
    await home.wait(minutes=30, step_minutes=30)
    assert set(home.issues) == {"currency_changed"}
    form = await Form.options(hass, entry, "bill")
    assert form.result["data_schema"].schema["fee"].config["unit_of_measurement"] == "SEK/kWh"
    await (await form.submit(fee=0.55)).submit()
    await home.wait(minutes=30, step_minutes=30)
    assert (home.issues, entry.data["currency"]) == ({}, "SEK")


async def test_a_renamed_sensor_is_followed_with_its_prices(hass, entry, outlook):
    before, old = entry.runtime_data, entry.data["price_sensor"]
    registry = er.async_get(hass)
    registry.async_update_entity(old, name="Price")
    other = registry.async_get_or_create("sensor", "other", "other").entity_id
    registry.async_update_entity(other, new_entity_id="sensor.another")
    await hass.async_block_till_done()
    assert entry.runtime_data is before
    hass.config_entries.async_update_entry(entry, options={"house": {"device_meters": [old]}})
    await hass.async_block_till_done()
    hass.states.async_remove(old)
    registry.async_update_entity(old, new_entity_id="sensor.renamed")
    await hass.async_block_till_done()
    assert entry.data["price_sensor"] == "sensor.renamed"
    assert entry.options == {"house": {"device_meters": ["sensor.renamed"]}}
    assert outlook().import_price[0] == 1


async def test_the_export_form(hass, entry, outlook):
    await set_dashboard(hass, GRID | {"number_energy_price_export": 0.6})
    form = await Form.options(hass, entry, "export")
    assert form.filled_in == {"fixed_export_price": 0.6}
    sensor = listed.any_sensor(Shop(hass), lambda start, *_: [start, 0.3])
    await form.submit(export_sensor=sensor, fixed_export_price=0.6)
    assert "not both" in (await form.errors())["export_sensor"]
    await form.submit(export_sensor=sensor)
    assert "is in EUR" in (await form.errors())["export_sensor"]
    listed.any_sensor(Shop(hass), lambda start, *_: [start, 0.3], "SEK/kWh")
    await form.submit(export_sensor=sensor, export_bonus=0.05)
    assert outlook().export_price[0] == 0.35
    await (await Form.options(hass, entry, "export")).submit()
    assert outlook().export_price[0] == 0.8


async def test_the_peak_form(hass, entry, outlook):
    form = await (await Form.options(hass, entry, "peak")).submit(peak_price=80)
    assert "Pick a meter" in (await form.errors())["import_meter"]
    await record(hass, "sensor.warmth", "°C", lambda _: 20, days=1)
    await form.submit(peak_price=80, import_meter="sensor.warmth")
    assert "no statistics of energy" in (await form.errors())["import_meter"]
    await record(hass, "sensor.import", "kWh", lambda _: 3, days=1)
    await form.submit(peak_price=80, peak_minutes="15", import_meter="sensor.import")
    charge = outlook().peak_charge
    assert (charge.price_per_kw, charge.mean_minutes, charge.paid_kw) == (80, 15, 3)


async def test_the_fuse_and_planning_forms_leave_each_other_alone(hass, entry, outlook):
    await (await Form.options(hass, entry, "connection")).submit(fuse_amperes=16)
    await (await Form.options(hass, entry, "planning")).submit(method="budget")
    assert (outlook().import_limit_kw, entry.options["planning"]["method"]) == (11.04, "budget")


async def test_the_house_form(hass, entry, outlook):
    roofs = list(provider(hass, "solcast_solar", *[{"wh_hours": dated({"10:00": 1000})}] * 2))
    await set_dashboard(hass, {"type": "solar", "config_entry_solar_forecast": roofs[:1]})
    form = await Form.options(hass, entry, "house")
    assert form.filled_in == {"solar_forecasts": roofs[:1]}
    await form.submit(device_meters=["sensor.nothing"])
    assert set(await form.errors()) == {"device_meters"}
    await form.submit(base_load_kw=0.7, solar_forecasts=roofs[:1])
    assert "solar_forecasts" not in entry.options["house"]
    assert (outlook().base_load_kw[0], outlook().solar_kw[0]) == (0.7, 1)
    for picked in (roofs, []):
        await (await Form.options(hass, entry, "house")).submit(solar_forecasts=picked)
        assert outlook().solar_kw[0] == len(picked)


async def test_only_half_of_the_postcode_is_kept(hass, entry, aioclient_mock):
    url = "https://api.carbonintensity.org.uk/regional/intensity/2026-01-14T09:00Z/fw48h/postcode"
    aioclient_mock.get(f"{url}/SW1A", status=503)
    form = await Form.options(hass, entry, "co2")
    await form.submit(co2_forecast="gb", postcode="114 55")
    assert await form.errors() == {"postcode": "This is not a British postcode."}
    await form.submit(co2_forecast="gb", postcode=" sw1a1aa")
    assert (entry.options["co2"]["postcode"], aioclient_mock.call_count) == ("SW1A", 1)
    await (await Form.options(hass, entry, "co2")).submit(co2_forecast="sensor", postcode="SW1A")
    assert entry.options["co2"] == {"co2_forecast": "sensor"}


async def test_an_integration_with_no_prices_for_today(hass, home, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)
    market.is_published = lambda _: False
    form = await (await Form.new(hass)).submit(price_sensor=market.sensor)
    assert "No list of times" in (await form.errors())["price_sensor"]
    await home.start(market.sensor)
    assert (home.outlook, home.troubles) == (None, {"no_prices"})


async def test_today_is_previewed_when_asking_for_tomorrow_fails(hass, aioclient_mock):
    market = await async_set_up_nordpool(hass, aioclient_mock)

    def only_today(day):
        if day.day != 14:
            raise ClientConnectionError
        return True

    market.is_published = only_today
    form = await (await Form.new(hass)).submit(price_sensor=market.sensor)
    assert form.result["description_placeholders"]["count"] == "96"


async def test_options_open_while_the_home_is_unloaded(hass, entry):
    await hass.config_entries.async_unload(entry.entry_id)
    flows = hass.config_entries.options
    menu = await flows.async_init(entry.entry_id)
    form = await flows.async_configure(menu["flow_id"], {"next_step_id": "peak"})
    assert form["data_schema"].schema["peak_price"].config["unit_of_measurement"] == "SEK/kW"
