"""Taps that follow each other on the card, in the orders that people make them."""

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.integration.devices.car.garage import MODE, Garage, plan_of
from tests.integration.home import HOUR, MINUTE, ON_REQUEST, cheap, local, today

STATE, READY = "sensor.dishwasher_run_state", "switch.dishwasher_load_is_ready"
pytestmark = pytest.mark.prices.with_args(cheap((2, 5)))


async def load(home):
    (view,) = (await home.ask("get_plan"))["appliances"]
    return view["start"], view["ready_by"], view["not_before"]


async def test_charge_now_ends_at_the_target_also_when_that_changes(home):
    async def ends():
        plan = await plan_of(home)
        return plan["overridden"] and plan["valid_until"][11:16]

    await Garage(home, 42).add()
    await home.call("charge_now", MODE)
    # Ten points are 6 kWh, which take 36 minutes at 11 kW and 90 %.
    assert await ends() == "11:19"
    await home.call("set_departure", MODE, percent=60, at="07:00")
    assert await ends() == "10:06"
    await home.call("set_departure", MODE, percent=40, at="07:00")
    assert not await ends()

    await home.call("override_battery", MODE, mode="charge", valid_until="12:00")
    await home.call("set_departure", MODE, percent=50, at="07:00")
    assert await ends() == "12:00"


async def test_an_errand_does_not_hide_the_commute(home):
    await Garage(home, 50).add()
    await home.call("set_departure", MODE, percent=50, at="20:00")
    assert (await plan_of(home))["next_usual"] == {"at": "2026-01-13T07:00:00+01:00", "percent": 80}
    await home.call("set_departure", MODE, percent=50, at="06:30")
    assert (await plan_of(home))["next_usual"] is None


@pytest.mark.parametrize(("reading", "saves"), [(41, False), (80, True)])
async def test_an_unmetered_charge_saves_only_what_the_level_bears_out(home, reading, saves):
    await home.jump_to(today("23:00"))
    garage = await Garage(home, 40, sensor="asleep").add()
    await garage.run_until(today("06:00", days=1))
    home.level(reading)
    await home.run_until(today("06:30"))
    assert (home.number("sensor.car_money_saved") > 5) == saves


@pytest.mark.parametrize(
    ("action", "target"),
    [
        ("postpone_run", STATE),
        ("cancel_run", STATE),
        ("start_now", STATE),
        ("clear_ready_by", STATE),
        ("switch.turn_off", READY),
    ],
)
async def test_a_slip_is_undone(home, action, target):
    async def run():
        (view,) = (await home.ask("get_plan"))["appliances"]
        return [view[key] for key in ("state", "ready", "start", "ready_by")]

    await home.add_simple(schedule=ON_REQUEST)
    await home.request(ready_by="17:00")
    before = await run()
    await home.call(action, target)
    assert await run() != before

    await home.call("undo_request", STATE)

    assert await run() == before
    await home.call("undo_request", STATE)
    assert home.run_state() == "idle"
    with pytest.raises(ServiceValidationError, match="no request"):
        await home.call("undo_request", STATE)


async def test_a_request_is_not_undone_once_the_run_has_started_or_much_later(home):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request()
    await home.jump_to(today("09:00") + 16 * MINUTE)
    with pytest.raises(ServiceValidationError, match="no request"):
        await home.call("undo_request", STATE)
    await home.call("start_now", STATE)
    await home.press_started()
    with pytest.raises(ServiceValidationError, match="no request"):
        await home.call("undo_request", STATE)


async def test_a_departure_replaces_the_usual_one_once(home):
    async def targets():
        return (await home.ask("get_battery_plan", entity_id=MODE))[MODE]["targets"]

    await home.add_car()
    usual = await targets()
    await home.call("set_departure", MODE, percent=60, at="08:30")
    assert await targets() == [{"at": "2026-01-13T08:30:00+01:00", "percent": 60}]
    await home.call("clear_battery_override", MODE, clear_target=True)
    assert await targets() == usual


async def test_several_delays_are_undone_one_by_one(home):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request()
    before = await load(home)
    for _ in range(3):
        await home.call("postpone_run", STATE)
    assert (await load(home))[2]
    for _ in range(3):
        await home.call("undo_request", STATE)
    assert await load(home) == before


async def test_a_slip_on_loaded_keeps_the_ready_by_time(home):
    await home.add_simple(schedule=ON_REQUEST)
    await home.request(ready_by="17:00")
    before = await load(home)
    await home.call("switch.turn_off", READY)
    await home.call("switch.turn_on", READY)
    assert await load(home) == before


async def test_more_room_for_the_dryer_frees_a_wash_that_is_about_to_start(home):
    all_day = ON_REQUEST | {"allowed_from": "00:00", "allowed_until": "00:00"}
    washer = await home.add_simple("Washer", schedule=all_day)
    await home.add_simple("Dryer", schedule=all_day | {"after": washer})
    await home.request("washer")
    await home.request("dryer", ready_by="11:15")
    assert home.start("washer") == today("09:15")
    await home.call("clear_ready_by", "sensor.dryer_run_state")
    assert home.start("washer") >= today("02:00", days=1)


async def test_an_empty_dryer_is_suggested_within_a_day_of_its_wash(bare):
    await bare.jump_to(today("19:00"))
    cheap_from = local("2026-01-14 10:00")
    await bare.set_up_on_sensor(lambda _: 2)
    bare.prices(lambda at: 0.1 if at >= cheap_from else 1 if at >= today("22:00") else 2, days=3)
    hours = {"allowed_from": "07:00", "allowed_until": "23:00"}
    washer = await bare.add_simple("Washer", schedule=hours)
    await bare.add_simple("Dryer", schedule=hours | {"after": washer})
    assert HOUR <= bare.start("dryer") - bare.start("washer") <= 25 * HOUR
