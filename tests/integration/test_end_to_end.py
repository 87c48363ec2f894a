import json
import subprocess
import sys
from datetime import datetime, timedelta

import pytest
from homeassistant.helpers.json import json_bytes

from custom_components.wattwhen.diagnostics import async_get_config_entry_diagnostics
from tests.integration.devices.appliance.household import DAYTIME
from tests.integration.home import HOUR, MINUTE, local, today
from tests.nordpool import async_set_up_nordpool

SPREAD = "sensor.dishwasher_start_spread"


def minutes_fired(calls):
    return [datetime.fromisoformat(c.data["at"]).replace(second=0, microsecond=0) for c in calls]


async def test_a_week_from_prices_to_automations_to_learned_lateness(home, caplog):
    # More than the battery can cover, so that the dishwasher's hour still matters.
    await home.options("house", {"base_load_kw": 6})
    await home.add_appliance(schedule=DAYTIME)
    await home.add_battery()
    on_event, on_time = await home.automate(
        on_event={"triggers": {"trigger": "event", "event_type": "wattwhen_run_due"}},
        on_time={"triggers": {"trigger": "time", "at": "sensor.dishwasher_recommended_start"}},
    )
    assert home.state("sensor.wattwhen_plan_status") == "ok"
    assert home.number(SPREAD) == 120

    starts = []
    for _ in range(7):
        await home.request()
        starts.append(home.start())
        assert today("11:00") <= starts[-1] <= today("14:00")
        await home.jump_to(starts[-1] - 10 * MINUTE)
        starts[-1] = home.start()
        assert home.run_state() == "scheduled"
        await home.jump_to(starts[-1])
        assert home.run_state() == "due"
        assert home.state("binary_sensor.dishwasher_start_now") == "on"
        await home.jump_to(starts[-1] + HOUR)
        await home.press_started()
        assert home.run_state() == "running"
        assert home.state("switch.dishwasher_load_is_ready") == "off"
        await home.jump_to(today("09:00", days=1))

    assert minutes_fired(on_event) == minutes_fired(on_time) == starts
    assert 60 <= home.number(SPREAD) < 70
    assert home.attribute(SPREAD, "runs") == 7
    # An hour late every time, so the advice has moved earlier.
    advised = home.start()
    assert advised - timedelta(days=7) <= starts[0] - 30 * MINUTE

    before = home.hass.states.get(SPREAD)
    await home.restart()
    after = home.hass.states.get(SPREAD)
    assert (after.state, after.attributes) == (before.state, before.attributes)
    assert home.start() == advised
    assert not [r for r in caplog.records if "wattwhen" in r.name and r.levelname != "DEBUG"]


async def test_a_diagnostics_download_replays_on_the_command_line(home, tmp_path):
    await home.add_appliance()
    await home.add_battery()
    report = await async_get_config_entry_diagnostics(home.hass, home.entry)
    (tmp_path / "report.json").write_bytes(json_bytes({"home_assistant": {}, "data": report}))
    command = [sys.executable, "-m", "wattwhen.cli", "plan", tmp_path / "report.json", "--json"]
    plan = json.loads(await home.hass.async_add_executor_job(subprocess.check_output, command))
    assert datetime.fromisoformat(plan["appliances"][0]["start"]) == home.start()
    assert plan["cost"] == pytest.approx(home.number("sensor.wattwhen_expected_cost"), abs=1e-4)


async def test_a_plan_from_nord_pools_real_replies(bare, aioclient_mock, shared):
    reply = json.loads((shared / "data/grid/nordpool-api-20251017-NOK-15min.json").read_text())
    day, area = reply["deliveryDateCET"], reply["areaAverages"][0]["areaCode"]
    bare.freezer.move_to(local(f"{day} 06:00"))
    market = await async_set_up_nordpool(
        bare.hass, aioclient_mock, replies={day: reply}, currency="NOK", area=area
    )
    await bare.set_up(price_sensor=market.sensor)
    quarter = {"phases": [{"minutes": 15, "energy_kwh": 1}]}
    await bare.add_appliance(programme=quarter, schedule=DAYTIME, habits={"spread_minutes": 0})
    per_kwh = {
        datetime.fromisoformat(row["deliveryStart"]): row["entryPerArea"][area] / 1000
        for row in reply["multiAreaEntries"]
    }
    cheapest = min(price for at, price in per_kwh.items() if today("07:00") <= at < today("23:00"))
    assert bare.state("sensor.wattwhen_plan_status") == "ok"
    assert bare.number("sensor.dishwasher_expected_cost") == pytest.approx(per_kwh[bare.start()])
    assert per_kwh[bare.start()] == pytest.approx(cheapest, abs=0.03)
