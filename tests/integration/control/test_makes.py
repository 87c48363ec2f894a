"""Each make is found, follows every order that it has, and is left as it was found."""

import re
from pathlib import Path

import pytest

from custom_components.wattwhen.control.makes import MAKES
from tests.integration.control.connected import connect, order, repairs, status, unload, wait
from tests.integration.control.makes import APPLIANCES, CHARGERS, INVERTERS
from tests.integration.home import today

FOUR = frozenset({"serve_house", "hold", "charge", "export"})
ORDERS = dict.fromkeys(INVERTERS, FOUR) | {
    **dict.fromkeys(("huawei", "solax", "fronius"), FOUR | {"store_sun"}),
    **dict.fromkeys(("deye", "homewizard"), FOUR - {"export"} | {"store_sun"}),
    "goodwe_built_in": FOUR - {"hold"},
}
FULL_POWER_ONLY = ("goodwe_built_in", "homewizard", "ohme", "myenergi")
# They mean nothing outside an order, so writing them back would only wear the device.
NOT_PUT_BACK = re.compile("trigger|timeout|^set_")


def settings(real):
    return {key: value for key, value in real.values.items() if not NOT_PUT_BACK.search(key)}


def test_every_make_has_a_stand_in_and_a_row_in_the_manual():
    assert MAKES.keys() == {*INVERTERS, *CHARGERS, *APPLIANCES}
    manual = (Path(__file__).parents[3] / "docs" / "control.md").read_text(encoding="utf-8")
    for profile in MAKES.values():
        budget = "" if profile.role == "appliance" else f"| {profile.pace.per_day} |"
        wanted = f"| {profile.title} ", f"`{profile.platforms[0]}`", budget
        assert any(all(part in row for part in wanted) for row in manual.splitlines()), wanted


@pytest.mark.parametrize("name", INVERTERS)
async def test_an_inverter(unplanned, name):
    home = unplanned
    real = await connect(home, "battery", INVERTERS[name])
    found = settings(real)
    assert not real.received
    (control,) = home.coordinator.control.devices.values()
    assert control.driver.link.abilities.orders == ORDERS[name]
    for mode in ("hold", "charge", "export", "store_sun", "serve_house", "charge"):
        if mode in ORDERS[name]:
            kw = {"charge": 2, "export": 1.5}.get(mode, 0)
            await order(home, mode, kw)
            assert real.doing == (mode, None if kw and name in FULL_POWER_ONLY else kw)
            assert status(home) == "following"
    count = len(real.received)
    await wait(home, 4, step=2)
    assert (len(real.received), status(home), repairs(home)) == (count, "following", {})
    await unload(home)
    assert (real.doing, settings(real)) == (("serve_house", 0), found)


@pytest.mark.parametrize("name", CHARGERS)
async def test_a_charger(unplanned, name):
    home = unplanned
    real = await connect(home, "car", CHARGERS[name])
    found = settings(real)
    await order(home, "hold", name="car")
    assert real.doing == ("hold", 0)
    await order(home, "charge", 11 if name in FULL_POWER_ONLY else 6.9, name="car")
    assert real.doing == ("charge", None if name in FULL_POWER_ONLY else 10)
    await order(home, "hold", name="car")
    count = len(real.received)
    await wait(home, 16, step=8)
    assert (len(real.received), status(home, "car"), repairs(home)) == (count, "following", {})
    await unload(home)
    assert (real.doing[0], settings(real)) == ("charge", found)


@pytest.mark.parametrize("name", APPLIANCES)
async def test_a_machine_is_armed_and_then_started_when_due(planned, name):
    home, make = planned, APPLIANCES[name]
    real = await connect(home, "appliance", make)
    real.set(**{make.entities[0].key: "on"})
    await home.settle()
    assert home.start() == today("12:00")
    await home.jump_to(today("11:59"))
    assert not real.received
    await home.jump_to(today("12:00"))
    assert (real.doing, len(real.received), home.run_state()) == (True, 1, "running")
