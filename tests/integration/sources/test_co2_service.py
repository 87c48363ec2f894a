"""Energinet's and NESO's forecasts, from a server on loopback."""

import asyncio
import json
from datetime import timedelta
from email.utils import format_datetime

import pytest
from aiohttp import web
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.wattwhen.sources import co2_service


class Server:
    """Answers as both services do, or with `failure`."""

    def __init__(self):
        self.asked = []
        self.failure = None
        self.regional_as_list = False
        self.regional_failure = None
        self.hanging = None

    async def answer(self, request):
        self.asked.append((dt_util.utcnow(), request.rel_url))
        if self.hanging:
            self.hanging.set()
            await asyncio.Event().wait()
        if self.regional_failure and "regional" in request.path:
            return web.Response(**self.regional_failure)
        if self.failure:
            return web.Response(**self.failure)
        return web.json_response(self.energinet() if "CO2" in request.path else self.neso(request))

    def energinet(self):
        times = [dt_util.utcnow() + timedelta(minutes=5 * n) for n in range(12 * 12)]
        rows = [{"Minutes5UTC": f"{at:%Y-%m-%dT%H:%M:%S}", "CO2Emission": at.hour} for at in times]
        rows[1]["CO2Emission"] = None
        return {"records": rows[::-1]}

    def neso(self, request):
        times = [dt_util.utcnow() + timedelta(minutes=30 * n) for n in range(-1, 90)]
        rows = [
            {
                "from": f"{at:%Y-%m-%dT%H:%MZ}",
                "to": f"{at + timedelta(minutes=30):%Y-%m-%dT%H:%MZ}",
                "intensity": {"forecast": at.hour, "actual": None},
            }
            for at in times
        ]
        if "regional" not in request.path:
            return {"data": rows}
        return {"data": [{"data": rows}] if self.regional_as_list else {"data": rows}}

    def minutes_asked(self):
        return [(at - self.asked[0][0]) // timedelta(minutes=1) for at, _ in self.asked]


@pytest.fixture
async def server(aiohttp_server, socket_enabled, monkeypatch):
    server, app = Server(), web.Application()
    app.router.add_get("/{path:.*}", server.answer)
    address = (await aiohttp_server(app, host="127.0.0.1")).make_url("")
    monkeypatch.setattr(co2_service, "ENERGINET_URL", f"{address}/dataset/CO2EmisProg")
    monkeypatch.setattr(co2_service, "NESO_URL", str(address))
    return server


async def start(home, area, postcode=None, **more):
    await home.start(
        bill={"fixed_price": 1}, co2={"co2_forecast": area, "postcode": postcode}, **more
    )


def hours(home, count):
    return tuple(at.hour for at in home.slots.times()[:count])


async def test_nothing_is_asked_without_opting_in(home, server):
    await start(home, "sensor")
    await home.wait(minutes=10)
    assert (server.asked, home.outlook.co2, home.troubles) == ([], None, set())


async def test_energinets_rows_are_utc_and_get_sorted(home, server):
    await start(home, "dk2")
    assert home.outlook.co2[:48] == hours(home, 48)
    assert "Energinet" in home.outlook.attribution[0]
    query = server.asked[0][1].query
    assert (json.loads(query["filter"]), query["start"]) == ({"PriceArea": ["DK2"]}, "now-P6D")
    await home.wait(hours=4, step_minutes=30)
    assert server.minutes_asked() == [0, 180]
    assert server.asked[1][1].query["start"] == "StartOfDay"


@pytest.mark.parametrize(("postcode", "as_list"), [(None, False), ("SW1", False), ("SW1", True)])
async def test_neso(home, server, postcode, as_list):
    server.regional_as_list = as_list
    await start(home, "gb", postcode)
    assert home.outlook.co2[:180] == hours(home, 180)
    assert "National Energy System Operator" in home.outlook.attribution[0]
    path = "/intensity/2026-01-14T09:00Z/fw48h"
    assert server.asked[0][1].path == (f"/regional{path}/postcode/SW1" if postcode else path)
    assert "SW1" not in str(home.sources.diagnostics())


@pytest.mark.parametrize(
    "refusal", [{"status": 400}, {"status": 404}, {"text": "null"}, {"text": ""}], ids=str
)
async def test_a_postcode_that_neso_refuses_gets_the_national_forecast(home, server, refusal):
    server.regional_failure = refusal
    await start(home, "gb", "W2")
    assert (home.outlook.co2[:180], home.troubles) == (hours(home, 180), set())
    await home.wait(hours=1, step_minutes=60)
    assert ["regional" in url.path for _, url in server.asked] == [True, False, False]


async def test_an_outage_does_not_give_up_the_regional_forecast(home, server):
    server.regional_failure = {"status": 500}
    await start(home, "gb", "W2")
    server.regional_failure = None
    await home.wait(minutes=5)
    assert ["regional" in url.path for _, url in server.asked] == [True, True]


@pytest.mark.parametrize("as_date", [False, True])
async def test_retry_after_is_kept_even_across_a_reload(home, server, as_date):
    await start(home, "gb")
    until = format_datetime(dt_util.utcnow() + timedelta(hours=4), usegmt=True)
    server.failure = {"status": 429, "headers": {"Retry-After": until if as_date else "10800"}}
    await home.wait(hours=2, step_minutes=15)
    await start(home, "gb")
    assert (home.outlook.co2[:100], home.troubles) == (hours(home, 100), set())
    server.failure = None
    await home.wait(hours=2, minutes=30, step_minutes=15)
    assert server.minutes_asked() == [0, 60, 240]


@pytest.mark.parametrize(
    "failure",
    [
        {"status": 500},
        {"status": 429, "headers": {"Retry-After": "soon"}},
        {"status": 429, "headers": {"Retry-After": "Mon, 12 Jan 2026 09:00:00 GMT"}},
        {"text": "<html>"},
        {"text": '{"records": []}'},
        {"text": '{"records": [7]}'},
        {"text": " " * 2_100_000},
    ],
    ids=lambda failure: str(failure)[:40],
)
async def test_failures_back_off_and_recover(home, server, failure):
    server.failure = failure
    await start(home, "dk1")
    await home.wait(minutes=40)
    assert server.minutes_asked() == [0, 5, 15, 35]
    assert (home.outlook.co2, home.troubles) == (None, {"no_co2"})
    server.failure = None
    await home.wait(minutes=35)
    assert (home.outlook.co2[:4], home.troubles) == (hours(home, 4), set())


async def test_a_server_that_hangs_is_given_up_on(hass, home, server):
    server.hanging = asyncio.Event()
    await start(home, "dk1", settle=False)
    await server.hanging.wait()
    assert home.outlook.import_price[0] == 1
    home.freezer.tick(31)
    async_fire_time_changed(hass)
    await home.settle()
    assert home.sources.diagnostics()["errors"] == {"the CO₂ forecast": "no_answer TimeoutError"}


async def test_the_sensor_stands_in_once_the_forecast_has_run_out(hass, home, server):
    hass.states.async_set("sensor.co2", "250", {"unit_of_measurement": "g/kWh"})
    await start(home, "dk1", co2_sensor="sensor.co2")
    server.failure = {"status": 503}
    await home.wait(hours=11, step_minutes=60)
    assert home.outlook.co2[0] == 20
    await home.wait(hours=1, step_minutes=60)
    assert (set(home.outlook.co2), home.outlook.attribution) == ({250}, ())
