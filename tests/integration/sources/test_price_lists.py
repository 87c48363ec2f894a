"""What each service's replies become: the tariff, and the rules that it cannot express."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from custom_components.wattwhen.core.tariffs import PeakRule
from custom_components.wattwhen.sources.feed import SourceError
from custom_components.wattwhen.sources.grid_companies import (
    PriceList,
    Subscription,
    async_companies,
    async_price_list,
    async_products,
)

from .grid_services import (
    ENERGINET,
    GOTEBORG,
    RADIUS,
    active,
    charge,
    dated,
    energy,
    norwegian_tariff,
    power,
    swedish_tariff,
)

pytestmark = pytest.mark.usefixtures("home")
DENMARK = Subscription("DK", RADIUS, "household")
NORWAY = Subscription("NO", "elvia", "husholdning::")
SWEDEN = Subscription("SE", GOTEBORG, "villa")
TODAY = date(2026, 1, 14)


def local(text):
    return datetime.fromisoformat(f"2026-{text}").replace(tzinfo=ZoneInfo("Europe/Stockholm"))


def fees(listed, *times, spot=0.0):
    return [round(sum(listed.tariff.fees(local(at), spot).values()), 3) for at in times]


def weights(listed, *times):
    rule = listed.tariff.peak_rules(TODAY)[0]
    return [listed.tariff.weight(rule, local(at)) for at in times]


async def failure(call):
    with pytest.raises(SourceError) as raised:
        await call
    return raised.value.key


@pytest.mark.parametrize(
    ("picked", "name", "requests"),
    [
        (DENMARK, "Radius Elnet", 1),
        (NORWAY, "Elvia AS", 2),
        (SWEDEN, "Göteborg Energi Nät AB", 2),
    ],
)
async def test_a_company_is_picked_with_no_request_made_twice(
    hass, services, picked, name, requests
):
    companies = await async_companies(hass, picked.country)
    assert companies.count((picked.company, name)) == 1
    assert picked.country == "DK" or len(companies) == 1
    assert picked.product in dict(await async_products(hass, picked.country, picked.company))
    listed = await async_price_list(hass, picked)
    assert (listed.left_out, listed.has_tax, len(services.asked)) == ((), True, requests)
    assert listed.name.startswith(name)
    assert PriceList.from_dict(listed.to_dict()) == listed


async def test_radius_by_hour_and_season(hass, services):
    listed = await async_price_list(hass, DENMARK)
    winter = ("01-14T02:00", "01-14T16:59", "01-14T18:00", "01-18T18:00", "03-31T20:59")
    assert fees(listed, *winter) == [0.286, 0.552, 1.348, 1.348, 1.348]
    assert fees(listed, "04-01T18:00") == [0.671]
    assert (listed.valid_until, listed.currency) == (date(2026, 10, 1), "DKK")
    assert "Energinet" in listed.credit


async def test_a_danish_rebate_lapses_but_a_tax_does_not(hass, services):
    cerius = "5790000705184"
    services.danish[-1] = charge("EA-001", 0.885, "2025-01-01", "2026-02-01", gln=ENERGINET)
    services.danish += [
        charge("30TR_C_ET", 9, "2020-01-01", gln=cerius),
        charge("30TR_C_ET", 1, "2025-01-01", gln=cerius),
        charge("30RE_C_ET", -0.2, "2026-01-01", "2026-03-01", gln=cerius),
    ]
    listed = await async_price_list(hass, Subscription("DK", cerius, "household"), 0)
    assert fees(listed, "01-14T12:00", "02-14T12:00", "03-01T00:00") == [1.8, 1.8, 2]
    assert listed.valid_until is None


async def test_a_danish_price_for_each_day_is_not_a_version_for_each_day(hass, services):
    days = [str(date.fromordinal(TODAY.toordinal() + n)) for n in range(-300, 300)]
    services.danish[:2] = (charge("DT_C_01", 0.2, *days[n : n + 2]) for n in range(599))
    assert len((await async_price_list(hass, DENMARK)).tariff.versions) == 1


async def test_a_danish_company_with_new_codes_lists_its_charges(hass, services):
    services.danish[:2] = (
        charge("DT_C_01", 0.2, end="2026-01-01"),
        charge("NEW_C", 0.285, "2026-01-01"),
        charge("NEW_B", 0.1, "2026-01-01", note="Nettarif B"),
    )
    assert await failure(async_price_list(hass, DENMARK)) == "list_expired"
    products = await async_products(hass, "DK", RADIUS)
    assert products == [("NEW_B", "Nettarif B (NEW_B)"), ("NEW_C", "Nettarif C (NEW_C)")]
    listed = await async_price_list(hass, Subscription("DK", RADIUS, "NEW_C"))
    assert fees(listed, "01-14T12:00") == [0.51]


async def test_elvia_by_working_day_with_steps(hass, services):
    listed = await async_price_list(hass, NORWAY)
    assert fees(listed, "01-14T06:00", "01-14T21:59") == [0.464] * 2
    assert fees(listed, "01-14T22:00", "01-17T12:00", "05-14T12:00") == [0.314] * 3
    steps = ((0, 150), (2, 250), (5, 420), (10, 585), (15, 755))
    assert listed.tariff.peak_rules(TODAY) == (PeakRule(steps=steps, count=3, one_per_day=True),)


async def test_finnmark_has_neither_vat_nor_electricity_tax(hass, services):
    hass.config.latitude = 70
    ordinary, tax_free = await async_products(hass, "NO", "elvia")
    for product, fee in ((ordinary, 0.251), (tax_free, 0.18)):
        listed = await async_price_list(hass, Subscription("NO", "elvia", product.id), 0)
        assert fees(listed, "01-14T02:00") == [fee]


@pytest.mark.parametrize(
    ("conditions", "dear", "cheap"),
    [
        ({"timer": "22-5"}, ["01-14T22:00", "01-14T05:59"], ["01-14T06:00"]),
        ({"timer": [7, "16-23"]}, ["01-14T07:30", "01-14T23:30"], ["01-14T08:00"]),
        ({"dager": ["ukedag"]}, ["01-14T12:00", "05-14T12:00"], ["01-17T12:00"]),
        ({"dager": ["fridag"]}, ["01-17T12:00", "05-14T12:00"], ["01-14T12:00"]),
        ({"dager": ["fredag"], "måneder": ["mars"]}, ["03-06T12:00"], ["01-16T12:00"]),
    ],
)
async def test_norwegian_exceptions(hass, services, conditions, dear, cheap):
    fee = {"grunnpris": 1.87, "unntak": [{"navn": "Høy", "pris": 91.87} | conditions]}
    services.norwegian["elvia"]["tariffer"] = [norwegian_tariff(energiledd=fee)]
    listed = await async_price_list(hass, NORWAY, 0)
    assert fees(listed, *dear, *cheap) == [1] * len(dear) + [0.1] * len(cheap)


def steps(method, **more):
    return {"fastledd": norwegian_tariff()["fastledd"] | {"metode": method} | more}


def exceptions(*conditions):
    listed = [{"pris": 30 + n} | each for n, each in enumerate(conditions)]
    return {"energiledd": {"grunnpris": 10, "unntak": listed}}


@pytest.mark.parametrize(
    ("changes", "left_out"),
    [
        (steps("FEM_VEKTET_ÅR"), "yearly_peaks"),
        (steps("OV_TREFASE"), "fuse_steps"),
        (steps("NY_METODE"), "peak_charge"),
        (steps("MND_MAX", terskler=[{"terskel": 5, "pris": 100}]), "peak_charge"),
        (exceptions({"dager": ["helligdager"]}), "energy_fee"),
        (exceptions({"over_kwh": 1000}), "energy_fee"),
        (exceptions({"timer": "6-25"}), "energy_fee"),
        (exceptions({"timer": "6-21"}, {"timer": "21-2"}), "energy_fee"),
    ],
)
async def test_a_norwegian_rule_that_cannot_be_expressed(hass, services, changes, left_out):
    services.norwegian["elvia"]["tariffer"] = [norwegian_tariff(**changes)]
    listed = await async_price_list(hass, NORWAY)
    assert listed.left_out == (left_out,)
    assert bool(listed.tariff.peak_rules(TODAY)) == (left_out == "energy_fee")


async def test_norwegian_versions_customer_groups_and_areas(hass, services):
    flat = {"energiledd": {"grunnpris": 31.87}}
    services.norwegian["elvia"]["tariffer"] = [
        norwegian_tariff("2025-01-01", "2026-01-01", navn="Nord", **steps("UKJENT")),
        norwegian_tariff("2026-01-01", "2026-02-01", navn="Nord", kundegrupper=["husholdning"]),
        norwegian_tariff("2026-02-01", navn="Nord", **flat, **steps("MND_MAX")),
        norwegian_tariff("2026-01-01", navn="Sør", kundegrupper=["husholdning"]),
        norwegian_tariff(kundegrupper=["fritid"], **steps("MND_MAX", terskel_inkludert=False)),
    ]
    north, south, cabin = await async_products(hass, "NO", "elvia")
    assert (north.name, south.name) == ("Husholdning, Nord", "Husholdning, Sør")
    listed = await async_price_list(hass, Subscription("NO", "elvia", north.id))
    assert (fees(listed, "01-30T12:00", "02-02T12:00"), listed.left_out) == ([0.464, 0.5], ())
    assert await failure(async_price_list(hass, NORWAY)) == "list_gone"
    listed = await async_price_list(hass, Subscription("NO", "elvia", cabin.id))
    (rule,) = listed.tariff.peak_rules(TODAY)
    assert (rule.count, rule.steps[:2]) == (1, ((0, 150), (2.001, 250)))


async def test_goteborgs_two_tariffs(hass, services):
    standard = await async_price_list(hass, SWEDEN)
    rule = PeakRule(price_per_kw=49, count=3, one_per_day=True)
    assert (standard.tariff.peak_rules(TODAY), fees(standard, "01-14T12:00")) == ((rule,), [0.68])
    divided = await async_price_list(hass, Subscription("SE", GOTEBORG, "tidsindelad"))
    prices = [divided.tariff.peak_rules(date(2026, month, 9)) for month in (3, 4, 10, 11)]
    assert [[rule.price_per_kw for rule in rules] for rules in prices] == [[135], [], [], [135]]
    times = ("01-14T07:00", "01-14T20:00", "01-17T12:00", "01-06T12:00", "12-24T12:00")
    assert weights(divided, *times) == [1, 0, 0, 0, 0]


async def test_swedish_fees_add_up_by_window_and_follow_the_spot_price(hass, services):
    spot = {"type": "spot", "price": {}, "spotPriceSettings": {"multiplier": 0.05}}
    parts = [
        energy(0.4, active("06:00", "22:00", ["weekdays"])),
        energy(0.1, active("22:00", "24:00"), active("00:00", "06:00")),
        energy(0.02, type="kwh", spotPriceSettings={}),
        energy(0) | spot,
    ]
    services.swedish = [swedish_tariff(fees=parts)]
    listed = await async_price_list(hass, SWEDEN, 0)
    assert fees(listed, "01-14T12:00", "01-14T23:00", "01-17T12:00", spot=2) == [0.52, 0.22, 0.12]
    assert not listed.has_tax


async def test_a_swedish_product_goes_on_through_its_yearly_tariffs(hass, services):
    def year(start, end, fee, *more):
        return swedish_tariff(fees=[energy(fee, **dated(start, end)), *more], **dated(start, end))

    tax = energy(0.3, reference="tax", **dated("2025-01-01", "2026-01-31"))
    services.swedish = [
        year("2025-01-01", "2026-02-01", 0.1, tax),
        year("2026-02-01", "2026-07-01", 0.2) | dated("2026-02-01", "2199-12-31"),
    ]
    listed = await async_price_list(hass, SWEDEN, 0)
    times = ("01-30T12:00", "01-31T12:00", "02-01T12:00", "08-01T12:00")
    assert (fees(listed, *times), listed.valid_until) == ([0.4, 0.4, 0.5, 0.5], date(2026, 7, 1))


async def test_only_the_companys_present_tariffs_for_consumption_are_offered(hass, services):
    services.swedish = [
        swedish_tariff("fuse", name="Säkring 125 A"),
        swedish_tariff("fuse", name="Säkring  <25 A\n[<b>x</b>](y)"),
        swedish_tariff("fuse", name="Säkring 16 A"),
        swedish_tariff("solar", direction="production"),
        swedish_tariff("other", companyOrgNo="556000-0000"),
        swedish_tariff("old", **dated("2025-01-01", "2026-01-01")),
    ]
    products = await async_products(hass, "SE", GOTEBORG)
    names = ["Säkring 16 A", "Säkring 125 A", "Säkring <25 A (< b>x< /b>)(y)"]
    assert [product.name for product in products] == names
    listed = await async_price_list(hass, Subscription("SE", GOTEBORG, products[1].id))
    assert listed.name.endswith("125 A")
    assert await failure(async_price_list(hass, SWEDEN)) == "list_gone"


async def test_nights_at_half_weight(hass, services):
    day = active("06:00", "22:00", reference="day")
    night = active("22:00", "06:00", reference="night")
    function = {"peakFunction": "max(peak(night) / 2, peak(day))"}
    services.swedish = [swedish_tariff(peaks=[power(65, day, night, settings=function)])]
    assert weights(await async_price_list(hass, SWEDEN), "01-14T12:00", "01-14T23:00") == [1, 0.5]


@pytest.mark.parametrize(
    ("listed_dates", "excluded", "expected"),
    [
        (["2026-01-15"], ["holidays"], [1, 0]),
        ([], ["holidays", "2026-01-15"], [0, 0]),
        (["2026-01-15"], [], [1, 1]),
    ],
)
async def test_a_companys_own_holidays(hass, services, listed_dates, excluded, expected):
    services.patterns[0]["dates"] = listed_dates
    working_days = active("07:00", "20:00", ["weekdays"], excluded)
    services.swedish = [swedish_tariff(peaks=[power(65, working_days)])]
    listed = await async_price_list(hass, SWEDEN)
    assert (weights(listed, "01-06T12:00", "01-15T12:00"), listed.left_out) == (expected, ())


@pytest.mark.parametrize(
    ("component", "left_out"),
    [
        (power(1, settings={"peakFunction": "max(avg(main) - 4, 0)"}), "peak_charge"),
        (power(1, settings={"peakIdentificationPeriod": "P1W"}), "peak_charge"),
        (power(1, settings={"peakDuration": "PT5M"}), "peak_charge"),
        (power(1, active("07:00", "20:00", reference="other")), "peak_charge"),
        (power(1, active("07:00", "20:00") | {"frequency": "P1W"}), "peak_charge"),
        (power(1, unit="kVAr"), "reactive_power"),
        (power(1, type="dynamic", price=None), "dynamic_price"),
        (energy(1, type="dynamic", price=None), "dynamic_price"),
        (energy(1, unit="MWh"), "energy_fee"),
        (energy(1, active("07:00", "20:00", ["school_days"])), "energy_fee"),
        (energy(1, active("07:00", "20:00", ["firsts"])), "energy_fee"),
        (energy(1, active("07:00", "20:00", ["holidays"])), "holidays"),
    ],
)
async def test_a_swedish_rule_that_cannot_be_expressed(hass, services, component, left_out):
    services.patterns.append({"reference": "firsts", "frequency": "P1M", "days": [1]})
    tariff = swedish_tariff()
    kind = "powerPrice" if "peakIdentificationSettings" in component else "energyPrice"
    tariff[kind]["components"].append(component)
    services.swedish = [tariff]
    listed = await async_price_list(hass, SWEDEN)
    assert (listed.left_out, listed.tariff.peak_rules(TODAY)) == ((left_out,), ())
    assert fees(listed, "01-14T12:00") == [0.68]


async def test_an_unknown_cost_function_is_not_taken_for_a_sum(hass, services):
    services.swedish[0]["powerPrice"]["costFunction"] = "max(peak(c)*price(c))"
    assert (await async_price_list(hass, SWEDEN)).left_out == ("peak_charge",)


async def test_the_catalogue_cannot_point_into_the_home(hass, services):
    services.swedish_server = services.swedish_server.replace("127.0.0.1", "localhost")
    assert await failure(async_price_list(hass, SWEDEN)) == "list_gone"
    assert [url.path for _, url in services.asked] == ["/catalogue"]


@pytest.mark.parametrize("picked", [DENMARK, NORWAY, SWEDEN], ids=lambda each: each.country)
async def test_replies_of_another_shape(hass, services, picked):
    for text in ("<html>", "", "[1]", "null", '{"records": [{}]}', "[" * 100_000, "!include x"):
        services.failure = {"text": text}
        assert await failure(async_price_list(hass, picked)) == "list_unknown"
    if picked != DENMARK:
        assert await failure(async_companies(hass, picked.country)) == "list_unknown"
    services.failure = None
    assert await async_price_list(hass, picked)


@pytest.mark.parametrize("price", ["0,2", True, 1e9, [1]])
async def test_a_price_that_is_no_real_amount_is_refused(hass, services, price):
    services.danish[0]["Price1"] = price
    services.norwegian["elvia"]["tariffer"][0]["energiledd"]["grunnpris"] = price
    services.swedish[0]["energyPrice"]["components"][0]["price"]["priceExVat"] = price
    for picked in (DENMARK, NORWAY, SWEDEN):
        assert await failure(async_price_list(hass, picked)) == "list_unknown"
