"""The forms, and devices of no known make."""

import asyncio
from dataclasses import replace
from itertools import pairwise

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_mock_service

from custom_components.wattwhen.diagnostics import async_get_config_entry_diagnostics
from tests.integration.control.connected import (
    choose,
    connect,
    field,
    fill_in,
    offered,
    order,
    repairs,
    status,
    unload,
    wait,
)
from tests.integration.control.makes import GOODWE, HOLDING, HOMEWIZARD, SERVING, SIGENERGY
from tests.integration.control.stand_ins import StandIn
from tests.test_hassfest import read

AUTOMATIC = {"control": "automatic"}
MODES = {"serve_house": "Auto", "hold": "Idle", "charge": "In", "export": "Out"}


def number(low, high, first, unit):
    return {"min": low, "max": high, "initial": first, "unit_of_measurement": unit, "step": 0.1}


HELPERS = {
    "input_boolean": {"on": {}},
    "input_button": {"start": {}, "stop": {}},
    "input_select": {"mode": {"options": list(MODES.values())}},
    "input_number": {
        "signed": number(-4, 4, 0, "kW"),
        "limit": number(0, 5000, 5000, "W"),
        "share": number(0, 100, 100, "%"),
        "current": number(6, 32, 32, "A"),
        "from_zero": number(0, 32, 20, "A"),
        "warmth": number(0, 30, 20, "°C"),
    },
}


@pytest.fixture
async def home(unplanned):
    for domain in HELPERS:
        assert await async_setup_component(unplanned.hass, domain, HELPERS)
    return unplanned


@pytest.mark.parametrize(
    ("name", "signs", "charging", "exporting", "resting"),
    [
        ("signed", "charge_negative", -0.5, 2, 0),
        ("limit", "charge_positive", 500, 2000, 5000),
        ("share", "both_positive", 10, 40, 100),
    ],
)
async def test_an_inverters_select_and_number(home, name, signs, charging, exporting, resting):
    power = f"input_number.{name}"
    picked = {"entity": "input_select.mode", "power_entity": power, "signs": signs}
    await fill_in(home, "battery", "entities", picked | AUTOMATIC, MODES)
    steps = [("charge", 0.5, charging), ("hold", 0, resting), ("export", 2, exporting)]
    for mode, kw, value in [*steps, ("serve_house", 0, resting)]:
        await order(home, mode, kw)
        assert (home.state("input_select.mode"), home.number(power)) == (MODES[mode], value)


async def test_a_setpoint_alone_cannot_hold_and_bounds_the_planned_power(home):
    await fill_in(home, "battery", "entities", {"power_entity": "input_number.signed"} | AUTOMATIC)
    (battery,) = home.coordinator.problem.batteries
    assert (battery.charge_kw, battery.discharge_kw, battery.inverter.can_hold) == (4, 4, False)
    await order(home, "export", 3)
    assert home.number("input_number.signed") == -3
    await unload(home)
    assert home.number("input_number.signed") == 0


async def test_a_chargers_switch_and_current(home):
    picked = {"entity": "input_boolean.on", "power_entity": "input_number.current"}
    await fill_in(home, "car", "entities", picked | AUTOMATIC)
    await order(home, "charge", 8.3, name="car")
    assert (home.state("input_boolean.on"), home.number("input_number.current")) == ("on", 12)
    await order(home, "hold", name="car")
    assert home.state("input_boolean.on") == "off"
    await choose(home, "advice", "car")
    assert (home.state("input_boolean.on"), home.number("input_number.current")) == ("on", 32)


async def test_a_chargers_current_alone(home):
    await fill_in(home, "car", "entities", {"power_entity": "input_number.from_zero"} | AUTOMATIC)
    await order(home, "hold", name="car")
    assert home.number("input_number.from_zero") == 0
    await unload(home)
    assert home.number("input_number.from_zero") == 20


async def test_a_chargers_two_buttons(home):
    buttons = {"entity": "input_button.start", "stop_entity": "input_button.stop"}
    await fill_in(home, "car", "entities", buttons | AUTOMATIC)
    await order(home, "hold", name="car")
    assert home.state("input_button.start") == "unknown" != home.state("input_button.stop")
    await unload(home)
    assert home.state("input_button.start") != "unknown"


async def test_the_households_own_actions_get_the_order_as_variables(home):
    calls = async_mock_service(home.hass, "inverter", "do")
    data = {"what": "{{ order }}", "watts": "{{ power_w }}", "until": "{{ valid_until }}"}
    actions = {
        mode: [{"action": "inverter.do", "data": data}] for mode in ("serve_house", "charge")
    }
    await fill_in(home, "battery", "actions", actions | AUTOMATIC)
    await order(home, "charge", 2.5, minutes=30)
    report = str(await async_get_config_entry_diagnostics(home.hass, home.entry))
    assert "inverter.do" not in report
    await home.restart()
    await order(home, "charge", 2.5, minutes=60)
    await wait(home, 15, step=15)
    await choose(home, "advice")
    await unload(home)
    charging = {"what": "charge", "watts": 2500, "until": "2026-01-12T09:30:00+01:00"}
    resting = {"what": "serve_house", "watts": 0, "until": None}
    renewed = charging | {"until": "2026-01-12T10:00:00+01:00"}
    assert [dict(call.data) for call in calls] == [charging, resting, charging, renewed, resting]


async def test_own_actions_wait_for_their_target_and_outlast_its_renaming(home):
    real = await StandIn(home.hass, GOODWE, "inverter").set_up()
    target = {"entity_id": real.entity_id("ems_mode")}
    options = {"serve_house": "auto", "hold": "battery_standby", "charge": "charge_battery"}
    actions = {
        mode: [{"action": "select.select_option", "target": target, "data": {"option": option}}]
        for mode, option in options.items()
    }
    await fill_in(home, "battery", "actions", actions | AUTOMATIC)
    real.set_online(False)
    await order(home, "hold")
    await wait(home, 12, step=6)
    assert (
        target["entity_id"]
        in repairs(home)["control_unavailable"].translation_placeholders["detail"]
    )
    real.set_online(True)
    await home.settle()
    assert (real.doing, status(home)) == (HOLDING, "following")
    real.received.clear()
    # The second rename comes while the first has the home reloading.
    for old, new in pairwise([target["entity_id"], "select.interim", "select.renamed"]):
        er.async_get(home.hass).async_update_entity(old, new_entity_id=new)
        await asyncio.sleep(0)
    await home.settle()
    assert (real.received, status(home)) == ([], "following")
    await unload(home)
    assert real.doing == SERVING


START, SELECT = {"entity": "input_button.start"}, {"entity": "input_select.mode"}
DO = [{"action": "inverter.do"}]
MISTAKES = [
    ("battery", "entities", [{}], {"entity": "entity_needed"}),
    ("car", "entities", [START], {"stop_entity": "stop_needed"}),
    ("car", "entities", [{"power_entity": "input_number.current"}], {"entity": "cannot_stop"}),
    ("car", "entities", [{"power_entity": "input_number.warmth"}], {"power_entity": "not_a_power"}),
    (
        "battery",
        "entities",
        [{"power_entity": "input_number.current"}],
        {"power_entity": "not_a_power"},
    ),
    (
        "battery",
        "entities",
        [{"power_entity": "input_number.limit", "signs": "charge_negative"}],
        {"signs": "never_negative"},
    ),
    ("appliance", "entities", [START | {"holds_started": True}], {"holds_started": "plug_needed"}),
    ("battery", "entities", [SELECT, {"charge": "In"}], {"serve_house": "option_needed"}),
    ("car", "entities", [SELECT, {"charge": "In", "hold": "In"}], {"base": "option_twice"}),
    ("battery", "actions", [{"charge": DO}], {"serve_house": "actions_needed"}),
    ("appliance", "actions", [{"start": [{"fly": "away"}]}], {"start": "bad_actions"}),
    ("appliance", "phones", [{"control": "remind"}], {"control": "no_phones"}),
]


async def test_mistakes_are_named_in_the_households_words(home):
    words = read("translations/en.json")["config_subentries"]
    for kind, way, answers, errors in MISTAKES:
        result = await fill_in(home, kind, way, *answers)
        assert result.get("errors") == errors
        assert set(errors.values()) <= words[kind]["error"].keys()
        assert (
            set(result["data_schema"].schema)
            <= words[kind]["step"][result["step_id"]]["data"].keys()
        )
    assert not home.entry.subentries


async def test_the_form_says_what_a_make_can_do_and_what_must_be_enabled(home):
    entities = tuple(replace(each, enabled=each.domain != "switch") for each in SIGENERGY.entities)
    real = await StandIn(home.hass, replace(SIGENERGY, entities=entities), "plant").set_up()
    way = f"sigenergy {real.device_id}"
    assert (await offered(home, "battery"))[way] == "Sigenergy: plant"
    assert way not in await offered(home, "car")
    result = await fill_in(home, "battery", way, AUTOMATIC)
    words = result["description_placeholders"]
    assert words["orders"] == "Serve the house, Hold, Charge, Export"
    assert "`switch.plant_plant_remote_ems_enable`" in words["notes"]
    assert "time-out" in words["notes"]
    assert result["errors"] == {"base": "controls_lacking"}
    await fill_in(home, "battery", way, {})
    assert (home.state("select.battery_control"), status(home)) == ("advice", "watching")
    with pytest.raises(ServiceValidationError, match="plant_remote_ems_enable"):
        await choose(home, "automatic")


async def test_an_integration_whose_controls_are_switched_off_is_explained(home):
    MockConfigEntry(domain="solaredge_modbus_multi").add_to_hass(home.hass)
    result = await fill_in(home, "battery", "solaredge", {})
    assert "`storage_command_mode`" in result["description_placeholders"]["notes"]
    assert result["errors"] == {"base": "controls_lacking"}


async def test_one_real_device_takes_orders_from_one_only(home):
    real = await connect(home, "battery", HOMEWIZARD)
    result = await fill_in(home, "battery", f"homewizard {real.device_id}", {}, name="Other")
    assert result["errors"] == {"base": "already_connected"}
    assert "full power" in result["description_placeholders"]["notes"]


async def test_changing_a_device_shows_and_keeps_its_connection_and_control(home):
    real = await connect(home, "battery", GOODWE, "advice")
    await choose(home, "automatic")
    await order(home, "hold")

    def suggested(result, name):
        return next(key for key in result["data_schema"].schema if key == name).description[
            "suggested_value"
        ]

    way = suggested(await home.form("battery", name="Battery"), "connect_to")
    result = await fill_in(home, "battery", way, change="Battery")
    assert suggested(result, "control") == "automatic"

    # The same inverter, now through its entity: the old connection lets go before the new acts.
    picked = {"entity": real.entity_id("ems_mode")} | AUTOMATIC
    result = await fill_in(home, "battery", "entities", change="Battery")
    assert "select.battery_control" in field(result, "entity").config["exclude_entities"]
    options = {"serve_house": "auto", "hold": "conserve", "charge": "charge_battery"}
    await fill_in(home, "battery", "entities", picked, options, change="Battery")
    await wait(home, 3)
    assert [value for _, value in real.written] == ["battery_standby", "auto", "conserve"]
