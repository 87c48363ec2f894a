"""The bill's forms in each country, in the whole integration."""

from datetime import datetime

import pytest

from custom_components.wattwhen.core.slots import Slots
from custom_components.wattwhen.core.tariffs import tariff_from_dict

from . import listed
from .forms import Form, set_up
from .grid_services import GOTEBORG, RADIUS
from .listed import Shop
from .meters import GRID, record, set_dashboard

pytestmark = pytest.mark.usefixtures("recorder_mock", "enable_custom_integrations", "home")
STEPS = [{"from_kw": 5, "fee": 420}, {"from_kw": 2, "fee": 250}]


def spot_sensor(hass, country, currency, price=1.0):
    hass.config.country = country
    shop = Shop(hass, lambda _: price)
    return listed.any_sensor(shop, lambda start, _, value: [start, value], f"{currency}/kWh")


async def home_in(hass, country, currency, **options):
    data = {"price_sensor": spot_sensor(hass, country, currency), "currency": currency}
    return await set_up(hass, data, **options)


def outlook(entry, at="2026-01-14T10:00+01:00"):
    return entry.runtime_data.sources.past(Slots(datetime.fromisoformat(at), 15, 1))


def fields(form):
    return [str(field) for field in form.result["data_schema"].schema]


async def menu(hass, entry):
    return (await hass.config_entries.options.async_init(entry.entry_id))["menu_options"]


async def test_a_norwegian_home_types_no_price(hass, services):
    sensor = spot_sensor(hass, "NO", "NOK", 2.0)
    form = await Form.new(hass)
    assert form.filled_in == {
        "price_sensor": sensor,
        "vat_percent": 25,
        "state_support": "stromstotte",
    }
    await form.submit(**form.filled_in, fetch_grid_tariff=True)
    assert services.asked == []
    await (await form.submit(**form.filled_in)).submit(company="elvia")
    shown = await form.text("step.grid_tariff.description")
    assert "Monday–Friday, 06:00–22:00, except public holidays" in shown
    assert "mean of the 3 highest 60-minute peaks, on different days" in shown
    assert "≥ 5 kW: 420 NOK" in shown
    assert "CC BY 4.0" in shown
    assert set(await (await form.submit()).errors()) == {"import_meter"}
    days = {5: 6.0, 6: 4.5, 7: 4.2}
    await record(
        hass, "sensor.import", "kWh", lambda t: days.get(t.day * (t.hour == 17), 1), days=10
    )
    await form.submit(import_meter="sensor.import")
    assert "after 1.384 in state support" in await form.text("step.confirm.description")
    entry = (await form.submit()).result["result"]

    assert outlook(entry).import_price[0] == pytest.approx(1.116 + 0.464, abs=0.001)
    assert entry.options["bill"]["hourly_billing"]
    assert outlook(entry).peak_charge.earlier_peaks_kw == (6, 4.5, 4.2)
    await entry.runtime_data.async_refresh()
    step = hass.states.get("sensor.wattwhen_capacity_step")
    assert (step.state, step.attributes["fee"]) == ("2–5 kW", 250)
    assert hass.states.get("sensor.wattwhen_peak_this_month").state == "4.9"
    assert hass.states.get("sensor.wattwhen_room_left_under_the_peak").state == "4.3"
    assert fields(await Form.options(hass, entry, "peak")) == ["peak_margin_kw", "import_meter"]
    assert tariff_from_dict(entry.runtime_data.sources.diagnostics()["tariff"]).currency == "NOK"


async def test_a_danish_list_replaces_the_typed_fees_and_can_be_given_up(hass, services):
    bill = {"vat_percent": 25, "fee": 0.9, "grid_fees": [{"price": 0.3}]}
    entry = await home_in(hass, "DK", "DKK", bill=bill)
    assert "peak" not in await menu(hass, entry)
    form = await (await Form.options(hass, entry, "grid_company")).submit(company=RADIUS)
    assert "From 2026-04-01" in await form.text("step.grid_tariff.description")
    assert (form.filled_in, entry.options) == ({}, {"bill": bill})
    await (await form.submit(fee=0.05)).submit(price_includes="everything")
    assert "are not added" in await form.text("step.confirm.description")
    await (await form.submit(price_includes="spot")).submit()
    evening = outlook(entry, "2026-01-14T18:00+01:00")
    assert evening.import_price[0] == pytest.approx(1.25 + 0.05 + 1.348, abs=0.001)
    assert "grid_fees" not in fields(await Form.options(hass, entry, "bill"))

    services.failure = {"status": 500}
    form = await (await Form.options(hass, entry, "grid_company")).submit()
    assert form.filled_in == bill
    await (await form.submit(vat_percent=25, fee=0.5)).submit()
    assert outlook(entry).import_price[0] == 1.75


async def test_a_swedish_company_has_several_tariffs(hass, services):
    await set_dashboard(hass, GRID)
    entry = await home_in(hass, "SE", "SEK", peak={"peak_price": 80})
    form = await (await Form.options(hass, entry, "grid_company")).submit(company=GOTEBORG)
    await form.submit(product="tidsindelad")
    assert "135 SEK/kW" in await form.text("step.grid_tariff.description")
    await (await form.submit()).submit()
    night, day = (outlook(entry, f"2026-01-14T{hour}:00+01:00").peak_charge for hour in (23, 12))
    assert (night.weights, day.weights, day.price_per_kw, day.count) == (0, 1, 135, 3)


async def test_a_list_that_cannot_be_had_does_not_stop_the_set_up(hass, services):
    sensor = spot_sensor(hass, "SE", "EUR", 0.1)
    services.failure = {"status": 500}
    form = await (await Form.new(hass)).submit(price_sensor=sensor, fetch_grid_tariff=True)
    assert set(await form.errors()) == {"base"}
    services.failure = None
    await (await (await form.submit()).submit(company=GOTEBORG)).submit(product="villa")
    assert "is in SEK" in (await form.errors())["product"]
    await form.submit()
    assert (await form.submit()).result["options"] == {"bill": {}}


async def test_a_change_is_entered_once_and_a_plan_spans_it(hass):
    entry = await home_in(hass, "FI", "EUR", bill={"vat_percent": 25, "fee": 0.1})

    async def save(**answers):
        form = await (await Form.options(hass, entry, "bill")).submit(**answers)
        if form.result["type"] == "form":
            await form.submit()

    def around_midnight():
        slots = Slots(datetime.fromisoformat("2026-01-14T23:45+01:00"), 15, 2)
        return entry.runtime_data.sources.outlook(slots).import_price

    await save(vat_percent=25, fee=0.2, hourly_billing=False, valid_from="2026-01-15")
    assert around_midnight() == (1.35, 1.45)
    await save(vat_percent=10, fee=0.1)
    assert around_midnight() == (1.2, 1.3)
    form = await Form.options(hass, entry, "changes")
    (change,) = form.result["data_schema"].schema["cancel"].config["options"]
    assert change["label"] == "2026-01-15: Fees per kWh 0.2"
    await form.submit(cancel=[change["value"]])
    assert (around_midnight(), "changes" in await menu(hass, entry)) == ((1.2, 1.2), False)


async def test_a_change_that_has_come_is_what_the_form_shows_and_replaces(hass):
    changes = {"2026-01-01": {"bill": {"fee": 0.3, "vat_percent": None}}}
    entry = await home_in(hass, "FI", "EUR", bill={"vat_percent": 25, "fee": 0.1}, changes=changes)
    form = await Form.options(hass, entry, "bill")
    assert form.filled_in == {"fee": 0.3}
    await (await form.submit(fee=0.4)).submit()
    assert entry.options == {"bill": {"fee": 0.4}}


async def test_changing_to_norgespris_on_a_day(hass):
    support = {"support_threshold": 0.77, "support_percent": 90}
    entry = await home_in(hass, "NO", "NOK", bill={"vat_percent": 0}, support=support)
    form = await Form.options(hass, entry, "support")
    await form.submit(state_support="norgespris", valid_from="2026-01-15")
    assert form.filled_in == {"norgespris": 0.4, "monthly_cap_kwh": 5000}
    assert "0.4 NOK/kWh" in (await (await form.submit(norgespris=40)).errors())["norgespris"]
    await form.submit(norgespris=0.4)
    assert "**0.400 NOK/kWh**" in await form.text("step.confirm.description")
    await form.submit()
    tomorrow = outlook(entry, "2026-01-15T10:00+01:00")
    assert (outlook(entry).import_price, tomorrow.import_price) == ((0.793,), (0.4,))
    await (await (await Form.options(hass, entry, "support")).submit(state_support="none")).submit()
    assert outlook(entry).import_price == (1,)


async def test_each_country_gets_its_preset_and_only_its_fields(hass):
    entry = await home_in(hass, "BE", "EUR")
    form = await Form.options(hass, entry, "peak")
    assert form.filled_in == {"peak_minutes": "15", "free_peak_kw": 2.5}
    assert fields(form) == [
        "peak_price",
        "peak_minutes",
        "free_peak_kw",
        "import_meter",
        "valid_from",
    ]
    assert not {"grid_company", "support"} & set(await menu(hass, entry))
    assert "net_metering" in fields(await Form.options(hass, entry, "export"))


@pytest.mark.parametrize(
    ("country", "preset"), [("NL", "net_metering"), ("DE", "unpaid_when_negative")]
)
async def test_a_new_home_is_asked_about_its_countrys_export_rule(hass, country, preset):
    spot_sensor(hass, country, "EUR")
    form = await Form.new(hass)
    entry = (await (await form.submit(**form.filled_in)).submit()).result["result"]
    form = await Form.options(hass, entry, "export")
    assert form.filled_in == entry.options["export"] == {preset: True}
    assert ("net_metering" in fields(form)) == (country == "NL")


async def test_a_row_that_can_never_count_is_refused(hass):
    entry = await home_in(hass, "FI", "EUR")
    rows = [{"price": 0.03}, {"price": 0.07, "start": "06:00", "end": "22:00"}]
    form = await (await Form.options(hass, entry, "bill")).submit(grid_fees=rows)
    assert "Row 2" in (await form.errors())["grid_fees"]
    assert (await form.submit(grid_fees=rows[::-1])).result["step_id"] == "confirm"
    form = await (await Form.options(hass, entry, "peak")).submit(only_peak_hours=True)
    assert set(await form.errors()) == {"peak_hours"}


async def test_steps_are_typed_in_any_order_and_checked(hass):
    await set_dashboard(hass, GRID)
    entry = await home_in(hass, "NO", "NOK", peak={"peak_price": 80})
    form = await Form.options(hass, entry, "peak")
    await form.submit(peak_price=80, peak_steps=STEPS)
    assert "not both" in (await form.errors())["peak_steps"]
    await form.submit(peak_steps=[*STEPS, {"from_kw": 10, "fee": 58}])
    assert "cost no less" in (await form.errors())["peak_steps"]
    await form.submit(peak_steps=STEPS, peak_count=3, peak_margin_kw=0.5)
    charge = outlook(entry).peak_charge
    assert (charge.steps, charge.safe_kw) == (((0, 0), (2, 250), (5, 420)), (1.5, 4.5))


async def test_numbers_as_people_type_them(hass):
    sensor = spot_sensor(hass, "SE", "SEK")
    hass.config.currency = "EUR"
    form = await (await Form.new(hass)).submit(price_sensor=sensor, fee=85)
    assert "Did you mean 0.85 SEK/kWh?" in (await form.errors())["fee"]
    assert form.filled_in["fee"] == 85
    await (await form.submit(price_sensor=sensor, fee=85)).submit()
    entry = form.result["result"]
    saved = dict(entry.options)
    for name, answers, error in (
        ("bill", {"fee": 8500}, "absurd_amount"),
        ("bill", {"vat_percent": "nan"}, "not_a_number"),
        ("bill", {"grid_fees": [{"price": "nan"}]}, "not_a_number"),
        ("bill", {"grid_fees": [{"price": "53"}]}, "probably_cents"),
        ("export", {"export_bonus": 2.9}, "probably_cents"),
        ("bill", {"vat_percent": 0.25}, "probably_a_share"),
        ("peak", {"peak_price": 8125}, "absurd_amount"),
        ("connection", {"fuse_amperes": "nan"}, "not_a_number"),
        ("house", {"base_load_kw": "nan"}, "not_a_number"),
    ):
        form = await (await Form.options(hass, entry, name)).submit(**answers)
        assert form.result["errors"] == dict.fromkeys(answers, error)
    assert entry.options == saved == {"bill": {"fee": 85}}


async def test_a_markup_that_cannot_be_told_is_asked_for_and_not_earned(hass):
    sensor = spot_sensor(hass, "SE", "SEK", 1.35)
    form = await (await Form.new(hass)).submit(price_sensor=sensor, vat_percent=25)
    assert fields(form) == ["price_includes"]
    await (await form.submit(price_includes="vat")).submit(price_markup=0.1)
    assert "An exported kWh now earns 1.000" in await form.text("step.confirm.description")
    entry = (await form.submit(**form.filled_in)).result["result"]
    assert (outlook(entry).import_price, outlook(entry).export_price) == ((1.35,), (1,))


async def test_an_export_sensor_with_vat_is_asked_about(hass):
    entry = await home_in(hass, "SE", "SEK")
    sensor = listed.nordpool(Shop(hass, lambda _: 0.8))
    form = await (await Form.options(hass, entry, "export")).submit(export_sensor=sensor)
    assert "1.000 SEK/kWh" in await form.text("step.export_earns.description")
    await form.submit()
    assert outlook(entry).export_price == (0.8,)
    form = await (await Form.options(hass, entry, "export")).submit(valid_from="2026-02-01")
    assert form.result["errors"] == {"valid_from": "sensor_has_no_date"}
    await (await form.submit(export_sensor=sensor)).submit(export_earns="price")
    assert outlook(entry).export_price == (1,)
