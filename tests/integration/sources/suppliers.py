"""Home Assistant's real Tibber, EnergyZero and easyEnergy integrations, on generated replies."""

import re
from datetime import date, datetime, timedelta

from homeassistant.components.application_credentials import (
    ClientCredential,
    async_import_client_credential,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.aiohttp_client import SERVER_SOFTWARE, async_get_clientsession
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

from tests.nordpool import DAY, QUARTER, Market, starts_on

from .listed import FEE

JSON = {"Content-Type": "application/json"}


async def _async_set_up(hass, market, domain, unique_id_end, data=None):
    market.entry = MockConfigEntry(domain=domain, unique_id=domain, data=data or {})
    market.entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(market.entry.entry_id)
    await hass.async_block_till_done()
    entities = er.async_entries_for_config_entry(er.async_get(hass), market.entry.entry_id)
    market.sensor = next(e.entity_id for e in entities if e.unique_id.endswith(unique_id_end))
    return market


def _serve(register, url, market, reply):
    async def answer(method, url, data):
        fields = {"status": 500, "json": {}} if market.down else {"json": reply(url.query, data)}
        response = AiohttpClientMockResponse(method, url, headers=JSON, **fields)
        response.closed = True
        return response

    register(re.compile(re.escape(url)), side_effect=answer)


def _published(market, day, zone=None, step=QUARTER):
    market.asked.append(day)
    zone = zone or dt_util.get_default_time_zone()
    return starts_on(day, zone, step) if market.is_published(day) else []


def _stamp(moment):
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"


async def energyzero(hass, aioclient_mock, picked="today_energy_current_hour_price", **fields):
    market = Market(**fields)

    def reply(query, _):
        day = datetime.strptime(query["date"], "%d-%m-%Y").date()  # noqa: DTZ007
        step = QUARTER if query["interval"] == "INTERVAL_QUARTER" else timedelta(hours=1)
        starts = [] if "GAS" in query["energyType"] else _published(market, day, step=step)
        streams = {"base": (1, 0), "base_with_vat": (1.21, 0), "all_in_with_vat": (1.21, FEE)}
        return {
            name: [
                {
                    "start": _stamp(start),
                    "end": _stamp(start + step),
                    "price": {"value": str(market.price(start) * factor + fee)},
                }
                for start in starts
            ]
            for name, (factor, fee) in streams.items()
        }

    _serve(aioclient_mock.get, "public.api.energyzero.nl", market, reply)
    return await _async_set_up(hass, market, "energyzero", picked)


async def easyenergy(hass, aioclient_mock, **fields):
    market = Market(**fields)

    def reply(query, _):
        step = QUARTER if query["granularity"] == "quarter" else timedelta(hours=1)
        day = date.fromisoformat(query["start"])
        starts = [] if query["type"] == "gas" else _published(market, day, step=step)
        unread = dict.fromkeys(("energyTax", "purchasePrice", "average", "averageInc"), 0.0)
        return {
            "prices": [
                {
                    "from": _stamp(start),
                    "until": _stamp(start + step),
                    "price": market.price(start),
                    "priceIncVat": market.price(start) * 1.21,
                    "invoicePrice": market.price(start) * 1.21 + FEE,
                    "unit": "kWh",
                    "granularity": query["granularity"],
                    **unread,
                }
                for start in starts
            ]
        }

    _serve(aioclient_mock.get, "price-graph.mijn.easyenergy.com", market, reply)
    return await _async_set_up(hass, market, "easyenergy", "usage_current_hour_price")


async def tibber(hass, aioclient_mock, homes=None, picked="flat", **fields):
    """`homes` gives each home's nickname by its ID. Any but `flat` is ten times as dear."""
    market, homes = Market(**fields), homes or {"flat": "Flat"}

    def prices(day, factor):
        return [
            {
                "startsAt": dt_util.as_local(start).isoformat(timespec="milliseconds"),
                "total": market.price(start) * factor,
            }
            for start in _published(market, day)
        ]

    def reply(_, data):
        if not (home_id := next((name for name in homes if f'"{name}"' in data["query"]), None)):
            listed = [{"id": name, "subscriptions": [{"status": "running"}]} for name in homes]
            return {"data": {"viewer": {"name": "Home", "userId": "user", "homes": listed}}}
        today, factor = dt_util.now().date(), 1.25 if home_id == "flat" else 12.5
        info = {"today": prices(today, factor), "tomorrow": prices(today + DAY, factor)}
        home = {
            "appNickname": homes[home_id],
            "address": {"address1": f"{home_id} street"},
            "features": {"realTimeConsumptionEnabled": False},
            "meteringPointData": {
                "consumptionEan": home_id,
                "gridCompany": "Grid",
                "estimatedAnnualConsumption": 5000,
            },
            "currentSubscription": {
                "status": "running",
                "priceInfo": info | {"current": {"currency": market.currency}},
            },
            "consumption": {"nodes": [], "pageInfo": {"hasPreviousPage": False, "startCursor": ""}},
        }
        return {"data": {"viewer": {"home": home}}}

    # Tibber's client needs this header, which only the real session has.
    async_get_clientsession(hass).headers["User-Agent"] = SERVER_SOFTWARE
    _serve(aioclient_mock.post, "api.tibber.com", market, reply)
    _serve(aioclient_mock.get, "data-api.tibber.com", market, lambda *_: {"homes": []})
    assert await async_setup_component(hass, "application_credentials", {})
    await async_import_client_credential(hass, "tibber", ClientCredential("id", "test"), "tibber")
    token = {"access_token": "test", "refresh_token": "test", "expires_at": 4e9}
    data = {"auth_implementation": "tibber", "token": token}
    return await _async_set_up(hass, market, "tibber", picked, data)
