"""Lost prices, failing solves and unreadable stores."""

import asyncio
import copy
import threading

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from custom_components.wattwhen.core import tradeoffs
from custom_components.wattwhen.core.errors import PlanningError
from custom_components.wattwhen.planning import executor, rounds
from tests.integration.home import HOUR, cheap, today

STATUS = "sensor.wattwhen_plan_status"
MODE = "sensor.battery_planned_mode"
REPLAN = "button.wattwhen_plan_again"


def issues(home):
    return {
        i.translation_key for i in ir.async_get(home.hass).issues.values() if i.domain == "wattwhen"
    }


def broken(*args, **kwargs):
    raise PlanningError("no luck")


async def test_it_waits_quietly_for_prices_and_keeps_a_request(bare, hass_storage, caplog):
    await bare.set_up_on_sensor(cheap((12, 15)))
    await bare.add_appliance(schedule={"weekdays": []})
    await bare.hass.config_entries.async_unload(bare.entry.entry_id)
    for key in [key for key in hass_storage if key.startswith("wattwhen")]:
        del hass_storage[key]
    bare.hass.states.async_set("sensor.prices", "unavailable", {"restored": True})
    await bare.hass.config_entries.async_setup(bare.entry.entry_id)
    await bare.request()
    assert (bare.state(STATUS), bare.state("sensor.wattwhen_price_now")) == ("waiting", "unknown")
    assert (await bare.ask("get_plan"))["slots"] == []
    with pytest.raises(ServiceValidationError, match="no plan yet"):
        await bare.ask("find_best_start", energy_kwh=1, duration="1:00")
    bare.prices(cheap((12, 15)))
    await bare.settle()
    assert (bare.state(STATUS), bare.run_state()) == ("ok", "scheduled")
    assert not issues(bare)
    assert not [r for r in caplog.records if "components.wattwhen" in r.name and r.levelno > 20]


async def test_when_prices_run_out_it_says_so_and_recovers(bare):
    await bare.set_up_on_sensor(cheap((12, 13)))
    await bare.add_battery()
    bare.hass.states.async_set("sensor.prices", "unavailable")
    await bare.run_until(today("06:00", days=3), 3 * HOUR)
    assert (bare.state(STATUS), issues(bare)) == ("stale", {"no_prices"})
    assert bare.state(MODE) == "serve_house"
    bare.prices(cheap((12, 13)))
    bare.level(49)
    await bare.settle()
    assert (bare.state(STATUS), issues(bare)) == ("ok", set())


@pytest.mark.prices.with_args(cheap((9, 23)))
async def test_failing_solves_keep_the_advice_and_let_orders_run_out(home, monkeypatch, caplog):
    await home.add_appliance(schedule={"allowed_from": "18:00"})
    await home.add_car(departure="13:00")
    start = home.start()
    with monkeypatch.context() as patch:
        patch.setattr(rounds, "solve", broken)
        await home.run_until(today("10:45"))
        assert home.attribute("sensor.car_planned_mode", "valid_until")
        await home.run_until(today("11:00"))
        assert (home.state(STATUS), issues(home), home.start()) == (
            "failed",
            {"planning_failed"},
            start,
        )
        assert home.state("binary_sensor.car_charge_now") == "unknown"
    await home.call("button.press", REPLAN)
    assert home.state(STATUS) != "failed"
    assert not issues(home)
    assert caplog.text.count("Planning failed") == 1


async def test_a_question_that_fails_says_why(bare, monkeypatch):
    bare.hass.states.async_set("sensor.co2", 90, {"unit_of_measurement": "gCO2eq/kWh"})
    await bare.set_up_on_sensor(cheap((12, 13)), co2_sensor="sensor.co2")
    monkeypatch.setattr(tradeoffs, "solve", broken)
    with pytest.raises(HomeAssistantError, match="Planning failed: no luck"):
        await bare.ask("compare_tradeoffs")


async def test_with_no_time_to_solve_there_is_still_a_plan(home, monkeypatch):
    monkeypatch.setattr(executor, "TIME_LIMIT_SECONDS", 0.0)
    await home.add_appliance()
    await home.add_battery()
    assert (home.state(STATUS), home.run_state()) == ("ok", "scheduled")


class Held:
    """Holds the next solve in its thread, until it is released or stopped."""

    def __init__(self, home, monkeypatch):
        self.home, self.solve = home, rounds.solve
        self.began, self.released = asyncio.Event(), threading.Event()
        self.stop = None
        monkeypatch.setattr(rounds, "solve", self)

    def __call__(self, problem, *, stop, **options):
        self.stop = stop
        self.home.hass.loop.call_soon_threadsafe(self.began.set)
        while not (stop.is_set() or self.released.wait(0.01)):
            pass
        return self.solve(problem, stop=stop, **options)

    async def begin(self):
        self.task = asyncio.create_task(self.home.coordinator.async_refresh())
        await self.began.wait()


@pytest.mark.parametrize("how", ["unload", "stop"])
async def test_leaving_interrupts_a_solve(home, monkeypatch, caplog, how):
    held = Held(home, monkeypatch)
    await held.begin()
    if how == "unload":
        await home.hass.config_entries.async_unload(home.entry.entry_id)
    else:
        home.hass.bus.async_fire("homeassistant_stop")
    await held.task
    assert held.stop.is_set()
    assert "Planning failed" not in caplog.text


@pytest.mark.prices.with_args(cheap((12, 15), (19, 22)))
async def test_a_change_during_a_long_solve_is_not_lost(home, monkeypatch):
    await home.add_appliance(schedule={"weekdays": []})
    held = Held(home, monkeypatch)
    await held.begin()
    ready = {"entity_id": "switch.dishwasher_load_is_ready"}
    await home.hass.services.async_call("switch", "turn_on", ready, blocking=True)
    home.freezer.tick(5)
    async_fire_time_changed(home.hass)
    await asyncio.sleep(0)
    held.released.set()
    await held.task
    await home.settle()
    assert home.run_state() == "scheduled"


def newer_major(stored):
    stored["version"] += 1


def newer_minor(stored):
    stored["minor_version"] += 1


def damaged(stored):
    next(iter(stored["data"]["appliances"].values()))["starts"] = [{"actual": 7}]


def damaged_library(stored):
    next(iter(stored["data"]["appliances"].values()))["library"] = {"runs": "many"}


@pytest.mark.parametrize(
    ("spoil", "issue"),
    [
        (newer_major, "newer_store"),
        (newer_minor, "newer_store"),
        (damaged, "corrupt_store"),
        (damaged_library, "corrupt_store"),
    ],
)
async def test_an_unreadable_store_is_kept_until_the_household_gives_it_up(
    home, hass_storage, spoil, issue
):
    hass, key = home.hass, f"wattwhen.{home.entry.entry_id}"
    await home.add_appliance()
    await hass.config_entries.async_unload(home.entry.entry_id)
    spoil(hass_storage[key])
    spoiled = copy.deepcopy(hass_storage[key])
    await hass.config_entries.async_setup(home.entry.entry_id)
    await home.request()
    await home.restart()
    assert (home.run_state(), issues(home), hass_storage[key]) == ("scheduled", {issue}, spoiled)

    assert await async_setup_component(hass, "repairs", {})
    flows = repairs_flow_manager(hass)
    form = await flows.async_init("wattwhen", context={"issue_id": "unreadable_store"})
    await flows.async_configure(form["flow_id"], {})
    await home.settle()
    assert not issues(home)
    assert hass_storage[key] != spoiled


async def test_removing_the_home_removes_what_it_stored(home, hass_storage):
    await home.add_appliance()
    await home.hass.config_entries.async_remove(home.entry.entry_id)
    await home.jump_to(today("12:00"))
    assert not [key for key in hass_storage if key.startswith("wattwhen")]


async def test_a_deadline_is_warned_of_even_with_no_plan(home, monkeypatch):
    at_risk = home.events("deadline_at_risk")
    await home.add_simple(schedule={"weekdays": []})
    monkeypatch.setattr(rounds, "solve", broken)
    await home.request(ready_by="12:00")
    await home.run_until(today("12:00"))
    assert [event.time_fired.replace(second=0, microsecond=0) for event in at_risk] == [
        today("10:45")
    ]
