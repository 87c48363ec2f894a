"""What the card may show and do, for whom, and how a home's devices get onto it."""

import pytest
from homeassistant.components.websocket_api.automation import (
    async_get_services_for_target,
    async_get_triggers_for_target,
)
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.control.connected import field
from tests.integration.home import MINUTE, ON_REQUEST, cheap, today

STATE, READY = "sensor.dishwasher_run_state", "switch.dishwasher_load_is_ready"
CAR = "sensor.car_planned_mode"
pytestmark = pytest.mark.prices.with_args(cheap((12, 13)))


def shown(form):
    suggested = {key: (key.description or {}) for key in form["data_schema"].schema}
    return {str(key): each["suggested_value"] for key, each in suggested.items() if each}


async def test_a_user_sees_and_steers_only_what_they_may(home, open_card):
    await home.add_simple(schedule=ON_REQUEST)
    await home.add_car()
    dishwasher, car = (home.subentry(name).subentry_id for name in ("Dishwasher", "Car"))
    card = await open_card({"entity_ids": {STATE: {"read": True}}})

    view = await card.view()
    assert [each["name"] for each in view["appliances"] + view["batteries"]] == ["Dishwasher"]
    assert {STATE, READY, "switch.wattwhen_away"} <= set(view["locked"])
    assert (await card.ask("why", "Dishwasher"))["key"] == "nothing"
    start = {"domain": "wattwhen", "service": "start_now", "target": {"entity_id": STATE}}
    for command, fields in (
        ("wattwhen/preview", {"device": dishwasher, "action": "start_now"}),
        ("wattwhen/why", {"device": car}),
        ("wattwhen/found", {}),
        ("wattwhen/pick_found", {"kind": "car", "name": "Car"}),
        ("call_service", start),
    ):
        assert "nauthorized" in str((await card.send(command, **fields))["error"]), command
    assert home.run_state() == "idle"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"device": "nobody"}, "is not one of Wattwhen's"),
        ({"action": "override_battery"}, "no action that changes"),
        ({"action": "request_run", "data": {"ready_by": "soon"}}, "expected a time"),
        ({"action": "postpone_run"}, "no run to postpone"),
    ],
)
async def test_a_bad_preview_names_its_cause(home, open_card, fields, cause):
    usual = {"device": await home.add_simple(schedule=ON_REQUEST), "action": "start_now"}
    reply = await (await open_card()).send("wattwhen/preview", **usual | fields)
    assert cause in reply["error"]["message"]


async def test_savings_are_by_month_and_device_and_a_loss_is_a_loss(home, open_card):
    await home.add_simple(schedule=ON_REQUEST)
    await home.add_simple("Washer", schedule=ON_REQUEST)
    await home.request()
    await home.jump_to(today("12:00"))
    await home.press_started()
    await home.request("washer", earliest_start="12:00")
    await home.jump_to(today("14:00"))
    await home.press_started("washer")
    await home.run_until(today("16:00"), 60 * MINUTE)

    (month,) = (await (await open_card()).ask("savings"))["months"]

    assert month["month"] == "2026-01"
    saved = {
        each["name"]: (round(each["money"], 1), each["estimated"]) for each in month["devices"]
    }
    assert saved == {"Dishwasher": (1.9, True), "Washer": (-1.9, True)}
    assert home.number("sensor.washer_money_saved") == pytest.approx(-1.9, abs=0.05)
    assert home.attribute("sensor.washer_money_saved", "state_class") == "total"


async def test_devices_in_the_home_are_offered_until_they_are_added(home, open_card):
    async def found():
        return {(each["kind"], each["name"]) for each in (await card.ask("found"))["found"]}

    for name in ("diskmaskin", "washing_machine", "hair_dryer", "kettle"):
        home.power(0, f"sensor.{name}_power")
    (maker := MockConfigEntry(domain="volvo")).add_to_hass(home.hass)
    level = er.async_get(home.hass).async_get_or_create("sensor", "volvo", "1", config_entry=maker)
    attributes = {"device_class": "battery", "friendly_name": "EX30"}
    home.hass.states.async_set(level.entity_id, 50, attributes)
    card = await open_card()
    assert await found() == {("appliance", "Dishwasher"), ("appliance", "Washer"), ("car", "EX30")}

    await card.send("wattwhen/pick_found", kind="appliance", name="Washer")
    answers = {"name": "Washer", "kind": "washer", "power_sensor": "sensor.washing_machine_power"}
    assert shown(await home.form("appliance")) == answers
    assert "kind" not in shown(await home.form("appliance"))

    await home.form("appliance", answers | {"name": "Laundry"})
    assert await found() == {("appliance", "Dishwasher"), ("car", "EX30")}


async def test_the_fuse_is_asked_for_with_the_first_large_load(home):
    assert "fuse" not in (await home.form("appliance"))["data_schema"].schema
    await home.add_car(fuse={"fuse_amperes": 16, "phases": "3"})

    assert (await home.ask("get_plan"))["import_limit_kw"] == pytest.approx(11.04)
    assert "fuse" not in home.subentry("Car").data
    assert "fuse" not in (await home.form("battery"))["data_schema"].schema


async def test_pickers_and_the_automation_editor_offer_only_what_applies(hass, home):
    await home.add_simple()
    await home.add_car()
    registry = er.async_get(hass)
    backup = registry.async_get_or_create("sensor", "backup", "state").entity_id
    unfit = field(await home.form("battery"), "level_sensor").config["exclude_entities"]
    assert {backup, "sensor.car_planned_level"} <= set(unfit)

    async def offered(entity_id):
        target = {"device_id": [registry.async_get(entity_id).device_id]}
        triggers = await async_get_triggers_for_target(hass, target, True)
        actions = await async_get_services_for_target(hass, target, True)
        return {each.removeprefix("wattwhen.") for each in triggers | actions}

    for_runs = {"run_due", "request_run"}
    for_cars = {"battery_mode_changed", "target_at_risk", "set_departure"}
    assert await offered(STATE) & (for_runs | for_cars) == for_runs
    assert await offered(CAR) & (for_runs | for_cars) == for_cars


async def test_a_swedish_home_reads_swedish_reasons_phases_and_numbers(hass, bare):
    await hass.config.async_update(language="sv")
    bare.prices(cheap((12, 13)))
    flows = hass.config_entries.flow
    form = await flows.async_init("wattwhen", context={"source": "user"})
    answers = {"price_sensor": "sensor.prices", "vat_percent": 0}
    form = await flows.async_configure(form["flow_id"], answers)
    assert form["description_placeholders"]["price"] == "2,000"
    bare.entry = (await flows.async_configure(form["flow_id"], {}))["result"]
    await bare.add_appliance()

    programme = field(await bare.form("appliance", name="Dishwasher"), "programme")
    (phases,) = programme.schema.schema
    assert phases.description["suggested_value"][0]["name"] == "Förspolning"

    await bare.options("house", {"base_load_kw": 3})
    await bare.options("connection", {"import_limit_kw": 2})
    reasons = [each["reason"] for each in (await bare.ask("get_plan"))["unmet"]]
    assert "Hemmet väntas ibland dra mer än huvudsäkringen tillåter." in reasons


async def test_a_question_that_meets_a_reload_is_refused_quietly(home, open_card, caplog):
    device, card = await home.add_simple(), await open_card()
    home.coordinator.solver.stop()
    assert not (await card.send("wattwhen/why", device=device))["success"]
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    assert (await card.send("wattwhen/savings"))["error"]["translation_key"] == "not_set_up"
    assert "ERROR" not in caplog.text
