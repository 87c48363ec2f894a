from datetime import datetime, timedelta

from custom_components.wattwhen.core.files import problem_from_dict
from custom_components.wattwhen.core.scheduler import solve
from custom_components.wattwhen.diagnostics import async_get_config_entry_diagnostics
from tests.integration.home import HOUR, MINUTE, today

SPREAD = "sensor.dishwasher_start_spread"


def minutes_fired(calls):
    return [datetime.fromisoformat(c.data["at"]).replace(second=0, microsecond=0) for c in calls]


async def test_a_week_from_prices_to_automations_to_learned_lateness(home, caplog):
    # More than the battery can cover, so that the dishwasher's hour still matters.
    await home.options("house", {"base_load_kw": 6})
    await home.add_appliance()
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


async def test_diagnostics_replay_to_the_same_plan(home):
    await home.add_appliance()
    await home.add_battery()
    report = await async_get_config_entry_diagnostics(home.hass, home.entry)
    plan = solve(problem_from_dict(report["problem"]))
    assert plan.appliances[0].start == home.start()
    assert round(plan.cost, 4) == round(home.number("sensor.wattwhen_expected_cost"), 4)
