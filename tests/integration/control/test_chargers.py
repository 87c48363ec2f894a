"""Cars come and go, fill up, and start by themselves."""

from dataclasses import replace

from homeassistant.util import dt as dt_util

from tests.integration.control.connected import (
    CABLE,
    connect,
    fill_in,
    order,
    repairs,
    status,
    unload,
    wait,
)
from tests.integration.control.makes import CHARGERS, EASEE, GO_E, HOLDING, TESLA, WALLBOX, ZAPTEC
from tests.integration.control.stand_ins import StandIn
from tests.integration.home import today

CHARGING = "charge_state_charging_state"


async def plug(home, state):
    home.hass.states.async_set(CABLE, state)
    await home.settle()


async def test_a_car_follows_its_plan(planned):
    home = planned
    home.level(64, "sensor.car_level")
    real = await connect(home, "car", GO_E, departure="18:00")
    assert real.written == [("frc", "1")]
    await home.jump_to(today("12:00"))
    assert real.doing == ("charge", 16)
    home.level(81, "sensor.car_level")
    await home.jump_to(today("13:00"))
    assert real.doing == HOLDING


async def test_a_charger_without_a_current_is_planned_at_full_power_only(planned):
    planned.level(72, "sensor.car_level")
    await connect(planned, "car", CHARGERS["ohme"], departure="18:00")
    (car,) = (await planned.ask("get_plan"))["batteries"]
    assert {each["kw"] for each in car["periods"]} == {0, 11}


async def test_one_that_takes_no_orders_is_planned_as_charging_at_once(planned):
    real = await StandIn(planned.hass, GO_E, "real_car").set_up()
    real.fate = lambda key, value: "fail"
    await fill_in(planned, "car", f"go_e {real.device_id}", {"control": "automatic"})
    assert planned.state("sensor.car_planned_mode") == "hold"
    await wait(planned, 5)
    assert (status(planned, "car"), planned.state("sensor.car_planned_mode")) == (
        "failed",
        "charge",
    )


async def test_nothing_is_sent_to_a_car_at_a_public_charger(unplanned):
    home = unplanned
    real = await connect(home, "car", TESLA)
    await order(home, "charge", 6.9, name="car")
    await order(home, "hold", name="car", minutes=600)
    # Its own cable sensor says that it is plugged in, wherever it is.
    real.set(location="not_home", **{CHARGING: "on"})
    real.received.clear()
    await wait(home, 30, step=10)
    await home.restart()
    assert (real.received, status(home, "car"), repairs(home)) == ([], "away", {})
    real.set(location="home")
    await home.settle()
    assert real.doing == HOLDING
    real.set(location="not_home")
    await home.settle()
    real.received.clear()
    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert (real.received, set(repairs(home))) == ([], {"not_handed_back"})


async def test_a_picked_switch_of_a_car_that_is_elsewhere_is_left_alone(unplanned):
    real = await StandIn(unplanned.hass, replace(TESLA, platform="other"), "real_car").set_up()
    real.set(location="work")
    picked = {"entity": real.entity_id(CHARGING), "control": "automatic"}
    await fill_in(unplanned, "car", "entities", picked)
    await order(unplanned, "hold", name="car")
    assert not real.received
    real.set(location="home")
    await unplanned.settle()
    assert real.doing == HOLDING


async def test_a_full_car_is_asked_once(unplanned):
    home = unplanned
    home.level(98, "sensor.car_level")
    real = await connect(home, "car", TESLA)
    real.set(**{CHARGING: "off"})
    real.fate = lambda key, value: "drop" if value == "on" else 0
    await order(home, "charge", name="car")
    await wait(home, 60, step=15)
    assert (real.written.count((CHARGING, "on")), repairs(home)) == (1, {})


async def test_a_charger_that_starts_by_itself_is_stopped_but_a_person_is_not(unplanned):
    home = unplanned
    real = await connect(home, "car", WALLBOX)
    await plug(home, "off")
    real.set(pause_resume="off")
    await plug(home, "on")
    await order(home, "hold", name="car")
    for expected in (HOLDING, ("charge", 32)):
        real.set(pause_resume="on")
        await home.settle()
        await wait(home, 4, step=2)
        assert real.doing == expected


async def test_a_switch_that_is_not_on_offer_is_no_failure_while_it_is_to_hold(unplanned):
    switch = replace(WALLBOX.entities[0], needs=("state", 2))
    real = await connect(
        unplanned, "car", replace(WALLBOX, entities=(switch, *WALLBOX.entities[1:]))
    )
    await order(unplanned, "hold", name="car")
    await wait(unplanned, 20, step=10)
    assert not repairs(unplanned)
    real.set(state=2)
    await unplanned.settle()
    assert real.doing == HOLDING


async def test_a_wall_charger_is_not_left_paused_for_a_car_that_is_away(unplanned):
    real = await connect(unplanned, "car", GO_E)
    await order(unplanned, "hold", name="car")
    await plug(unplanned, "off")
    await wait(unplanned, 10, step=5)
    assert real.written == [("frc", "1")]
    await unload(unplanned)
    assert real.values["frc"] == "0"


async def test_zaptecs_current_changes_once_in_a_quarter_of_an_hour(unplanned):
    home = unplanned
    real = await connect(home, "car", ZAPTEC)
    await order(home, "charge", 6.9, name="car")
    await order(home, "charge", 11, name="car")
    assert real.doing == ("charge", 10)
    await wait(home, 16, step=4)
    assert real.doing == ("charge", 16)
    await order(home, "charge", 4.2, name="car")
    assert real.doing == HOLDING
    await wait(home, 16, step=4)
    assert (real.doing, repairs(home)) == (("charge", 6), {})


async def test_easees_time_out_is_renewed_although_it_ignores_a_repeat(unplanned):
    home, lapses = unplanned, []
    real = await connect(home, "car", EASEE)

    def fate(_, data):
        if data["current"] == real.values["dynamic_charger_limit"]:
            return "drop"
        lapses.append(dt_util.utcnow().timestamp() + 60 * data["time_to_live"])
        return 0

    real.fate = fate
    await order(home, "hold", name="car", minutes=20)
    await order(home, "hold", name="car", minutes=120)
    for _ in range(8):
        await wait(home, 3, step=3)
        assert real.doing == HOLDING
        assert lapses[-1] > dt_util.utcnow().timestamp()
    assert [data["current"] for _, data in real.written] == [0, 1, 0]


async def test_nothing_is_handed_back_to_a_car_whose_place_is_unknown(unplanned):
    home = unplanned
    real = await connect(home, "car", TESLA)
    await order(home, "hold", name="car")
    real.set(location="unavailable")
    await home.settle()
    await home.restart()
    await wait(home, 12, step=6)
    assert (real.written, set(repairs(home))) == ([(CHARGING, "off")], {"control_unavailable"})
    real.set(location="home")
    await home.settle()
    assert (real.doing, status(home, "car"), repairs(home)) == (HOLDING, "following", {})
