"""Each blueprint, as an automation that really runs."""

import asyncio
import logging
import shutil
import sys
import time
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from homeassistant.util.yaml import load_yaml_dict
from pytest_homeassistant_custom_component.common import async_fire_time_changed, async_mock_service

from custom_components.wattwhen.planning import rounds
from tests.integration.control.makes import TESLA
from tests.integration.control.stand_ins import StandIn
from tests.integration.home import MINUTE, ON_REQUEST, cheap, today

BLUEPRINTS = Path(__file__).parents[2] / "blueprints"
PUSH_URL = "http://127.0.0.1/push"
HELPERS = {
    "input_boolean": {"switch": {}},
    "input_button": {"start": {}},
    "input_number": {
        "watts": {"min": -4000, "max": 4000, "initial": 0, "unit_of_measurement": "W"},
        "kilowatts": {"min": -9, "max": 9, "initial": 0, "unit_of_measurement": "kW"},
        "amperes": {"min": 6, "max": 32, "initial": 32},
    },
    "input_select": {"mode": {"options": ["Self-consumption", "Hold", "Charge", "Discharge"]}},
}
SWITCH = "input_boolean.switch"
pytestmark = pytest.mark.prices.with_args(cheap((12, 13)))


@pytest.fixture
async def use(home, tmp_path, caplog):
    hass = home.hass
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")
    for domain in ("homeassistant", *HELPERS):
        assert await async_setup_component(hass, domain, HELPERS)

    async def use(name, **inputs):
        config = {
            "alias": "it",
            "use_blueprint": {"path": f"wattwhen/{name}.yaml", "input": inputs},
        }
        assert await async_setup_component(hass, "automation", {"automation": config})
        await hass.async_block_till_done()
        assert home.state("automation.it") == "on"

    yield use
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, blocking=True)
    complaints = [r for r in caplog.get_records("call") if r.levelno > logging.INFO]
    assert not [r.message for r in complaints if "automation" in r.name or "template" in r.name]


def dishwasher(home):
    return er.async_get(home.hass).async_get("sensor.dishwasher_run_state").device_id


async def test_a_plug_is_turned_on_and_an_unseen_start_is_recorded(home, use):
    await home.add_simple()
    await use("start_when_due", appliance=dishwasher(home), starter=SWITCH)
    await home.request()
    await home.jump_to(today("11:59"))
    assert home.state(SWITCH) == "off"
    await home.jump_to(today("12:00"))
    assert (home.state(SWITCH), home.run_state()) == ("on", "running")


async def test_a_button_is_pressed_and_the_plug_is_left_to_see_the_start(home, use):
    home.power(0)
    await home.add_simple(power_sensor="sensor.plug")
    await use("start_when_due", appliance=dishwasher(home), starter="input_button.start")
    await home.request()
    await home.jump_to(today("12:00"))
    assert home.state("input_button.start").startswith("2026-01-12T11:00")
    assert home.run_state() == "due"


async def pass_while_it_waits(home, moment, until):
    """Move the clock under a waiting automation, which `async_block_till_done` would wait for."""
    home.freezer.move_to(moment)
    async_fire_time_changed(home.hass, moment)
    for _ in range(3000):
        await home.hass.async_add_executor_job(time.sleep, 0.01)
        if until():
            return
    pytest.fail(f"The run is still {home.run_state()}")


@pytest.fixture
async def offline_plug(home, use):
    """A run has fallen due while its plug is unavailable. Returns the calls to turn it on."""
    await home.add_simple()
    await use("start_when_due", appliance=dishwasher(home), starter="switch.plug")
    await home.request()
    await home.jump_to(today("11:59"))
    home.hass.states.async_set("switch.plug", "unavailable")
    (script,) = (each.action_script for each in home.hass.data["automation"].entities)
    await pass_while_it_waits(
        home, today("12:00:01"), lambda: script.last_action == "wait template"
    )
    return async_mock_service(home.hass, "switch", "turn_on")


async def test_a_plug_that_comes_back_in_time_is_turned_on(home, offline_plug):
    assert home.run_state() == "due"
    home.hass.states.async_set("switch.plug", "off")
    await home.settle()
    assert (len(offline_plug), home.run_state()) == (1, "running")


async def test_a_plug_that_stays_offline_starts_nothing(home, offline_plug):
    started = home.events("run_started")
    await pass_while_it_waits(home, today("12:45:01"), lambda: home.run_state() != "due")
    await home.settle()
    home.hass.states.async_set("switch.plug", "off")
    await home.settle()
    assert not offline_plug
    assert not started


async def test_the_blueprints_offer_appliances_only(hass, home):
    await home.add_simple()
    await home.add_battery()
    await home.add_car()
    ours = er.async_entries_for_config_entry(er.async_get(hass), home.entry.entry_id)
    for name in ("start_when_due", "request_when_armed", "remind_phone"):
        blueprint = load_yaml_dict(BLUEPRINTS / "automation" / "wattwhen" / f"{name}.yaml")
        wanted = blueprint["blueprint"]["input"]["appliance"]["selector"]["device"]["entity"]
        offered = {
            each.device_id
            for each in ours
            if {"domain": each.domain, "device_class": each.original_device_class} == wanted
        }
        assert offered == {dishwasher(home)}


async def test_arming_late_in_a_run_is_the_next_load(home, use):
    await home.add_simple(schedule=ON_REQUEST)
    await use("request_when_armed", appliance=dishwasher(home), remote_start=SWITCH)
    await home.press_started()
    await home.call("input_boolean.turn_on", SWITCH)
    assert home.state("switch.dishwasher_load_is_ready") == "off"
    await home.call("input_boolean.turn_off", SWITCH)
    await home.jump_to(today("09:50"))
    await home.call("input_boolean.turn_on", SWITCH)
    assert home.state("switch.dishwasher_load_is_ready") == "on"


async def test_arming_remote_start_requests_a_run(home, use):
    await home.add_simple(schedule=ON_REQUEST)
    await use("request_when_armed", appliance=dishwasher(home), remote_start=SWITCH)
    seen = []
    for _ in range(3):
        await home.call("input_boolean.toggle", SWITCH)
        seen.append(home.run_state())
    await home.jump_to(home.start())
    await home.call("input_boolean.toggle", SWITCH)
    assert [*seen, home.run_state()] == ["scheduled", "idle", "scheduled", "due"]


async def test_a_phone_is_reminded_and_can_answer(
    home, use, aioclient_mock, hass_admin_user, monkeypatch
):
    hass = home.hass
    # The phone integration imports these two, whose own requirements need a C++ compiler.
    absent = MagicMock(
        **{
            "async_active_subscription.return_value": False,
            "async_is_logged_in.return_value": False,
        }
    )
    for name in ("cloud", "camera"):
        monkeypatch.setitem(sys.modules, f"homeassistant.components.{name}", absent)
    limits = {"successful": 1, "errors": 0, "maximum": 150, "resetsAt": "2026-01-13T00:00:00Z"}
    aioclient_mock.post(PUSH_URL, json={"rateLimits": limits})
    assert await async_setup_component(hass, "mobile_app", {})
    words = (
        "app_id",
        "app_name",
        "app_version",
        "device_id",
        "manufacturer",
        "model",
        "os_name",
        "os_version",
        "webhook_id",
    )
    registration = dict.fromkeys(words, "1") | {
        "device_name": "Phone",
        "supports_encryption": False,
        "user_id": hass_admin_user.id,
        "app_data": {"push_token": "1", "push_url": PUSH_URL},
    }
    added = await hass.config_entries.flow.async_init(
        "mobile_app", context={"source": "registration"}, data=registration
    )
    await home.add_simple()
    (phone,) = dr.async_entries_for_config_entry(dr.async_get(hass), added["result"].entry_id)
    await use("remind_phone", appliance=dishwasher(home), phone=phone.id)

    def pushed():
        return [data for _, url, data, _ in aioclient_mock.mock_calls if str(url) == PUSH_URL]

    async def tap(title):
        (action,) = (a["action"] for a in pushed()[-1]["data"]["actions"] if a["title"] == title)
        hass.bus.async_fire("mobile_app_notification_action", {"action": action})
        await home.settle()

    await home.request(ready_by="20:00")
    await home.jump_to(today("12:00"))
    assert [each["title"] for each in pushed()] == ["Dishwasher"]
    await tap("Later")
    assert today("13:00") <= home.start() <= today("19:00")
    await home.jump_to(home.start())
    await tap("Started")
    assert home.run_state() == "running"
    assert [each["message"] for each in pushed()][1:] == [
        "Now is a good time to start it.",
        "clear_notification",
    ]


def broken(*args, **kwargs):
    raise RuntimeError


@pytest.mark.parametrize(
    ("inputs", "charging", "exporting"),
    [
        ({"setpoint": "input_number.watts"}, "4000.0", "-2000.0"),
        ({"setpoint": "input_number.kilowatts", "signs": "charge_negative"}, "-5.0", "2.0"),
        ({"mode_select": "input_select.mode"}, "Charge", "Discharge"),
    ],
)
async def test_an_inverter_follows_the_plan_and_falls_back(
    home, use, monkeypatch, inputs, charging, exporting
):
    inverter, mode = next(iter(inputs.values())), "sensor.battery_planned_mode"
    await home.options("house", {"base_load_kw": 1})
    await home.add_battery(level=10)
    at_rest = home.state(inverter)
    await use("follow_battery_plan", planned_mode=mode, **inputs)
    await home.jump_to(today("12:00"))
    assert home.state(inverter) == charging
    home.level(60)
    await home.call("override_battery", mode, mode="export", power_kw=2)
    assert home.state(inverter) == exporting
    monkeypatch.setattr(rounds, "solve", broken)
    await home.jump_to(today("14:15"))
    assert home.state(inverter) == at_rest

    await home.call("override_battery", mode, mode="charge")
    assert home.state(inverter) == charging
    await lose_wattwhen(home)
    assert home.state(inverter) == at_rest


async def lose_wattwhen(home):
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    # The automation is in its delay, so there is nothing to wait for but the clock.
    for _ in range(2):
        home.freezer.tick(MINUTE)
        async_fire_time_changed(home.hass, dt_util.utcnow())
        for _ in range(20):
            await asyncio.sleep(0)
    await home.hass.async_block_till_done()


async def test_a_charger_follows_the_plan_and_falls_back(home, use):
    home.level(70)
    await home.add_car(level_sensor="sensor.level", departure="18:00", target_percent=86.5)
    amperes = "input_number.amperes"
    await use(
        "follow_car_plan",
        charge_now="binary_sensor.car_charge_now",
        charger=SWITCH,
        current=amperes,
    )
    await home.run_until(today("12:00"), 60 * MINUTE)
    assert (home.state(SWITCH), home.number(amperes)) == ("on", 16)
    home.level(87)
    await home.jump_to(today("13:00"))
    assert home.state(SWITCH) == "off"
    await lose_wattwhen(home)
    assert (home.state(SWITCH), home.number(amperes)) == ("on", 6)


async def test_a_car_that_is_away_is_left_to_charge_elsewhere(home, use):
    home.level(20)
    home.hass.states.async_set("binary_sensor.cable", "on")
    await home.add_car(
        level_sensor="sensor.level", plugged_sensor="binary_sensor.cable", departure="10:00"
    )
    await use("follow_car_plan", charge_now="binary_sensor.car_charge_now", charger=SWITCH)
    await home.jump_to(today("09:20"))
    assert home.state(SWITCH) == "on"
    home.hass.states.async_set("binary_sensor.cable", "off")
    await home.settle()
    assert home.state(SWITCH) == "off"

    await home.call("input_boolean.turn_on", SWITCH)
    await home.run_until(today("09:35"), 5 * MINUTE)
    assert home.state(SWITCH) == "on"


async def test_a_full_car_is_not_woken_at_every_check(home, use):
    home.level(20)
    await home.add_car(level_sensor="sensor.level", departure="12:00")
    home.hass.states.async_set("switch.car", "off")
    woken = async_mock_service(home.hass, "switch", "turn_on")
    await use("follow_car_plan", charge_now="binary_sensor.car_charge_now", charger="switch.car")
    await home.run_until(today("09:30"), 5 * MINUTE)
    assert (home.state("binary_sensor.car_charge_now"), len(woken)) == ("on", 1)
    for state in ("unavailable", "off"):
        home.hass.states.async_set("switch.car", state)
    await home.settle()
    assert len(woken) == 2


async def test_a_car_whose_tracker_says_that_it_is_elsewhere_is_left_alone(home, use):
    real = await StandIn(home.hass, TESLA, "tesla").set_up()
    real.set(location="not_home")
    home.level(90)
    await home.add_car(level_sensor="sensor.level", departure="12:00")
    switch = real.entity_id("charge_state_charging_state")
    await use("follow_car_plan", charge_now="binary_sensor.car_charge_now", charger=switch)
    await home.jump_to(today("09:05"))
    assert home.state(switch) == "on"
    real.set(location="home")
    await home.jump_to(today("09:10"))
    assert home.state(switch) == "off"
    # It starts by itself, and is stopped without waiting for the next check.
    real.set(charge_state_charging_state="on")
    await home.settle()
    assert home.state(switch) == "off"


@pytest.mark.parametrize(
    ("entity_id", "unit", "highest", "written"),
    [
        ("number.charge_limit", "W", 9000, [500, 9000]),
        ("number.power", "%", 100, [10, 100]),
        # Like sonnen's, it never shows what was written.
        ("number.power", "W", 9000, [500, 0]),
    ],
)
async def test_the_end_of_a_charge_leaves_the_battery_free(
    home, use, entity_id, unit, highest, written
):
    mode = "sensor.battery_planned_mode"
    await home.add_battery()
    await home.call("override_battery", mode, mode="hold")
    home.hass.states.async_set(
        entity_id, 0, {"min": 0, "max": highest, "unit_of_measurement": unit}
    )
    calls = async_mock_service(home.hass, "number", "set_value")
    await use("follow_battery_plan", planned_mode=mode, setpoint=entity_id)
    await home.call("override_battery", mode, mode="charge", power_kw=0.5)
    await home.call("override_battery", mode, mode="serve_house")
    assert [call.data["value"] for call in calls] == written
