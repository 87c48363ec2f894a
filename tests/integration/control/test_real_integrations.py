"""Home Assistant's own integrations and their libraries. Only the device or its cloud is faked."""

import dataclasses
import enum
import json
import re
import time
import types
import typing
from unittest.mock import AsyncMock

from homeassistant.components.application_credentials import (
    ClientCredential,
    async_import_client_credential,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.setup import async_setup_component
from peblar import models as peblar
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

from tests.integration.control.connected import (
    choose,
    fill_in,
    offered,
    order,
    repairs,
    status,
    unload,
    wait,
)
from tests.integration.home import today

HOST = "127.0.0.1"


def serve(aioclient_mock, answer):
    """Answer every request with `answer(method, path, body)`."""

    async def respond(method, url, data):
        body = json.loads(data) if isinstance(data, str | bytes) else data
        found = answer(method.upper(), url.path, body)
        return AiohttpClientMockResponse(
            method, url, json=found, headers={"Content-Type": "application/json"}
        )

    for method in ("get", "put", "post", "patch"):
        aioclient_mock.request(method, re.compile(""), side_effect=respond)


async def set_up(home, domain, data, **more):
    entry = MockConfigEntry(domain=domain, data=data, unique_id="1", **more)
    entry.add_to_hass(home.hass)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    await home.hass.async_block_till_done()
    return entry


async def connect_to(home, kind, make, control="automatic", **first):
    (way,) = (each for each in await offered(home, kind) if each.startswith(make))
    result = await fill_in(home, kind, way, {"control": control}, **first)
    assert result["type"] == "create_entry", result


async def test_a_homewizard_battery(unplanned, aioclient_mock):
    both = ["charge_allowed", "discharge_allowed"]
    group = {"mode": "zero", "permissions": both, "battery_count": 1}
    group |= dict.fromkeys(
        ("power_w", "target_power_w", "max_consumption_w", "max_production_w"), 0
    )
    about = {"product_name": "P1 Meter", "product_type": "HWE-P1", "serial": "5c2faf000001"}
    pages = {
        "/api": about | {"api_version": "2.2.0", "firmware_version": "6.03"},
        "/api/measurement": {"power_w": 300},
        "/api/system": {"cloud_enabled": True},
        "/api/batteries": group,
    }

    def answer(method, path, body):
        pages[path] |= body or {}
        return pages[path]

    serve(aioclient_mock, answer)
    await set_up(unplanned, "homewizard", {"ip_address": HOST, "token": "1"})
    await connect_to(unplanned, "battery", "homewizard")
    for mode, wanted in {
        "charge": {"mode": "to_full"},
        "store_sun": {"mode": "zero", "permissions": ["charge_allowed"]},
        "hold": {"mode": "standby"},
    }.items():
        await order(unplanned, mode)
        await wait(unplanned, 2)
        assert (group | wanted, status(unplanned)) == (group, "following")
    await unload(unplanned)
    assert (group["mode"], sorted(group["permissions"])) == ("zero", both)


async def test_a_wallbox(unplanned, requests_mock):
    settings = {
        "max_charging_current": 32,
        "locked": False,
        "energy_price": 1,
        "icp_max_current": 0,
    }
    settings |= {"currency": {"code": "SEK"}, "serial_number": "1", "part_number": "PLP1-0-2-4"}
    settings |= {"software": {"currentVersion": "6"}, "plan": {"features": []}}
    charger = {
        "status_id": 194,
        "name": "Pulsar",
        "max_available_power": 32,
        "config_data": settings,
    }

    def act(request, _):
        charger["status_id"] = {1: 194, 2: 182}[request.json()["action"]]
        return {}

    def set_current(request, _):
        settings["max_charging_current"] = request.json()["maxChargingCurrent"]
        return {"data": {"chargerData": request.json()}}

    lasts = 1000 * (time.time() + 86400)
    token = {"token": "1", "refresh_token": "1", "ttl": lasts, "refresh_token_ttl": lasts}
    requests_mock.get("/users/signin", json={"data": {"attributes": token}})
    requests_mock.get("/chargers/status/1", json=lambda *_: charger)
    requests_mock.post("/v3/chargers/1/remote-action", json=act)
    requests_mock.put("/v2/charger/1", json=set_current)
    await set_up(unplanned, "wallbox", {"username": "a", "password": "b", "station": "1"})
    await connect_to(unplanned, "car", "wallbox")
    for mode, kw, wanted in (
        ("hold", 0, (182, 32)),
        ("charge", 6.9, (194, 10)),
        ("hold", 0, (182, 10)),
    ):
        await order(unplanned, mode, kw, "car")
        await wait(unplanned, 4, step=2)
        assert (charger["status_id"], settings["max_charging_current"]) == wanted
        assert status(unplanned, "car") == "following"
    await unload(unplanned)
    assert (charger["status_id"], settings["max_charging_current"]) == (194, 32)


def filled(model, **known):
    """Return a reply with every field that the library requires. Most are of no interest."""
    reply = {}
    for field in dataclasses.fields(model):
        kind = typing.get_type_hints(model)[field.name]
        kind = typing.get_args(kind)[0] if isinstance(kind, types.UnionType) else kind
        if field.name in known:
            value = known[field.name]
        elif field.default is not dataclasses.MISSING or not field.init:
            continue
        elif isinstance(kind, enum.EnumType):
            value = next(iter(kind)).value
        else:
            value = {str: "1", bool: False, int: 1, float: 1.0}.get(
                kind, "{}" if "dict" in str(kind) else []
            )
        reply[field.metadata.get("alias") or field.name] = value
    return reply


async def test_a_peblar(unplanned, aioclient_mock, monkeypatch):
    # Its event stream never ends, and only makes it poll sooner.
    monkeypatch.setattr(
        "homeassistant.components.peblar.PeblarSessionListener.async_run", AsyncMock()
    )
    session = async_get_clientsession(unplanned.hass)
    monkeypatch.setattr("peblar.peblar.ClientSession", lambda **_: session)
    car = filled(peblar.PeblarEVInterface, charge_current_limit=16000)
    versions = {"Customization": "Peblar-1.9", "Firmware": "1.9.0+1+WL-1"}
    pages = {
        "system/info": filled(peblar.PeblarSystemInformation, hardware_max_current=16),
        "config/user": filled(
            peblar.PeblarUserConfiguration,
            local_rest_api_allowed=True,
            local_rest_api_enabled=True,
            local_rest_api_access_mode="ReadWrite",
            current_control_fixed_charge_current_limit=16,
        ),
        "config/api-token": {"ApiToken": "1"},
        "current-versions": versions,
        "available-versions": versions,
        "evinterface": car,
        "meter": filled(peblar.PeblarMeter),
        "system": filled(peblar.PeblarSystem),
    }

    def answer(method, path, body):
        page = next((page for end, page in pages.items() if path.endswith(end)), {})
        page |= body or {}
        return page

    serve(aioclient_mock, answer)
    await set_up(unplanned, "peblar", {"host": HOST, "password": "1"})
    await connect_to(unplanned, "car", "peblar")
    for mode, kw, milliamperes in (("hold", 0, 0), ("charge", 6.9, 10000), ("hold", 0, 0)):
        await order(unplanned, mode, kw, "car")
        await wait(unplanned, 3)
        assert (car["ChargeCurrentLimit"], status(unplanned, "car")) == (milliamperes, "following")
    await choose(unplanned, "advice", "car")
    await wait(unplanned, 3)
    assert (car["ChargeCurrentLimit"], repairs(unplanned)) == (16000, {})


async def test_a_miele_dishwasher(planned, aioclient_mock, monkeypatch):
    home, hass = planned, planned.hass
    # Its event stream never ends. It is polled as well.
    monkeypatch.setattr("pymiele.MieleAPI.listen_events", AsyncMock())

    def value(raw):
        return {"value_raw": raw, "value_localized": ""}

    remote = {"fullRemoteControl": True, "smartGrid": False, "mobileStart": False}
    state = {name: value(0) for name in ("ProgramID", "programType", "programPhase")}
    state |= {name: [0, 0] for name in ("remainingTime", "startTime", "elapsedTime")}
    state |= dict.fromkeys(("signalInfo", "signalFailure", "signalDoor"), False)
    state |= {
        name: []
        for name in (
            "temperature",
            "targetTemperature",
            "coreTemperature",
            "coreTargetTemperature",
            "plateStep",
        )
    }
    state |= {"status": value(3), "remoteEnable": remote, "ecoFeedback": None}
    label = {"fabNumber": "1", "techType": "G7000", "releaseVersion": "1"}
    ident = {
        "type": value(7),
        "deviceName": "G7000",
        "deviceIdentLabel": label,
        "xkmIdentLabel": label,
    }
    sent = []

    def answer(method, path, body):
        if method == "PUT":
            sent.append(body)
            state["status"] = value(5)
        if path.endswith("actions"):
            offers = [1] if remote["mobileStart"] else []
            return {"processAction": offers, "powerOn": False, "powerOff": True}
        return {"1": {"ident": ident, "state": state}} if path.endswith("devices") else []

    serve(aioclient_mock, answer)
    assert await async_setup_component(hass, "application_credentials", {})
    await async_import_client_credential(hass, "miele", ClientCredential("1", "1"), "miele")
    token = {"access_token": "1", "refresh_token": "1", "expires_at": time.time() + 86400}
    entry = await set_up(home, "miele", {"auth_implementation": "miele", "token": token})
    (way,) = (each for each in await offered(home, "appliance") if each.startswith("miele"))
    notes = (await fill_in(home, "appliance", way))["description_placeholders"]["notes"]
    assert "`button.g7000_start`" in notes
    er.async_get(hass).async_update_entity("button.g7000_start", disabled_by=None)
    await hass.config_entries.async_reload(entry.entry_id)
    await connect_to(home, "appliance", "miele", state_sensor="sensor.g7000")
    await wait(home, 1)

    remote["mobileStart"] = True
    await wait(home, 3)
    assert (home.start(), sent) == (today("12:00"), [])
    await home.jump_to(today("12:00"))
    await wait(home, 3)
    assert (sent, home.run_state()) == ([{"processAction": 1}], "running")
