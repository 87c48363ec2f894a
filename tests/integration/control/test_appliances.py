"""Starting a machine, holding it with its plug, and reminding a person instead."""

from dataclasses import replace

import pytest
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er

from tests.integration.control.connected import (
    choose,
    connect,
    fill_in,
    order,
    repairs,
    status,
    unload,
    wait,
)
from tests.integration.control.makes import APPLIANCES, switch
from tests.integration.control.stand_ins import Make, StandIn
from tests.integration.home import MINUTE, cheap, today

PLUG = Make("plug", (switch("relay", "on"),), lambda values, _: values["relay"])
NOT_STARTED = "It should have started, but did not. Please start it."


async def with_plug(home, *, holds=True, **first):
    """Connect a plug. While it is on, `plug.draw` is what its power sensor shows."""
    plug = await StandIn(home.hass, PLUG, "plug").set_up()

    def draw(watts):
        plug.watts = watts
        home.power(watts if plug.doing == "on" else 0)

    def fate(_, value):
        home.power(plug.watts if value == "on" else 0)
        return 0

    plug.draw, plug.fate = draw, fate
    draw(1)
    picked = {"entity": "switch.plug_relay", "holds_started": holds, "control": "automatic"}
    await fill_in(home, "appliance", "entities", picked, **{"power_sensor": "sensor.plug"} | first)
    return plug


async def start_and_be_held(home, plug):
    await wait(home, 3, step=3)
    plug.draw(2000)
    await wait(home, 4)
    assert (plug.doing, home.run_state(), home.start()) == ("off", "scheduled", today("12:00"))


async def test_a_plug_holds_a_started_machine_and_resumes_it_when_due(planned):
    home = planned
    plug = await with_plug(home)
    await home.request(ready_by="20:00")
    await start_and_be_held(home, plug)
    assert home.attribute("sensor.dishwasher_run_state", "ready_by").endswith("T20:00:00+01:00")
    # Neither a change of the settings nor a restart sets it going.
    await home.options("house", {"base_load_kw": 0.9})
    await home.restart()
    # Nor does a new name, or a while without Wi-Fi.
    er.async_get(home.hass).async_update_entity("switch.plug_relay", new_entity_id="switch.new")
    await home.settle()
    plug.set_online(False)
    await wait(home, 30, step=10)
    assert "control_unavailable" in repairs(home)
    plug.set_online(True)
    await wait(home, 2)
    assert (plug.doing, repairs(home)) == ("off", {})
    await home.jump_to(today("12:00"))
    await wait(home, 8, step=2)
    assert (plug.written, home.run_state()) == ([("relay", "off"), ("relay", "on")], "running")


@pytest.mark.parametrize("how", ["by_hand", "start_now", "paused", "away", "rebooted", "disabled"])
async def test_a_held_machine_can_be_let_go_and_is_then_not_cut_again(planned, how):
    home = planned
    plug = await with_plug(home)
    await start_and_be_held(home, plug)
    await wait(home, 4, step=4)
    if how == "by_hand":
        plug.set(relay="on")
        plug.draw(2000)
    elif how == "start_now":
        await home.call("start_now", "sensor.dishwasher_run_state")
    elif how == "paused":
        for action in ("turn_on", "turn_off"):
            await home.call(f"switch.{action}", "switch.wattwhen_pause_control")
    elif how == "away":
        await home.call("switch.turn_on", "switch.wattwhen_away")
    elif how == "rebooted":
        plug.set_online(False)
        await home.settle()
        plug.set(relay="on")
        plug.set_online(True)
        plug.draw(2000)
    else:
        await home.hass.config_entries.async_set_disabled_by(
            home.entry.entry_id, ConfigEntryDisabler.USER
        )
        assert plug.doing == "on"
        return
    await wait(home, 6)
    assert (plug.doing, home.run_state()) == ("on", "running")


@pytest.mark.parametrize("unseen", ["restart", "plug_offline", "advice"])
async def test_a_run_that_is_under_way_is_never_cut(planned, unseen):
    home = planned
    plug = await with_plug(home)
    await wait(home, 3, step=3)
    if unseen == "restart":
        await unload(home)
        plug.draw(2000)
        await home.restart(back_at=today("09:40"))
    elif unseen == "plug_offline":
        home.hass.states.async_set("sensor.plug", "unavailable")
        await wait(home, 40, step=20)
        plug.draw(2000)
    else:
        await choose(home, "advice", "dishwasher")
        plug.draw(2000)
        await wait(home, 8, step=4)
        await choose(home, "automatic", "dishwasher")
    await wait(home, 6)
    assert (plug.received, home.run_state()) == ([], "running")


@pytest.mark.parametrize(("back_at", "state"), [("12:20", "running"), ("12:50", "idle")])
async def test_a_plug_that_is_offline_is_tried_while_due_and_no_start_is_assumed(
    planned, back_at, state
):
    home = planned
    plug = await StandIn(home.hass, PLUG, "plug").set_up()
    plug.set(relay="off")
    await fill_in(
        home, "appliance", "entities", {"entity": "switch.plug_relay", "control": "automatic"}
    )
    await home.request()
    plug.set_online(False)
    started = home.events("run_started")
    await home.jump_to(today("12:00"))
    await home.run_until(today(back_at), 10 * MINUTE)
    assert (started, set(repairs(home))) == ([], {"control_unavailable"})
    plug.set_online(True)
    await home.settle()
    assert (home.run_state() == "running", plug.doing == "on") == (state == "running",) * 2
    assert not repairs(home)


async def test_a_reminders_buttons_work_after_a_restart_and_stale_ones_do_nothing(planned, phone):
    home, name = planned, "{{ 1 + 1 }}"
    await fill_in(home, "appliance", "phones", {"control": "remind", "phones": [phone.device.id]})
    home.hass.config_entries.async_update_subentry(
        home.entry, home.subentry("Dishwasher"), title=name
    )
    await home.settle()
    await home.request(ready_by="20:00")
    await home.jump_to(today("12:00"))
    await home.restart()
    (first,) = phone.pushed
    assert (first["title"], first["message"]) == (name, "Now is a good time to start it.")
    await phone.tap(first, "Later")
    later = home.start()
    assert today("13:00") <= later <= today("19:00")
    await phone.tap(first, "Later")
    await home.jump_to(later)
    await phone.tap(first, "Started")
    assert home.run_state() == "due"
    await phone.tap(phone.pushed[-1], "Started")
    assert home.run_state() == "running"
    assert phone.messages == ["Now is a good time to start it.", "clear_notification"] * 2


@pytest.mark.parametrize("kind", ["no_sensor", "sensor", "always_ready"])
async def test_an_unanswered_reminder_stays_and_is_no_run(planned, phone, kind):
    home, started = planned, planned.events("run_started")
    home.power(1)
    first = {
        "sensor": {"power_sensor": "sensor.plug"},
        "always_ready": {"schedule": {"always_ready": True}},
    }
    await fill_in(home, "appliance", "phones", {"control": "remind"}, **first.get(kind, {}))
    if kind != "always_ready":
        await home.request()
    for clock in ("12:00", "12:40", "13:10"):
        await home.jump_to(today(clock))
    (reminder,) = phone.pushed
    assert not started
    await phone.tap(reminder, "Later")
    assert (home.run_state(), home.state("switch.dishwasher_load_is_ready")) == ("scheduled", "on")
    assert phone.messages[1:] == ["clear_notification"]


async def test_every_phone_hears_of_a_batterys_new_orders(planned, phone):
    await planned.add_battery()
    await order(planned, "serve_house")
    await choose(planned, "remind")
    await order(planned, "charge", 2, minutes=30)
    await order(planned, "charge", 3, minutes=30)
    await choose(planned, "advice")
    assert phone.messages == ["Charge 2 kW until 09:30", "clear_notification"]


async def test_a_machine_that_does_not_start_is_tried_again_and_left_to_a_person(planned, phone):
    home = planned
    home.power(1)
    real = await StandIn(home.hass, APPLIANCES["home_connect"], "machine").set_up()
    answers = {"control": "automatic", "phones": [phone.device.id]}
    await fill_in(
        home, "appliance", f"home_connect {real.device_id}", answers, power_sensor="sensor.plug"
    )
    await home.request()
    await home.jump_to(today("12:00"))
    await wait(home, 25, step=4)
    assert (len(real.received), status(home, "dishwasher")) == (3, "failed")
    await home.jump_to(today("14:00"))
    assert phone.messages == [NOT_STARTED]
    home.power(2000)
    await wait(home, 5)
    assert (phone.messages[1:], repairs(home)) == (["clear_notification"], {})


async def test_a_start_is_not_sent_again_by_a_restart(planned):
    planned.power(1)
    real = await connect(planned, "appliance", APPLIANCES["miele"], power_sensor="sensor.plug")
    await planned.call("start_now", "sensor.dishwasher_run_state")
    await planned.restart()
    assert (planned.run_state(), len(real.received)) == ("due", 1)


@pytest.mark.parametrize("unseen", ["unavailable", "1e12", "stopped"])
async def test_a_start_that_could_not_be_seen_is_not_sent_again(planned, phone, unseen):
    home, started = planned, planned.events("run_started")
    home.power(1 if unseen == "stopped" else unseen)
    real = await connect(home, "appliance", APPLIANCES["miele"], power_sensor="sensor.plug")
    await home.request(ready_by="14:00")
    await home.jump_to(today("12:00"))
    if unseen == "stopped":
        await home.restart(back_at=today("13:30"))
    await home.run_until(today("15:00"), 30 * MINUTE)
    assert (len(real.received), len(started), phone.messages) == (1, 1, [])
    assert home.attribute("sensor.dishwasher_run_state", "finished")


async def test_disarming_takes_the_load_back_but_going_offline_does_not(planned):
    make = APPLIANCES["miele"]
    armed = replace(make.entities[0], first="on")
    real = await connect(planned, "appliance", replace(make, entities=(armed, make.entities[1])))
    await choose(planned, "advice", "dishwasher")
    seen = []
    for change in (False, True, "off", "on", False, True, "off", False, "on", True):
        real.set_online(change) if isinstance(change, bool) else real.set(mobile_start=change)
        await planned.settle()
        seen.append(planned.state("switch.dishwasher_load_is_ready"))
    assert seen == ["off", "off", "off", "on", "on", "on", "off", "off", "off", "on"]


async def test_a_load_that_is_disarmed_for_a_moment_keeps_its_deadline(planned):
    real = await connect(planned, "appliance", APPLIANCES["home_connect"])
    real.set(remote_start="on")
    await planned.request(ready_by="11:30")
    for state in ("off", "on"):
        real.set(remote_start=state)
        await wait(planned, 1)
    assert planned.start() <= today("10:30")


async def test_no_start_is_assumed_while_control_is_paused(planned):
    home = planned
    real = await connect(home, "appliance", APPLIANCES["home_connect"])
    await home.request(ready_by="20:00")
    await home.call("switch.turn_on", "switch.wattwhen_pause_control")
    await home.jump_to(today("12:00"))
    await wait(home, 45, step=15)
    assert (home.run_state(), real.received) == ("due", [])
    await home.call("switch.turn_off", "switch.wattwhen_pause_control")
    assert (home.run_state(), len(real.received)) == ("running", 1)


@pytest.mark.parametrize("prices", [cheap((12, 13)), lambda _: 1.0])
async def test_a_machine_is_not_cut_when_waiting_saves_nothing(planned, prices):
    planned.prices(prices)
    plug = await with_plug(planned)
    await planned.jump_to(today("12:05"))
    plug.draw(2000)
    await wait(planned, 6)
    assert (plug.received, planned.run_state()) == ([], "running")


async def test_the_last_pumping_after_a_long_rest_is_not_cut(planned):
    home = planned
    plug = await with_plug(home)
    await home.call("start_now", "sensor.dishwasher_run_state")
    plug.draw(2000)
    await wait(home, 5)
    await wait(home, 45, step=15)
    plug.draw(2)
    await wait(home, 35, step=5)
    assert home.run_state() != "running"
    plug.draw(45)
    await wait(home, 6)
    assert plug.doing == "on"


async def test_every_phone_hears_of_a_held_machine_that_does_not_go_on(planned, phone):
    plug = await with_plug(planned)
    await start_and_be_held(planned, plug)
    plug.draw(1)
    await planned.jump_to(today("12:00"))
    await wait(planned, 12, step=4)
    assert phone.messages == [NOT_STARTED]
