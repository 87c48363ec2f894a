"""Each limit that a reason names is changed for real, and the bill falls by what was stated."""

import asyncio
import threading

import pytest

from custom_components.wattwhen.core.errors import StoppedError
from custom_components.wattwhen.core.tradeoffs import comparable_bill
from tests.integration.devices.battery.inverter import set_up_house
from tests.integration.devices.switched.bathroom import RELAY, Bathroom, add_relay, fill_in
from tests.integration.home import HOUR, ON_REQUEST, cheap, today
from tests.integration.sources.meters import GRID, set_dashboard

ALL_DAY = ON_REQUEST | {"allowed_from": "00:00", "allowed_until": "00:00"}
DAYTIME = ON_REQUEST | {"allowed_from": "07:00", "allowed_until": "23:00"}
STRONG = {"phases": [{"minutes": 60, "energy_kwh": 3}]}
STATE, CAR = "sensor.dishwasher_run_state", "sensor.car_planned_mode"
BATTERY, TANK = "sensor.battery_planned_mode", "sensor.tank_planned_state"
NIGHT = cheap((2, 3))
LIMITS = {}


def limit(key, name="Dishwasher"):
    """Registers a function that furnishes a home in which this limit costs this device money.

    That function returns how the household lifts the limit, or None if the card offers to.
    """
    return lambda furnish: LIMITS.update({furnish.__name__: (key, name, furnish)})


async def loaded(home, prices=NIGHT, asked=None, **answers):
    await set_up_house(home, prices, load_kw=0.5)
    await home.add_simple(**{"schedule": ALL_DAY, "programme": STRONG} | answers)
    await home.request(**asked or {})


def changed(home, kind, name, **answers):
    return lambda: home.form(kind, {"name": name, **home.subentry(name).data} | answers, name)


async def with_car(home, prices, **answers):
    await set_up_house(home, prices, load_kw=0.5)
    home.level(50)
    await home.add_car(level_sensor="sensor.level", **answers)


@limit("hours")
async def allowed_hours(home):
    await loaded(home, schedule=DAYTIME)


@limit("deadline")
async def a_deadline_that_was_asked_for(home):
    await loaded(home, asked={"ready_by": "20:00"})


@limit("deadline")
async def a_deadline_in_the_settings(home):
    await loaded(home, schedule=ALL_DAY | {"ready_by": "20:00"})
    return changed(home, "appliance", "Dishwasher", schedule=ALL_DAY)


@limit("later")
async def a_later_start(home):
    await loaded(home, lambda at: 0.1 if at < today("12:00") else 2, {"earliest_start": "13:00"})


@limit("habit")
async def a_habit(home):
    def prices(at):
        return min(NIGHT(at), cheap((12, 18), price=0.5)(at))

    await loaded(home, prices, habits={"spread_minutes": 90})
    return changed(home, "appliance", "Dishwasher", habits={"spread_minutes": 0})


@limit("fuse", "Car")
async def the_fuse(home):
    await with_car(home, cheap((2, 4)))
    await home.options("connection", {"import_limit_kw": 6})
    return lambda: home.options("connection", {})


@limit("appliance_limit", "Washer")
async def the_limit_for_all_appliances(home):
    await loaded(home, lambda at: min(NIGHT(at), cheap((15, 16), price=1)(at)))
    await home.options("planning", {"appliance_limit_kw": 3.5})
    await home.add_simple("Washer", schedule=ALL_DAY)
    await home.request("washer")
    return lambda: home.options("planning", {})


async def under_a_peak(home, **charge):
    await with_car(home, cheap((2, 4), otherwise=0.5))
    await set_dashboard(home.hass, GRID)
    await home.options("peak", charge)
    return lambda: home.options("peak", {})


@limit("capacity_step", "Car")
async def a_capacity_step(home):
    steps = [{"from_kw": 0, "fee": 100}, {"from_kw": 6, "fee": 400}]
    return await under_a_peak(home, peak_steps=steps)


@limit("peak", "Car")
async def a_peak_charge(home):
    return await under_a_peak(home, peak_price=80, free_peak_kw=6)


@limit("climate")
async def the_climate_slider(home):
    grams = cheap((14, 15), price=10, otherwise=900)
    hours = (today("00:00") + n * HOUR for n in range(72))
    forecast = [{"start": each.isoformat(), "value": grams(each)} for each in hours]
    attributes = {"unit_of_measurement": "gCO2eq/kWh", "forecast": forecast}
    home.hass.states.async_set("sensor.co2", 900, attributes)
    await home.set_up_on_sensor(NIGHT, co2_sensor="sensor.co2")
    slider = "number.wattwhen_cost_or_climate"
    await home.add_simple(schedule=ALL_DAY)
    await home.call("number.set_value", slider, value=100)
    await home.request()
    return lambda: home.call("number.set_value", slider, value=0)


@limit("departure", "Car")
async def a_departure(home):
    await with_car(home, cheap((7, 9)))


@limit("overdue", "Car")
async def a_missed_target(home):
    await with_car(home, cheap((1, 5)), departure="09:15:00")
    home.hass.states.async_set("binary_sensor.cable", "on")
    await changed(home, "car", "Car", plugged_sensor="binary_sensor.cable")()
    await home.run_until(today("09:30"))
    return lambda: home.call("clear_battery_override", CAR, clear_target=True)


@limit("minimum", "Car")
async def a_lowest_level(home):
    home.hass.states.async_set("binary_sensor.cable", "on")
    await with_car(home, cheap((1, 5)), minimum_percent=60, plugged_sensor="binary_sensor.cable")
    return changed(home, "car", "Car", minimum_percent=0)


@limit("override", "Car")
async def an_override(home):
    await with_car(home, cheap((1, 5)))
    await home.call("override_battery", CAR, mode="charge")


@limit("target", "Battery")
async def a_batterys_target(home):
    await set_up_house(home, cheap((1, 5)), load_kw=0.5)
    await home.add_battery(50)
    await home.call("set_battery_target", BATTERY, percent=100, at="18:00")


@limit("grid_charging", "Battery")
async def no_charging_from_the_grid(home):
    await set_up_house(home, cheap((1, 5)), load_kw=0.5)
    await home.add_battery(20, may_charge_from_grid=False)
    advanced = home.subentry("Battery").data["advanced"] | {"may_charge_from_grid": True}
    return changed(home, "battery", "Battery", advanced=advanced)


@limit("override", "Tank")
async def heat_now(home):
    bathroom = await Bathroom(home).set_up()
    await bathroom.live_until(today("10:00"))
    await home.call("run_now", TANK, duration="12:00:00")


async def with_pump(home, prices, **schedule):
    await set_up_house(home, prices, load_kw=0.5)
    await add_relay(home.hass, on=False)
    answers = {"name": "Pump", "switch": RELAY, "hours_per_day": 3, "schedule": schedule}
    await fill_in(home, "daily_hours", answers, "advice")
    lifted = answers | {"schedule": {"shortest_run_minutes": 0, "shortest_pause_minutes": 30}}
    return lambda: fill_in(home, "daily_hours", lifted, "advice", "Pump")


@limit("allowed_hours", "Pump")
async def a_pumps_allowed_hours(home):
    return await with_pump(home, cheap((1, 5)), allowed_from="08:00", allowed_until="20:00")


@limit("longest_pause", "Pump")
async def a_longest_pause(home):
    return await with_pump(home, cheap((1, 5)), longest_pause_hours=10)


@limit("shortest_run", "Pump")
async def a_shortest_run(home):
    return await with_pump(home, cheap((1, 3), (12, 13)), shortest_run_minutes=180)


def bill(home):
    """A battery's or a tank's plan also differs in what it has left at the end."""
    planned = home.coordinator.data
    stores = any(each.name in ("Battery", "Tank") for each in planned.problem.devices)
    return comparable_bill(planned.problem, planned.plan) if stores else planned.plan.cost


@pytest.mark.parametrize("case", LIMITS)
async def test_lifting_a_limit_saves_what_its_reason_states(bare, open_card, case):
    key, name, furnish = LIMITS[case]
    lift = await furnish(bare)
    before, plan = bill(bare), await bare.ask("get_plan")

    reason = await (await open_card()).ask("why", name)

    assert reason["key"] == key
    assert reason["saving"] > 0.3
    assert await bare.ask("get_plan") == plan
    assert bool(reason["offer"]) != bool(lift)
    if offer := reason["offer"]:
        target = {"Dishwasher": STATE, "Car": CAR, "Battery": BATTERY, "Tank": TANK}[name]
        await bare.call(offer["action"], target, **offer["data"])
    else:
        await lift()
    assert before - bill(bare) == pytest.approx(reason["saving"], abs=0.02)


async def test_with_no_limit_in_the_way_it_is_the_price_or_the_sun(bare, open_card):
    await set_up_house(bare, NIGHT, load_kw=0.2, forecast=lambda _: 0, sell=0)
    await bare.add_simple(schedule=ALL_DAY)
    card = await open_card()
    assert (await card.ask("why", "Dishwasher"))["key"] == "nothing"
    await bare.request()
    assert (await card.ask("why", "Dishwasher"))["key"] == "price"
    assert (await card.ask("why", "Dishwasher", only_offers=True))["key"] is None
    await bare.call("start_now", STATE)
    assert (await card.ask("why", "Dishwasher"))["key"] == "settled"


async def test_the_sun_is_named_when_it_moved_the_run(bare, open_card):
    sun = cheap((11, 14), price=4, otherwise=0)
    await set_up_house(bare, cheap((2, 3), price=1), load_kw=0.2, forecast=sun, sell=0.1)
    await bare.add_simple(schedule=ALL_DAY)
    await bare.request()
    assert (await (await open_card()).ask("why", "Dishwasher"))["key"] == "sun"


@pytest.mark.parametrize(
    ("name", "action", "data", "extra"),
    [
        ("Dishwasher", "start_now", {}, 3 * 1.9),
        ("Dishwasher", "request_run", {"ready_by": "07:00"}, 0),
        ("Car", "set_departure", {"at": "07:00", "percent": 90}, None),
        ("Car", "override_battery", {"mode": "charge"}, None),
    ],
)
async def test_a_tap_costs_what_was_shown_before_it(bare, open_card, name, action, data, extra):
    await loaded(bare, cheap((1, 5)))
    bare.level(50)
    await bare.add_car(level_sensor="sensor.level")
    before, due = bill(bare), bare.events("run_due")

    shown = await (await open_card()).ask("preview", name, action=action, data=data)

    await bare.settle()
    assert (bill(bare), due) == (before, [])
    await bare.call(action, CAR if name == "Car" else STATE, **data)
    assert bill(bare) - before == pytest.approx(shown["extra_cost"], abs=0.02)
    if extra is None:
        assert shown["extra_cost"] > 0.5
    else:
        assert shown["extra_cost"] == pytest.approx(extra, abs=0.02)


async def test_a_question_gives_way_to_a_plan_and_is_answered_after_it(home):
    solver, begun, order = home.coordinator.solver, threading.Event(), []

    def question(*, time_limit, stop):
        if not begun.is_set():
            begun.set()
            assert stop.wait(10)
            raise StoppedError("Stopped.")
        order.append("question")

    asked = asyncio.create_task(solver.async_run_aside(question))
    await home.hass.async_add_executor_job(begun.wait, 10)
    await solver.async_run(lambda **_: order.append("plan"))
    await asked
    assert order == ["plan", "question"]
