"""The triggers, the conditions, the calendar and the card's subscription."""

import pytest
from homeassistant.helpers import condition
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from tests.integration.home import cheap, local, today

pytestmark = pytest.mark.prices.with_args(cheap((12, 13)))


def trigger(name, **more):
    return {"triggers": {"trigger": f"wattwhen.{name}", **more}}


async def holds(home, name, entity_id, **options):
    config = {
        "condition": f"wattwhen.{name}",
        "target": {"entity_id": entity_id},
        "options": options,
    }
    config = await condition.async_validate_condition_config(home.hass, cv.CONDITION_SCHEMA(config))
    checker = await condition.async_from_config(home.hass, config)
    result = checker.async_check()
    checker.async_unload()
    return result


async def test_each_trigger_fires_for_its_own_targets(home):
    await home.add_simple()
    await home.add_simple("Washer")
    await home.add_battery(level=10)
    washer = er.async_get(home.hass).async_get("sensor.washer_run_state").device_id
    fired = await home.automate(
        any_due=trigger("run_due"),
        washer_due=trigger("run_due", target={"device_id": washer}),
        started=trigger("run_started", target={"entity_id": "sensor.dishwasher_start_spread"}),
        finished=trigger("run_finished", target={"device_id": washer}),
        at_risk=trigger("deadline_at_risk"),
        charging=trigger("battery_mode_changed", options={"mode": "charge"}),
    )
    await home.request()
    await home.request("washer")
    await home.run_until(today("13:15"))
    await home.request("washer", ready_by="13:30")
    assert [[call.data["by"] for call in calls] for calls in fired] == [
        ["Dishwasher", "Washer", "Washer"], ["Washer", "Washer"],
        ["Dishwasher"], ["Washer"], ["Washer"], ["Battery"],
    ]  # fmt: skip


async def test_the_conditions_follow_a_run(home):
    await home.add_simple()

    async def holding():
        names = ("run_is_due", "run_is_running", "run_is_finished", "deadline_is_at_risk")
        return [n for n in names if await holds(home, n, "sensor.dishwasher_recommended_start")]

    await home.request()
    assert await holding() == []
    await home.jump_to(today("12:00"))
    assert await holding() == ["run_is_due"]
    await home.press_started()
    assert await holding() == ["run_is_running"]
    await home.jump_to(today("13:05"))
    assert await holding() == ["run_is_finished"]
    await home.request(ready_by="13:30")
    assert await holding() == ["run_is_due", "deadline_is_at_risk"]


async def test_the_battery_condition_takes_any_of_several_modes(home):
    await home.add_battery(level=10)
    await home.jump_to(today("12:00"))
    assert await holds(
        home, "battery_mode_is", "sensor.battery_planned_mode", mode=["charge", "hold"]
    )
    assert not await holds(home, "battery_mode_is", "sensor.battery_planned_mode", mode="export")


async def test_the_calendar_lists_runs_and_battery_periods(home):
    assert home.state("calendar.wattwhen") == "off"
    await home.options("house", {"base_load_kw": 1})
    await home.add_simple()
    await home.add_battery(level=10)
    period = {"start_date_time": today("12:10"), "end_date_time": today("12:50")}
    answer = await home.hass.services.async_call(
        "calendar",
        "get_events",
        {"entity_id": "calendar.wattwhen", **period},
        blocking=True,
        return_response=True,
    )
    events = answer["calendar.wattwhen"]["events"]
    assert [(each["summary"], each["start"], each["end"]) for each in events] == [
        (summary, today("12:00").isoformat(), today("13:00").isoformat())
        for summary in ("Dishwasher", "Battery: Charge")
    ]
    await home.jump_to(today("12:00"))
    assert home.state("calendar.wattwhen") == "on"


async def test_the_calendar_survives_a_run_in_the_repeated_autumn_hour(home):
    await home.jump_to(local("2026-10-25 02:45"))
    await home.add_simple(programme={"phases": [{"minutes": 30, "energy_kwh": 1}]})
    await home.press_started()
    assert home.state("calendar.wattwhen") == "on"


@pytest.mark.freeze_time("2026-01-12 08:00:00+00:00")
async def test_the_subscription_lasts_through_reloads_and_removal(home, hass_ws_client):
    client = await hass_ws_client(home.hass)
    await client.send_json_auto_id({"type": "wattwhen/subscribe_plan"})
    assert (await client.receive_json())["success"]
    assert (await client.receive_json())["event"] == await home.ask("get_plan") | {"locked": []}

    await home.add_appliance()
    while not (view := (await client.receive_json())["event"])["cost"] or not view["appliances"]:
        assert view["status"] != "not_set_up"
    assert view["appliances"][0]["state"] == "scheduled"

    await client.send_json_auto_id({"type": "wattwhen/tradeoffs"})
    while (reply := await client.receive_json())["type"] != "result":
        pass
    assert reply["error"]["translation_key"] == "no_co2"

    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert (await client.receive_json())["event"] == {"status": "not_set_up"}
