"""A machine that is held by cutting its plug, and one that is loaded again soon after."""

import pytest
from homeassistant.util import dt as dt_util

from tests.integration.devices.appliance.household import (
    DAYTIME,
    act,
    is_ready,
    mark,
    names,
    usual_day,
    view,
    wait,
)
from tests.integration.devices.appliance.machines import ECO, run_cycle
from tests.integration.home import HOUR, MINUTE, ON_REQUEST, today

pytestmark = pytest.mark.prices.with_args(usual_day)
WASH = [(20, 2000), (50, 150), (10, 450)]


@pytest.mark.parametrize(
    "order", ["cut first", "asked first", "asked before the start", "much later"]
)
async def test_a_run_whose_plug_is_cut_is_one_paused_load(home, order):
    due, finished = home.events("run_due"), home.events("run_finished")
    home.power(0)
    washer = await home.add_appliance("Washer", "washer", power_sensor="sensor.plug")
    await home.add_simple("Dryer", schedule=DAYTIME | {"after": washer, "always_ready": True})
    if order == "asked before the start":
        await home.request("washer")
    await run_cycle(home, [(3, 2000)], to_the_end=False)
    assert home.run_state("washer") == "running"
    if order == "asked first":
        await home.request("washer")
    home.power(0)
    await wait(home, {"cut first": 0, "much later": 40}.get(order, 3))
    if not order.startswith("asked"):
        await home.request("washer")
    await home.restart()
    paused = await view(home, "washer")
    assert (paused["state"], paused["paused"], paused["habit"]["runs"]) == ("scheduled", True, 0)
    length = dt_util.parse_datetime(paused["end"]) - dt_util.parse_datetime(paused["start"])
    assert 115 * MINUTE < length < 118 * MINUTE
    assert (due, finished) == ([], [])
    assert home.attribute("select.washer_programme", "options") == ["usual"]

    await home.jump_to(home.start("washer"))
    await run_cycle(home, [(17, 2000), *WASH[1:]])
    assert (names(due)[0], names(finished)[0]) == ("Washer", "Washer")
    assert home.attribute("select.washer_programme", "options")[1].endswith("min, 0.9 kWh")
    assert (await view(home, "washer"))["habit"]["recent_offsets"] == [0]


async def test_a_plug_that_is_cut_after_the_run_fell_due_is_not_switched_on_again(home):
    due = home.events("run_due")
    home.power(0)
    await home.add_appliance("Washer", "washer", power_sensor="sensor.plug")
    await act(home, "start_now", "washer")
    await run_cycle(home, [(4, 2000)])
    await home.run_until(today("16:00"), HOUR)
    assert (len(due), (await view(home, "washer"))["paused"]) == (1, True)


async def test_a_load_armed_twenty_minutes_after_a_run_ended_is_planned(home):
    started = home.events("run_started")
    home.power(0)
    await home.add_appliance(power_sensor="sensor.plug", schedule=ON_REQUEST)
    await run_cycle(home, ECO, to_the_end=False)
    home.power(0)
    await wait(home, 20)
    assert home.run_state() == "idle"
    await mark(home)
    assert home.run_state() == "scheduled"
    await run_cycle(home, ECO[:1], to_the_end=False)
    assert (len(started), is_ready(home)) == (2, False)
