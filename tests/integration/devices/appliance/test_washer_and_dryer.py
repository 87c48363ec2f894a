import pytest

from tests.integration.home import HOUR, MINUTE, ON_REQUEST, cheap, today


@pytest.mark.prices.with_args(cheap((12, 14)))
async def test_the_dryer_waits_for_a_late_washer(home):
    due = home.events("run_due")
    home.hass.states.async_set("binary_sensor.washing", "off")
    washer = await home.add_simple("Washer", state_sensor="binary_sensor.washing")
    await home.add_simple("Dryer", schedule={"after": washer})
    await home.request("washer")
    await home.request("dryer")
    assert (home.start("washer"), home.start("dryer")) == (today("12:00"), today("13:00"))
    await home.run_until(today("12:00"), HOUR)
    home.hass.states.async_set("binary_sensor.washing", "on")
    await home.run_until(today("13:40"), 5 * MINUTE)
    assert [event.data["name"] for event in due] == ["Washer"]
    home.hass.states.async_set("binary_sensor.washing", "off")
    await home.run_until(today("14:15"), 5 * MINUTE)
    assert [event.data["name"] for event in due] == ["Washer", "Dryer"]


@pytest.mark.prices.with_args(cheap((12, 13)))
async def test_an_idle_washer_does_not_hold_the_dryer_up(home):
    washer = await home.add_simple("Washer", schedule=ON_REQUEST)
    await home.add_simple("Dryer", schedule={"after": washer})
    await home.request("dryer")
    await home.jump_to(today("12:00"))
    assert home.run_state("dryer") == "due"


@pytest.mark.prices.with_args(cheap((12, 14)))
async def test_with_nothing_washed_the_dryer_is_never_due(home):
    due = home.events("run_due")
    washer = await home.add_simple("Washer")
    await home.add_simple("Dryer", schedule={"after": washer, "always_ready": True})
    await home.run_until(today("01:00", days=1), HOUR)
    assert not due
    assert home.start("dryer") == today("13:00")


@pytest.mark.prices.with_args(cheap((12, 14)))
async def test_a_loaded_dryer_stops_waiting_for_a_washer_that_stays_empty(home):
    washer = await home.add_simple("Washer")
    await home.add_simple("Dryer", schedule={"after": washer})
    await home.request("dryer")
    assert home.start("dryer") == today("13:00")
    await home.run_until(today("13:00"), 30 * MINUTE)
    assert home.run_state("dryer") == "due"


@pytest.mark.prices.with_args(cheap((12, 13)))
@pytest.mark.parametrize("dryer_days", [{}, ON_REQUEST])
@pytest.mark.parametrize("second_wash", [{}, {"earliest_start": "2026-01-13 08:00"}])
async def test_a_second_wash_does_not_hold_up_drying_the_first(home, dryer_days, second_wash):
    washer = await home.add_simple("Washer", schedule=ON_REQUEST)
    await home.add_simple("Dryer", schedule={"after": washer, **dryer_days})
    await home.press_started("washer")
    await home.jump_to(today("10:15"))
    await home.request("dryer")
    await home.request("washer", **second_wash)
    assert home.start("dryer") == today("12:00")


@pytest.mark.prices.with_args(cheap((12, 14)))
@pytest.mark.parametrize("dryer_asked_for", [False, True])
async def test_a_wash_that_never_starts_takes_its_drying_with_it(home, dryer_asked_for):
    due = home.events("run_due")
    home.power(0)
    hours = {"allowed_until": "14:00"}
    washer = await home.add_simple("Washer", power_sensor="sensor.plug", schedule=hours)
    await home.add_simple("Dryer", schedule={"after": washer, "always_ready": True})
    await home.request("washer")
    if dryer_asked_for:
        await home.request("dryer", ready_by="22:00")
    await home.run_until(today("23:00"), HOUR)
    assert [event.data["name"] for event in due] == ["Washer"]
    warning = home.attribute("sensor.dryer_run_state", "warning")
    assert warning == ("waiting_for_wash" if dryer_asked_for else None)
