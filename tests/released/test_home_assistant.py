"""What automations, dashboards and scripts see. Nothing here imports the integration."""

import re

import pytest
from homeassistant.components import frontend
from homeassistant.const import MATCH_ALL
from homeassistant.core import callback
from homeassistant.helpers import condition, service, trigger
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from tests.integration.home import DOMAIN, MINUTE, today
from tests.released.household import furnish
from tests.released.shapes import shape

DISHWASHER = {"entity_id": "sensor.dishwasher_run_state"}
BATTERY = {"entity_id": "sensor.battery_planned_mode"}
# Between them, these calls give every field of every action.
CALLS = [
    ("get_plan", {}),
    ("compare_tradeoffs", {}),
    ("find_best_start", {"energy_kwh": 2, "duration": "01:00", "spread_minutes": 15}),
    (
        "find_best_start",
        {
            "phases": [{"name": "heat", "minutes": 30, "energy_kwh": 1}],
            "earliest_start": "10:00",
            "ready_by": "2026-01-12 20:00",
        },
    ),
    ("cancel_run", DISHWASHER),
    ("request_run", DISHWASHER),
    (
        "request_run",
        DISHWASHER | {"earliest_start": "10:00", "ready_by": "19:00", "programme": "usual"},
    ),
    ("record_start", DISHWASHER | {"at": "08:55"}),
    ("reset_learning", DISHWASHER | {"programmes": True}),
    ("get_battery_plan", BATTERY),
    ("set_battery_target", BATTERY | {"percent": 80, "at": "18:00"}),
    ("override_battery", BATTERY | {"mode": "charge", "power_kw": 2, "duration": "00:30"}),
    ("override_battery", BATTERY | {"mode": "hold", "valid_until": "11:00"}),
    ("clear_battery_override", BATTERY | {"clear_target": True}),
]
EVENTS = ("run_due", "run_started", "run_finished", "deadline_at_risk", "battery_mode_changed")
# The attributes whose values, and not only their names, others depend on.
FIXED = ("device_class", "state_class", "unit_of_measurement", "min", "max")


@pytest.fixture
async def home(bare):
    await furnish(bare)
    return bare


async def test_entities_and_their_states(hass, home, still_offers):
    facts = set()
    for entry in er.async_entries_for_config_entry(er.async_get(hass), home.entry.entry_id):
        owner = entry.config_subentry_id or entry.config_entry_id
        facts.add(f"{entry.entity_id} is registered as {entry.unique_id.replace(owner, 'ID')}")
        attributes = dict(hass.states.get(entry.entity_id).attributes)
        del attributes["friendly_name"]
        facts |= {f"{entry.entity_id} can be {each}" for each in attributes.pop("options", ())}
        for name, value in attributes.items():
            path = f"{entry.entity_id} attribute {name}"
            facts |= {f"{path} is {value}"} if name in FIXED else shape(path, value)
    still_offers("entities", facts)


async def test_what_the_automation_editor_offers(hass, home, still_offers):
    actions = (await service.async_get_all_descriptions(hass))[DOMAIN]
    offered = {
        "action": {f"{DOMAIN}.{name}": each for name, each in actions.items()},
        "trigger": await trigger.async_get_all_descriptions(hass),
        "condition": await condition.async_get_all_descriptions(hass),
    }
    facts = []
    for kind, descriptions in offered.items():
        for name in (each for each in descriptions if each.startswith(f"{DOMAIN}.")):
            facts.append(f"{kind} {name}")
            for key, field in descriptions[name].get("fields", {}).items():
                facts.append(f"{kind} {name} takes {key}")
                options = (field["selector"].get("select") or {}).get("options", ())
                facts += [f"{kind} {name} takes {key} {option}" for option in options]
    still_offers("editor", facts)


async def test_actions_and_their_responses(home, still_offers):
    facts = set()
    for action, data in CALLS:
        response = await home.ask(action, **data)
        facts |= shape(action, response[data["entity_id"]] if "entity_id" in data else response)
    still_offers("responses", facts)


async def test_events_triggers_and_conditions(hass, home, still_offers):
    facts = set()

    @callback
    def note(event):
        if event.event_type.startswith(f"{DOMAIN}_"):
            facts.update(shape(event.event_type, dict(event.data)))

    async def note_conditions():
        for name, target, options in (
            ("run_is_due", DISHWASHER, {}),
            ("run_is_running", DISHWASHER, {}),
            ("run_is_finished", DISHWASHER, {}),
            ("deadline_is_at_risk", DISHWASHER, {}),
            ("battery_mode_is", BATTERY, {"mode": ["hold"]}),
        ):
            config = {"condition": f"{DOMAIN}.{name}", "target": target}
            config["options"] = {"behavior": "any"} | options
            valid = await condition.async_validate_condition_config(hass, config)
            checker = await condition.async_from_config(hass, valid)
            facts.add(f"condition {name} can be {checker.async_check()}")
            checker.async_unload()

    hass.bus.async_listen(MATCH_ALL, note)
    triggers = {name: {"triggers": {"trigger": f"{DOMAIN}.{name}"}} for name in EVENTS}
    firings = await home.automate(**triggers)
    await home.call("override_battery", **BATTERY, mode="charge")
    await note_conditions()
    await home.call("override_battery", **BATTERY, mode="hold")
    await home.request(ready_by="10:30")
    for clock in ("09:15", "09:30", "09:45"):
        await home.jump_to(today(clock))
        await note_conditions()
    await home.press_started()
    await note_conditions()
    home.power(1000)
    await home.jump_to(today("09:50"))
    await home.jump_to(today("10:45"))
    home.power(0)
    await home.run_until(today("12:30"), 45 * MINUTE)
    await note_conditions()
    facts |= {f"trigger {name} fires" for name, calls in zip(EVENTS, firings, strict=True) if calls}
    still_offers("events", facts)


async def test_websocket_commands_and_diagnostics(
    hass, home, hass_ws_client, hass_client, still_offers
):
    token = await _token(hass)
    client = await hass_ws_client(hass, token)
    await client.send_json_auto_id({"type": "wattwhen/tradeoffs"})
    facts = shape("wattwhen/tradeoffs", (await client.receive_json())["result"])
    await client.send_json_auto_id({"type": "wattwhen/subscribe_plan"})
    assert (await client.receive_json())["success"]
    facts |= shape("wattwhen/subscribe_plan", (await client.receive_json())["event"])
    report = await get_diagnostics_for_config_entry(hass, lambda: hass_client(token), home.entry)
    facts |= {f"diagnostics.{key}" for key in report}
    still_offers("websocket", facts)


async def test_the_card_and_its_page(hass, home, hass_client, still_offers):
    client = await hass_client(await _token(hass))
    (url,) = (each for each in hass.data[frontend.DATA_EXTRA_MODULE_URL].urls if DOMAIN in each)
    reply = await client.get(url)
    facts = [f"page /{path}" for path in hass.data[frontend.DATA_PANELS] if DOMAIN in path]
    facts += [f"element {name}" for name in re.findall(r'"(wattwhen-\w+)"', await reply.text())]
    still_offers("card", facts)


async def _token(hass):
    """The test plugin's own token was issued by another clock than the one that the home holds."""
    user = await hass.auth.async_create_user("Owner", group_ids=["system-admin"])
    refresh = await hass.auth.async_create_refresh_token(user, "https://example.com/app")
    return hass.auth.async_create_access_token(refresh)
