"""What makes the driver careful."""

import asyncio
import copy
from dataclasses import replace

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util
from homeassistant.util.file import WriteError
from pytest_homeassistant_custom_component.common import async_fire_time_changed_exact

from custom_components.wattwhen.control.makes import MAKES
from custom_components.wattwhen.control.profile import Pace
from tests.integration.control.connected import (
    choose,
    connect,
    fill_in,
    logbook,
    order,
    repairs,
    status,
    unload,
    wait,
)
from tests.integration.control.makes import (
    EASEE,
    GO_E,
    GOODWE,
    HOLDING,
    HUAWEI,
    SERVING,
    SOLAX,
    SUNGROW,
    fronius,
)
from tests.integration.home import MINUTE, today

PAUSE = "switch.wattwhen_pause_control"


async def modes(home):
    (battery,) = (await home.ask("get_plan"))["batteries"]
    return {each["mode"] for each in battery["periods"]}


async def test_advice_only_shows_what_it_would_write_and_automatic_writes_it(planned):
    home, messages = planned, logbook(planned)
    home.level(10)
    real = await connect(home, "battery", GOODWE, "advice")
    await home.jump_to(today("12:00"))
    writes = [
        "number.real_battery_ems_power_limit = 5000",
        "select.real_battery_ems_mode = charge_battery",
    ]
    assert (status(home), real.received) == ("watching", [])
    assert home.attribute("sensor.battery_control_status", "writes") == writes
    assert messages()[-1] == f"would send {'; '.join(writes)}. Reason: Charge 5 kW until 13:00"

    await choose(home, "automatic")
    assert real.doing == ("charge", 5)
    assert messages()[-2:] == [f"sent {each}. Reason: Charge 5 kW until 13:00" for each in writes]
    (battery,) = (await home.ask("get_plan"))["batteries"]
    assert battery["control"]["make"] == "GoodWe"

    await home.call("switch.turn_on", PAUSE)
    assert (real.doing, real.values["ems_power_limit"]) == (SERVING, 0)
    assert messages()[-2].endswith("Reason: handed back, as automatic control is off")
    await home.restart()
    assert (real.doing, home.state("select.battery_control")) == (SERVING, "automatic")
    await home.call("switch.turn_off", PAUSE)
    assert real.doing == ("charge", 5)


async def test_a_day_on_advice_only_sends_nothing_and_logs_each_order_once(planned):
    home, messages = planned, logbook(planned)
    home.level(10)
    real = await connect(home, "battery", SOLAX, "advice")
    for clock, level in {"11:00": 10, "12:00": 10, "13:00": 57, "15:00": 36}.items():
        home.level(level)
        await home.jump_to(today(clock))
    await home.jump_to(today("09:00", days=1))
    assert (real.received, repairs(home)) == ([], {})
    assert all(each.startswith("would send") for each in messages())
    orders = [each.partition("Reason: ")[2].split()[0] for each in messages()]
    assert orders == ["Hold", "Charge", "Serve"]


async def test_a_device_that_is_not_connected_cannot_be_automatic(unplanned):
    await unplanned.add_battery()
    assert unplanned.state("select.battery_control") == "advice"
    for level, complaint in (("automatic", "Battery is not connected"), ("remind", "no phone")):
        with pytest.raises(ServiceValidationError, match=complaint):
            await choose(unplanned, level)


async def test_only_what_the_inverter_can_do_is_planned(planned):
    planned.level(60)
    real = await connect(planned, "battery", fronius(lowest=0))
    assert await modes(planned) <= {"serve_house", "hold", "store_sun"}
    await order(planned, "charge", 2)
    assert (real.doing, status(planned)) == (SERVING, "idle")


async def test_a_time_out_is_the_orders_end_and_is_renewed_only_as_it_nears(planned):
    home = planned
    real = await connect(home, "battery", HUAWEI)
    await order(home, "charge", 0.3, minutes=45)
    assert real.last[1]["duration"] == 45 + 2
    await order(home, "charge", 0.3, minutes=200)
    count = len(real.received)
    await home.jump_to(today("09:28"))
    assert len(real.received) == count
    await home.jump_to(today("09:30"))
    assert (len(real.received), real.last[1]["duration"]) == (count + 1, 170 + 2)


async def test_an_order_that_runs_out_hands_the_device_back(unplanned):
    real = await connect(unplanned, "battery", HUAWEI)
    await order(unplanned, "hold", minutes=10)
    await wait(unplanned, 10, step=5)
    assert (real.doing, status(unplanned)) == (SERVING, "idle")


async def test_a_dropped_write_is_sent_again_and_so_is_its_trigger(unplanned):
    home, messages = unplanned, logbook(unplanned)
    real = await connect(home, "battery", SOLAX)
    real.fate = lambda key, value: "drop" if value == "Enabled Battery Control" else 0
    await order(home, "charge", 3)
    assert (real.doing, status(home)) == (SERVING, "sending")
    real.fate = lambda key, value: 0
    await wait(home, 1)
    assert (real.doing, status(home)) == (("charge", 3), "following")
    assert "= Enabled Battery Control again." in messages()[-2]


@pytest.mark.parametrize("fate", ["drop", "fail"])
async def test_an_inverter_that_does_not_follow_is_reported_and_not_counted_on(planned, fate):
    home, messages = planned, logbook(planned)
    home.level(10)
    real = await connect(home, "battery", GOODWE)
    real.fate = lambda key, value: fate if value == "charge_battery" else 0
    await home.jump_to(today("12:00"))
    await wait(home, 5)
    assert real.written.count(("ems_mode", "charge_battery")) == 3
    tries = [each for each in messages() if "= charge_battery" in each]
    outcome = "sent select" if fate == "drop" else "could not send select"
    assert [each.startswith(outcome) for each in tries] == [True] * 3
    assert (status(home), await modes(home)) == ("failed", {"serve_house"})
    assert "not_following" in home.attribute("sensor.wattwhen_plan_status", "troubles")
    words = repairs(home)["control_refused"].translation_placeholders
    assert "select.real_battery_ems_mode" in words["detail"]
    assert real.values["ems_power_limit"] == 0

    real.fate = lambda key, value: 0
    await home.jump_to(today("13:10"))
    assert "control_refused" in repairs(home)
    await order(home, "charge", 1)
    await wait(home, 2)
    assert (real.doing, repairs(home)) == (("charge", 1), {})


async def test_an_inverter_that_is_away_is_waited_for_and_its_reset_is_no_persons_change(unplanned):
    home = unplanned
    real = await connect(home, "battery", GOODWE)
    await order(home, "hold")
    await wait(home, 2)
    real.set_online(False)
    await wait(home, 8, step=4)
    assert not repairs(home)
    await wait(home, 24, step=4)
    assert repairs(home).keys() == {"control_unavailable", "not_handed_back"}
    real.set(ems_mode="auto")
    real.set_online(True)
    await home.settle()
    assert (real.doing, repairs(home)) == (HOLDING, {})


async def test_a_persons_change_stands_until_the_next_order(unplanned):
    home, messages = unplanned, logbook(unplanned)
    real = await connect(home, "battery", GOODWE)
    await order(home, "charge", 3)
    await wait(home, 2)
    real.set(ems_mode="conserve")
    await home.settle()
    assert "select.real_battery_ems_mode was changed by someone else" in messages()[-1]
    await home.restart()
    await wait(home, 3)
    assert (real.values["ems_mode"], status(home)) == ("conserve", "changed_by_hand")
    await order(home, "hold")
    assert real.doing == HOLDING
    await unload(home)
    assert (real.values["ems_mode"], real.values["ems_power_limit"]) == ("conserve", 0)


async def test_a_user_who_undoes_a_write_at_once_is_not_overruled(unplanned, hass_admin_user):
    home = unplanned
    real = await connect(home, "battery", GOODWE)
    await order(home, "hold")
    data = {"entity_id": real.entity_id("ems_mode"), "option": "auto"}
    context = Context(user_id=hass_admin_user.id)
    await home.hass.services.async_call("select", "select_option", data, True, context)
    await wait(home, 3)
    assert (real.doing, status(home)) == (SERVING, "changed_by_hand")


@pytest.mark.parametrize("make", [GO_E, EASEE], ids=["entity", "action"])
async def test_nor_is_an_automation_on_a_timer_whose_change_shows_late(unplanned, make):
    home = unplanned
    real = await connect(home, "car", make)
    before = dict(real.values)
    await order(home, "hold", name="car")
    real.fate = lambda key, value: 10
    if make is GO_E:
        await home.call("select.select_option", real.entity_id("frc"), option=before["frc"])
    else:
        limit = before["dynamic_charger_limit"]
        await home.call("easee.set_charger_dynamic_limit", device_id=real.device_id, current=limit)
    home.freezer.tick(10)
    real.catch_up()
    await wait(home, 4, step=2)
    assert (len(real.received), status(home, "car")) == (2, "changed_by_hand")


async def test_nor_is_an_action_that_no_state_shows(unplanned):
    home = unplanned
    real = await connect(home, "battery", HUAWEI)
    await order(home, "charge", 2, minutes=20)
    await home.call("huawei_solar.stop_forcible_charge", device_id=real.device_id)
    await wait(home, 10, step=5)
    assert (real.doing, status(home)) == (SERVING, "changed_by_hand")
    # To ask for it again is a new order.
    await order(home, "charge", 3)
    assert real.doing == ("charge", 3)


async def test_a_forced_mode_that_was_found_is_not_put_back(unplanned):
    forced = replace(SUNGROW.entities[0], first="Forced mode")
    real = await connect(
        unplanned, "battery", replace(SUNGROW, entities=(forced, *SUNGROW.entities[1:]))
    )
    await order(unplanned, "charge", 2)
    await unload(unplanned)
    assert real.doing == SERVING


async def test_the_budget_keeps_room_for_handing_back(unplanned, monkeypatch):
    home = unplanned
    monkeypatch.setitem(MAKES, "goodwe", replace(MAKES["goodwe"], pace=Pace(per_day=9)))
    real = await connect(home, "battery", GOODWE)
    for mode in ("hold", "serve_house", "hold", "charge"):
        await order(home, mode)
    assert (real.doing, repairs(home).keys()) == (SERVING, {"control_budget"})
    await home.restart()
    assert [key for key, _ in real.written].count("ems_mode") == 4


async def test_nothing_is_changed_that_could_not_be_stored_first(unplanned, monkeypatch):
    real = await connect(unplanned, "battery", GOODWE)

    async def full_disk(self, data):
        raise WriteError("No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Store, "_async_write_data", full_disk)
        await order(unplanned, "hold")
    assert ("ems_mode", "battery_standby") not in real.written
    assert "control_unsaved" in repairs(unplanned)


async def test_the_first_start_after_a_crash_hands_it_back(unplanned, hass_storage):
    home = unplanned
    real = await connect(home, "battery", HUAWEI)
    await order(home, "hold", minutes=10)
    on_disk, real.fate = copy.deepcopy(hass_storage), lambda key, value: "unsent"
    await unload(home)
    hass_storage.update(on_disk)
    real.fate = lambda key, value: 0
    registry, key = er.async_get(home.hass), "storage_maximum_discharging_power"
    registry.async_update_entity(real.entity_id(key), new_entity_id="number.renamed")
    assert real.doing == HOLDING
    await home.restart(back_at=today("10:00"))
    assert (real.doing, real.values[key]) == (SERVING, 4800)


async def test_it_is_handed_back_before_other_integrations_stop(unplanned):
    hass, seen = unplanned.hass, []
    real = await connect(unplanned, "battery", HUAWEI)
    await order(unplanned, "charge", 2)
    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STOP, lambda _: seen.append(real.doing))
    await hass.async_stop()
    assert seen == [SERVING]


@pytest.mark.parametrize("how", ["removed", "disconnected"])
async def test_one_that_was_offline_as_it_was_let_go_is_handed_back_later(unplanned, how):
    home = unplanned
    real = await connect(home, "battery", GOODWE)
    await order(home, "hold")
    real.set_online(False)
    if how == "removed":
        home.hass.config_entries.async_remove_subentry(
            home.entry, home.subentry("Battery").subentry_id
        )
    else:
        await fill_in(home, "battery", None, change="Battery")
        assert home.state("select.battery_control") == "advice"
    await home.settle()
    await wait(home, 20, step=10)
    assert "not_handed_back" in repairs(home)
    real.set_online(True)
    await wait(home, 3)
    assert (real.doing, repairs(home)) == (SERVING, {})
    assert not home.coordinator.control.diagnostics()["memory"]["changes"]


@pytest.mark.parametrize("how", ["removed", "removed_offline", "disabled_offline"])
async def test_one_is_handed_back_even_after_wattwhen_has_gone(unplanned, hass_storage, how):
    home, entries = unplanned, unplanned.hass.config_entries
    real = await connect(home, "battery", GOODWE)
    await order(home, "hold")
    real.set_online(how == "removed")
    if how == "disabled_offline":
        await entries.async_set_disabled_by(home.entry.entry_id, ConfigEntryDisabler.USER)
    else:
        await entries.async_remove(home.entry.entry_id)
    if not real.online:
        await wait(home, 20, step=10)
        issue = repairs(home)["not_handed_back"]
        assert issue.translation_placeholders["detail"] == "`select.real_battery_ems_mode = auto`"
        assert issue.is_persistent
        real.set_online(True)
        await wait(home, 4)
    assert (real.doing, repairs(home)) == (SERVING, {})
    is_stored = any(key.startswith("wattwhen") for key in hass_storage)
    assert is_stored == (how == "disabled_offline")


async def test_new_settings_leave_an_order_in_force_unless_the_home_then_fails(
    unplanned, monkeypatch
):
    real = await connect(unplanned, "battery", GOODWE)
    await order(unplanned, "hold")
    await unplanned.add_simple()
    # Two changes in a row make two reloads.
    for title in ("Machine", "Dishwasher"):
        (appliance,) = (s for s in unplanned.entry.subentries.values() if s.title != "Battery")
        unplanned.hass.config_entries.async_update_subentry(unplanned.entry, appliance, title=title)
    await unplanned.settle()
    assert real.written == [("ems_mode", "battery_standby")]
    monkeypatch.setattr("custom_components.wattwhen.Coordinator", None)
    await unplanned.add_simple("Washer")
    assert real.doing == SERVING


async def test_a_store_that_was_lost_starts_nothing(unplanned, hass_storage):
    home = unplanned
    await connect(home, "battery", GOODWE)
    await choose(home, "advice")
    await unload(home)
    hass_storage[f"wattwhen.{home.entry.entry_id}.control"]["data"] = {"choices": 3}
    await home.restart(back_at=today("11:00"))
    assert home.state("select.battery_control") == "advice"
    await choose(home, "automatic")
    await order(home, "hold")
    assert status(home) == "following"


async def test_a_device_that_hangs_delays_no_other(unplanned):
    home, hass = unplanned, unplanned.hass
    inverter, charger = await connect(home, "battery", GOODWE), await connect(home, "car", GO_E)
    inverter.fate = lambda key, value: "hang"

    async def pass_time(seconds):
        # Waiting for every task would wait for the one that hangs.
        home.freezer.move_to(dt_util.utcnow() + seconds * MINUTE / 60)
        async_fire_time_changed_exact(hass)
        for _ in range(10):
            await hass.async_add_executor_job(int)
            await asyncio.sleep(0)

    for name in ("battery", "car"):
        data = {"entity_id": f"sensor.{name}_planned_mode", "mode": "hold"}
        await hass.services.async_call("wattwhen", "override_battery", data, blocking=True)
        for seconds in (2, 2, 22):
            await pass_time(seconds)
    await pass_time(5)
    assert (len(inverter.received), charger.doing) == (1, HOLDING)
    inverter.fate = lambda key, value: 0
    await pass_time(60)
    await wait(home, 2)
    assert inverter.doing == HOLDING
