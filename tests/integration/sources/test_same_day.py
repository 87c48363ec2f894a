"""The plan does not depend on which source the prices came from."""

import csv
from datetime import UTC, date, datetime, time
from functools import cache, partial
from statistics import fmean
from zoneinfo import ZoneInfo

import pytest

from custom_components.wattwhen.core.problem import Appliance, Battery, Phase, Problem
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.core.slots import Slots
from tests.nordpool import async_set_up_nordpool, starts_on, usual_price

from . import listed, suppliers
from .listed import FEE, Shop, all_in, any_sensor, spot, with_vat

LISTED = {
    "HACS Nord Pool": listed.nordpool,
    "HACS Nord Pool in öre": partial(listed.nordpool, unit="Öre/kWh", convert=lambda p: p * 125),
    "HACS Nord Pool per MWh, no VAT": partial(
        listed.nordpool, unit="SEK/MWh", convert=lambda p: p * 1000, vat="0"
    ),
    "HACS Nord Pool with costs": partial(
        listed.nordpool, convert=all_in, additional_costs="{{ 0.5 }}"
    ),
    "Energi Data Service in øre": partial(listed.energi_data_service, unit="Øre/kWh", scale=100),
    "Energi Data Service, spot": partial(listed.energi_data_service, tariffs=False),
    "Strømligning": listed.stromligning,
    "Strømligning, no VAT": partial(listed.stromligning, picked="tomorrow_available_ex_vat"),
    "Strømligning, spot": partial(listed.stromligning, picked="spotprice_vat"),
    "ENTSO-e with VAT": partial(listed.entsoe, convert=with_vat, VAT_value=0.25),
    "ENTSO-e per MWh, hourly": partial(
        listed.entsoe, unit="€/MWh", convert=lambda p: p * 1000, minutes=60
    ),
    "EPEX Spot": listed.epex_spot,
    "EPEX Spot, total": partial(listed.epex_spot, picked="Total Price"),
    "EPEX Spot 2": partial(listed.epex_spot, key="price_ct_per_kwh", scale=100, unit="EUR/MWh"),
    "Octopus, hourly": listed.octopus,
    "GE-Spot": listed.ge_spot,
    "GE-Spot's export list": partial(listed.ge_spot, export=True),
    "Frank Energie": listed.frank_energie,
    "Czech spot prices": listed.czech,
    "Czech buy prices": partial(listed.czech, picked="buy"),
    "any sensor, pairs in milliseconds": partial(
        any_sensor, row=lambda start, _, price: [start.timestamp() * 1000, price]
    ),
    "any sensor, no zone, decimal commas": partial(
        any_sensor,
        row=lambda start, _, p: {"when": f"{start:%Y-%m-%d %H:%M}", "x": str(p).replace(".", ",")},
    ),
    "any sensor, nested, newest first": partial(
        any_sensor,
        row=lambda start, end, p: {
            "rank": 1,
            "endDate": end.isoformat(),
            "startDate": start.isoformat(),
            "SpotPrice": spot(p) * 100,
        },
        unit="snt/kWh",
        wrap=lambda rows: {"result": {"days": rows[::-1]}},
    ),
}
ASKED = {
    "Nord Pool": (async_set_up_nordpool, 0.25),
    "Tibber": (suppliers.tibber, 0.25),
    "EnergyZero": (suppliers.energyzero, 0.21),
    "EnergyZero, all-in": (partial(suppliers.energyzero, picked="all_in_current_price"), 0.21),
    "easyEnergy": (suppliers.easyenergy, 0.21),
}
DAYS = {
    "autumn": (date(2025, 10, 26), "Europe/Stockholm", 100),
    "spring": (date(2026, 3, 29), "Europe/Stockholm", 92),
    "Helsinki": (date(2026, 1, 14), "Europe/Helsinki", 96),
    "Helsinki in autumn": (date(2025, 10, 26), "Europe/Helsinki", 100),
}


@cache
def real_prices(folder):
    """SE3's prices in EUR/MWh, taken as hundredths per kWh, the size of a price in kronor."""
    with (folder / "data/grid/prices-SE3-20251001_20260822-15min.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return {datetime.fromisoformat(start): round(float(price) / 100, 4) for start, price in rows}


@cache
def plan(start, import_price, export_price):
    dishwasher = Appliance(
        name="dishwasher",
        phases=(Phase(energy_kwh=0.8, minutes=30), Phase(energy_kwh=0.3, minutes=90)),
        spread_minutes=30,
    )
    battery = Battery(
        name="battery",
        capacity_kwh=10,
        initial_kwh=5,
        charge_kw=3,
        discharge_kw=3,
        charge_efficiency=0.9,
    )
    return solve(
        Problem(
            start=start,
            slot_minutes=15,
            import_price=import_price,
            export_price=export_price,
            base_load_kw=0.5,
            appliances=(dishwasher,),
            batteries=(battery,),
        )
    )


@pytest.fixture(
    params=[*((day, "generated") for day in DAYS), *((day, "real") for day in DAYS)], ids=" ".join
)
def day(request):
    """The day, its zone, its number of quarter-hours, and its prices."""
    name, kind = request.param
    real = kind == "real" and real_prices(request.getfixturevalue("shared"))
    return *DAYS[name], real.__getitem__ if real else lambda at: round(usual_price(at) - 0.4, 3)


async def go_to_the_evening_before(home, day):
    await home.hass.config.async_set_time_zone(day[1])
    evening = datetime.combine(date.fromordinal(day[0].toordinal() - 1), time(20), ZoneInfo(day[1]))
    home.freezer.move_to(evening.astimezone(UTC))


async def check(home, day, sensor, vat=0.25, hourly=False):
    when, zone, count, price = day
    starts = starts_on(when, ZoneInfo(zone))
    await home.start(sensor, bill={"vat_percent": vat * 100, "fee": FEE, "hourly_billing": hourly})
    outlook = home.sources.outlook(Slots(starts[0], 15, count))
    prices = [price(start) for start in starts]
    if hourly:
        prices = [fmean(prices[n - n % 4 :][:4]) for n in range(count)]
    paid = tuple(round(price * (1 + vat) + FEE, 6) for price in prices)
    earned = tuple(round(price, 6) for price in prices)

    assert outlook.estimated == (False,) * count
    # easyEnergy rounds to five decimals.
    assert outlook.import_price == pytest.approx(paid, abs=1e-5)
    assert outlook.export_price == pytest.approx(earned, abs=1e-5)
    assert not home.troubles
    found, wanted = (
        plan(starts[0], outlook.import_price, outlook.export_price),
        plan(starts[0], paid, earned),
    )
    assert found.appliances[0].start == wanted.appliances[0].start
    assert found.cost == pytest.approx(wanted.cost, abs=1e-3)


@pytest.mark.parametrize("source", LISTED)
async def test_listed_in_attributes(hass, home, day, source):
    await go_to_the_evening_before(home, day)
    await check(home, day, LISTED[source](Shop(hass, day[3])), hourly="hourly" in source)


@pytest.mark.parametrize("source", ASKED)
@pytest.mark.usefixtures("recorder_mock")
async def test_given_by_a_core_integration(hass, home, aioclient_mock, day, source):
    await go_to_the_evening_before(home, day)
    set_up, vat = ASKED[source]
    await check(home, day, (await set_up(hass, aioclient_mock, price=day[3])).sensor, vat)
