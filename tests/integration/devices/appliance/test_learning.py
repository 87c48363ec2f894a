"""What a plug and a machine's own state teach, and what that saves."""

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.devices.appliance.machines import ECO, QUICK, kwh, run_cycle
from tests.integration.home import MINUTE, ON_REQUEST, cheap, today

SAVED = "sensor.wattwhen_money_saved"
PROGRAMME = "select.dishwasher_programme"
pytestmark = pytest.mark.prices.with_args(cheap((12, 16)))


@pytest.fixture
async def plugged(home):
    home.power(0)
    await home.add_appliance(power_sensor="sensor.plug", schedule=ON_REQUEST)
    return home


def planned_kwh(home):
    return sum(home.coordinator.data.plan.appliances[0].energy_kwh)


async def test_a_plug_sees_the_start_and_the_real_energy_is_costed(plugged):
    home, started, finished = plugged, plugged.events("run_started"), plugged.events("run_finished")
    await home.request(ready_by="20:00")
    late = home.start() + 20 * MINUTE
    await home.jump_to(late)
    await run_cycle(home, ECO)
    assert abs(dt_util.parse_datetime(started[0].data["start"]) - late) < MINUTE
    assert (len(started), len(finished), home.run_state()) == (1, 1, "idle")
    assert (await home.ask("get_plan"))["appliances"][0]["habit"]["recent_offsets"] == [20]
    # Against starting at 09:00, when it was asked for.
    assert home.number(SAVED) == pytest.approx(kwh(ECO) * (2.0 - 0.1), rel=0.02)
    assert home.attribute(SAVED, "state_class") == "total"


async def test_savings_go_down_for_a_run_that_cost_more(plugged):
    await plugged.jump_to(today("12:00"))
    await plugged.request()
    await plugged.jump_to(today("18:00"))
    await run_cycle(plugged, ECO)
    assert plugged.number(SAVED) == pytest.approx(-kwh(ECO) * 1.9, rel=0.02)


async def test_a_recurring_run_is_costed_against_the_former_hour(home):
    await home.add_appliance(habits={"usual_start": "19:00", "spread_minutes": 0})
    for day in (1, 2):
        await home.jump_to(home.start())
        await home.press_started()
        await home.jump_to(today("09:00", days=1))
        assert home.number(SAVED) == pytest.approx(day * 1.9, abs=1e-3)


async def test_learned_programmes_replace_the_preset_and_can_be_chosen(plugged):
    home = plugged
    for cycle in (ECO, QUICK, ECO):
        await run_cycle(home, cycle)
    await home.restart()
    usual, _, quick = home.attribute(PROGRAMME, "options")
    await home.request()
    assert planned_kwh(home) == pytest.approx(kwh(ECO), rel=0.03)
    await home.request(programme="2")
    assert home.state(PROGRAMME) == quick
    assert planned_kwh(home) == pytest.approx(kwh(QUICK), rel=0.03)
    await home.call("select.select_option", PROGRAMME, option=usual)
    assert planned_kwh(home) == pytest.approx(kwh(ECO), rel=0.03)
    await home.call("select.select_option", PROGRAMME, option=quick)
    assert planned_kwh(home) == pytest.approx(kwh(QUICK), rel=0.03)
    await home.call("reset_learning", "sensor.dishwasher_run_state", programmes=True)
    assert (home.attribute(PROGRAMME, "options"), planned_kwh(home)) == ([usual], pytest.approx(1))


async def test_the_households_own_programme_is_never_replaced(home):
    home.power(0)
    own = {"phases": [{"minutes": 60, "energy_kwh": 2}]}
    await home.add_appliance(power_sensor="sensor.plug", schedule=ON_REQUEST, programme=own)
    for _ in range(2):
        await run_cycle(home, ECO)
    await home.request()
    assert planned_kwh(home) == pytest.approx(2)


async def test_a_restart_mid_cycle_leaves_one_run(plugged):
    started, finished = plugged.events("run_started"), plugged.events("run_finished")
    await run_cycle(plugged, ECO[:2], to_the_end=False)
    await plugged.restart()
    assert plugged.run_state() == "running"
    await run_cycle(plugged, ECO[2:])
    assert (len(started), len(finished)) == (1, 1)


async def test_a_plug_in_kilowatts_is_converted(plugged):
    plugged.hass.states.async_set("sensor.plug", 2.0, {"unit_of_measurement": "kW"})
    await plugged.run_until(today("09:10"), MINUTE)
    assert plugged.run_state() == "running"


async def test_a_start_that_comes_to_nothing_is_taken_back(plugged):
    await plugged.request()
    advised = plugged.start()
    await run_cycle(plugged, [(5, 150)])
    assert (plugged.run_state(), plugged.start()) == ("scheduled", advised)
    assert plugged.attribute("sensor.dishwasher_start_spread", "runs") == 0


@pytest.mark.parametrize(
    ("platform", "key", "words"),
    [
        ("home_connect", "operation_state", ("ready", "delayedstart", "run", "finished")),
        ("miele", "status", ("on", "waiting_to_start", "in_use", "program_ended")),
        ("lg_thinq", "current_state", ("initial", "reserved", "running", "end")),
    ],
)
async def test_a_smart_machine_is_understood_from_any_of_its_sensors(home, platform, key, words):
    hass, (idle, delayed, running, over) = home.hass, words
    entry = MockConfigEntry(domain=platform)
    entry.add_to_hass(hass)
    device = dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={(platform, "1")}
    )
    state, door = (
        er.async_get(hass)
        .async_get_or_create("sensor", platform, each, device_id=device.id, translation_key=each)
        .entity_id
        for each in (key, "door")
    )
    hass.states.async_set(state, idle)
    await home.add_appliance(state_sensor=door, schedule=ON_REQUEST)
    await home.request()
    seen = []
    for word in (delayed, running, delayed, running, "unavailable", over):
        hass.states.async_set(state, word)
        await home.jump_to(dt_util.utcnow() + 10 * MINUTE)
        seen.append(home.run_state())
    assert seen == ["scheduled", "running", "scheduled", "running", "running", "idle"]


async def test_a_machine_that_goes_offline_as_it_ends_is_seen_to_start_again(home):
    started = home.events("run_started")
    home.hass.states.async_set("binary_sensor.machine", "off")
    await home.add_simple(state_sensor="binary_sensor.machine", schedule=ON_REQUEST)
    seen = []
    for clock, word in (
        ("09:00:30", "on"),
        ("09:58", "unavailable"),
        ("10:35", None),
        ("15:00", "on"),
    ):
        await home.jump_to(today(clock))
        if word:
            home.hass.states.async_set("binary_sensor.machine", word)
        await home.settle()
        seen.append(home.run_state())
    assert (seen, len(started)) == (["running", "running", "idle", "running"], 2)


async def test_a_start_after_the_allowed_hours_is_costed_too(home):
    await home.add_simple(habits={"usual_start": "13:00"})
    await home.run_until(today("23:10"), 120 * MINUTE)
    await home.press_started()
    await home.jump_to(today("01:00", days=1))
    assert home.number(SAVED) == pytest.approx(-1.9, abs=1e-3)


async def test_a_run_is_costed_only_once_its_real_prices_are_known(bare):
    price = cheap((0, 9))
    await bare.set_up_on_sensor(price)
    await bare.add_simple(schedule=ON_REQUEST)
    await bare.jump_to(today("21:00", days=1))
    await bare.request(ready_by="09:00")
    await bare.jump_to(today("07:00", days=1))
    await bare.press_started()
    await bare.jump_to(today("08:30"))
    assert bare.number(SAVED) == 0
    bare.prices(price)
    await bare.settle()
    assert bare.number(SAVED) == pytest.approx(1.9, abs=0.01)


async def test_a_start_told_after_it_was_assumed_is_the_same_run(home):
    started = home.events("run_started")
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(ready_by="20:00")
    advised = home.start()
    await home.run_until(advised + 40 * MINUTE)
    await home.press_started()
    await home.press_started()
    await home.jump_to(advised + 120 * MINUTE)
    assert [event.data["assumed"] for event in started] == [True]
    assert (await home.ask("get_plan"))["appliances"][0]["habit"]["recent_offsets"] == [40]
    assert home.number(SAVED) > 1
