"""Whatever befalls the charger in the night, the car is charged or somebody is told."""

import pytest
from homeassistant.util import dt as dt_util

from tests.integration.control.connected import choose, connect, order, status, wait
from tests.integration.control.makes import CHARGERS, GO_E, HOLDING, WALLBOX
from tests.integration.home import MINUTE, cheap, today


@pytest.fixture
async def home(bare):
    await bare.set_up_on_sensor(cheap((1, 5)))
    await bare.jump_to(today("23:00"))
    bare.level(30, "sensor.car_level")
    return bare


def tonight(clock):
    return today(clock, days=dt_util.now().hour > 12)


async def level(home):
    return (await home.ask("get_plan"))["batteries"][0]["level"]


async def test_a_paused_charger_that_is_offline_charges_nothing(home, phone):
    real = await connect(home, "car", GO_E)
    await wait(home, 5, step=5)
    real.set_online(False)
    await wait(home, 60, step=12)
    assert (status(home, "car"), await level(home)) == ("failed", 30)
    assert phone.messages[-1].endswith("Start the charger yourself.")
    assert "push" not in phone.pushed[-1]["data"]

    # The order to charge at once was only meant for a charger that takes no orders.
    real.received.clear()
    real.set_online(True)
    await wait(home, 2)
    assert ("frc", "2") not in real.written
    assert (real.doing, phone.messages[-1]) == (HOLDING, "clear_notification")


async def test_nor_does_one_that_is_paused_on_advice_only(home):
    real = await connect(home, "car", GO_E, "advice")
    real.set(frc="1")
    await home.run_until(tonight("03:00"), 60 * MINUTE)
    assert (home.state("sensor.car_planned_mode"), await level(home)) == ("charge", 30)


async def test_a_current_that_was_lowered_by_hand_is_counted_as_it_is(home):
    real = await connect(home, "car", GO_E)
    await order(home, "charge", 11, name="car")
    await wait(home, 2, step=2)
    real.set(amp=8)
    await home.settle()
    before = await level(home)
    await wait(home, 30, step=15)
    assert await level(home) - before == pytest.approx(8 * 0.69 / 2 * 0.9 / 0.6, abs=0.3)


@pytest.mark.parametrize("how", ["override", "automatic", "departure"])
async def test_a_charge_that_was_stopped_by_hand_is_told_of_and_can_go_on(home, phone, how):
    real = await connect(home, "car", WALLBOX)
    await home.jump_to(tonight("03:00"))
    await wait(home, 5, step=5)
    assert real.doing[0] == "charge"
    real.set(pause_resume="off")
    await home.settle()
    await wait(home, 30, step=10)
    assert (status(home, "car"), real.doing) == ("changed_by_hand", HOLDING)
    assert phone.messages[-1].endswith("choose Charge now in Wattwhen.")
    if how == "override":
        await order(home, "charge", name="car")
    elif how == "automatic":
        await choose(home, "automatic", "car")
    else:
        await home.jump_to(tonight("07:00"))
    assert (status(home, "car"), real.doing[0]) == ("following", "charge")


async def test_a_charger_is_resumed_soon_after_its_cloud_is_back(home):
    real = await connect(home, "car", WALLBOX)
    await wait(home, 5, step=5)
    real.fate = lambda key, value: "fail"
    await order(home, "charge", name="car")
    await wait(home, 12, step=2)
    assert (status(home, "car"), real.doing) == ("failed", HOLDING)
    real.fate = lambda key, value: 0
    await wait(home, 15, step=5)
    assert real.doing[0] == "charge"


async def test_a_new_session_gets_the_order_again(home):
    real = await connect(home, "car", CHARGERS["ocpp"])
    real.set(transaction_id=991)
    await home.settle()
    assert real.written[-1][1]["custom_profile"]["transactionId"] == 991


async def test_a_reminder_at_night_is_silent_and_says_when_to_charge(home, phone):
    await connect(home, "car", GO_E, "remind")
    (pushed,) = phone.pushed
    assert pushed["message"].startswith("Hold. From 01:00: Charge ")
    assert pushed["data"]["push"] == {"interruption-level": "passive"}
