"""The orders that a household sees, and what they do to a battery that obeys them."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.home import HOUR, MINUTE, cheap, today

from .inverter import MODE, POWER, STATUS, obey, plan_of, set_up_house, sun

STOP = "binary_sensor.wattwhen_stop_exporting"


async def grid_kw(home):
    return [slot["grid_kw"] for slot in (await home.ask("get_plan"))["slots"]]


async def test_it_covers_the_dear_evening_though_it_cannot_be_refilled(bare):
    await set_up_house(bare, cheap((17, 20), price=5, otherwise=1), load_kw=1, forecast=sun(0.8))
    await bare.add_battery(90, may_charge_from_grid=False)
    assert (await grid_kw(bare))[32:44] == [0] * 12


async def test_obeying_the_orders_gives_the_planned_level_under_an_export_limit(bare):
    await set_up_house(bare, 2, load_kw=0.3, forecast=sun(7), sell=0.8)
    await bare.options("connection", {"export_limit_kw": 5})
    await bare.add_battery(20)
    planned = (await plan_of(bare))["levels"][35]
    level = await obey(bare, today("18:00"), lambda at: sun(7)(at) - 0.3, plan_every=1)
    assert level == pytest.approx(planned, abs=0.5)
    assert level > 99


async def test_sun_that_was_not_forecast_is_stored_from_the_reserve(bare):
    await set_up_house(bare, 2, load_kw=0.5, forecast=sun(0.4), sell=0.3)
    await bare.add_battery(10)
    assert await obey(bare, today("15:00"), lambda at: sun(3)(at) - 0.5) == pytest.approx(100)


async def test_the_morning_sun_is_stored_in_case_clouds_come(bare):
    await set_up_house(bare, 2, load_kw=0.3, forecast=sun(5), sell=0.5)
    await bare.add_battery(12)
    assert await obey(bare, today("12:00"), lambda at: sun(5)(at) - 0.3) == pytest.approx(100)


async def test_an_inverter_that_runs_past_the_reserve_is_held(bare):
    await set_up_house(bare, 2, load_kw=1, forecast=sun(0.4), sell=0.3)
    await bare.add_battery(40, reserve_percent=40)
    assert bare.state(MODE) == "serve_house"
    bare.level(37)
    await bare.jump_to(today("09:15"))
    assert bare.state(MODE) == "hold"


async def test_it_is_held_as_soon_as_it_reaches_the_reserve(bare):
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery(42, reserve_percent=40)
    await bare.jump_to(today("09:08"))
    assert bare.state(MODE) == "serve_house"
    bare.level(40)
    await bare.settle()
    assert bare.state(MODE) == "hold"


async def test_an_order_that_the_new_plan_drops_is_never_published(bare):
    await set_up_house(bare, cheap((10, 10.25)), load_kw=0.5)
    await bare.add_battery(88, efficiency_percent=100, may_export=False)
    await bare.jump_to(today("09:45"))
    assert (await plan_of(bare))["periods"][1]["mode"] == "charge"
    changes = async_capture_events(bare.hass, "state_changed")
    bare.freezer.move_to(today("10:00"))
    bare.level(100)
    await bare.jump_to(today("10:00"))
    shown = {each.data["new_state"].state for each in changes if each.data["entity_id"] == MODE}
    assert shown
    assert "charge" not in shown


async def test_the_old_plan_goes_on_if_no_new_one_comes(bare, monkeypatch):
    await set_up_house(bare, cheap((10, 11)), load_kw=1)
    await bare.add_battery(10)
    monkeypatch.setattr("custom_components.wattwhen.planning.rounds.solve", None)
    await bare.jump_to(today("10:00"))
    assert bare.state(MODE) == "hold"
    await bare.jump_to(today("10:01"))
    assert bare.state(MODE) == "charge"


async def test_two_days_with_two_peaks_each_have_few_orders_and_no_tiny_power(home):
    await home.options("house", {"base_load_kw": 0.6})
    await home.add_battery()
    periods = (await plan_of(home))["periods"]
    # Each of the four peaks may take a wait, a charge, another wait and its use.
    assert 2 < len(periods) <= 16
    assert all(each["kw"] >= 1 for each in periods if each["mode"] == "charge")


@pytest.mark.parametrize(("advanced", "cycles"), [({}, False), ({"wear_cost": 0}, True)])
async def test_a_new_battery_has_a_wear_cost_that_stops_trading_for_pennies(bare, advanced, cycles):
    await set_up_house(bare, 0.8, load_kw=0.3, sell=0.95)
    await bare.add_battery(may_export=True, **advanced)
    assert ("charge" in {each["mode"] for each in (await plan_of(bare))["periods"]}) == cycles


async def test_the_form_shows_the_wear_cost_and_gives_an_older_battery_none(home):
    def default(form):
        fields = form["data_schema"].schema["advanced"].schema.schema
        return next(key for key in fields if key == "wear_cost").default()

    assert default(await home.form("battery")) == 0.22
    await home.add_battery()
    assert home.subentry("Battery").data["advanced"]["wear_cost"] == 0.22
    assert default(await home.form("battery", name="Battery")) == 0


async def test_a_hybrid_inverter_gives_no_more_than_its_limit(bare):
    await set_up_house(bare, 2, load_kw=6, forecast=sun(3.9))
    await bare.add_battery(100, hybrid_inverter_kw=5)
    assert min(await grid_kw(bare)) == pytest.approx(1)


async def test_store_sun_is_only_for_a_battery_that_has_it(bare):
    await set_up_house(bare, cheap((17, 22), price=5, otherwise=1), load_kw=1, forecast=sun(1.2))
    await bare.add_battery(30, may_charge_from_grid=False, can_store_sun=True)
    assert bare.state(MODE) == "store_sun"
    await bare.call("override_battery", MODE, mode="store_sun", duration=10 * HOUR)
    assert bare.coordinator.data.plan.batteries[0].modes[:40] == ("store_sun",) * 40
    answers = {"name": "Battery", **bare.subentry("Battery").data, "advanced": {}}
    await bare.form("battery", answers, "Battery")
    assert bare.attribute(MODE, "options") == ["serve_house", "hold", "charge", "export"]
    assert not bare.attribute(MODE, "overridden")
    with pytest.raises(ServiceValidationError, match="not set to have"):
        await bare.call("override_battery", MODE, mode="store_sun")


async def test_overrides_fit_the_fuse_and_the_status_says_so(bare):
    await set_up_house(bare, 2, load_kw=2)
    await bare.options("connection", {"fuse_amperes": 20})
    await bare.add_battery()
    await bare.add_car()
    await bare.call("override_battery", [MODE, "sensor.car_planned_mode"], mode="charge")
    assert (bare.number(POWER), bare.number("sensor.car_planned_power")) == (0.8, 11)
    assert (bare.state(STATUS), bare.attribute(MODE, "overridden")) == ("partial", True)
    assert (await plan_of(bare))["periods"][0]["kw"] == 0.8


@pytest.mark.parametrize(("mode", "bound"), [("export", 40), ("charge", 60)])
async def test_an_override_stops_at_the_reserve_and_the_highest_level(bare, mode, bound):
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery(50, reserve_percent=40, max_percent=60)
    await bare.call("override_battery", MODE, mode=mode)
    bare.level(bound)
    await bare.jump_to(today("09:12"))
    assert (bare.state(MODE), bare.attribute(MODE, "overridden")) == ("hold", True)


async def test_a_hold_that_was_asked_for_needs_no_level(bare):
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery()
    await bare.call("override_battery", MODE, mode="hold")
    bare.level("unavailable")
    await bare.settle()
    assert bare.state(MODE) == "hold"


async def test_a_missed_target_names_the_setting_in_its_way(bare):
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery(may_charge_from_grid=False)
    await bare.call("set_battery_target", MODE, percent=80, at="22:00")
    (unmet,) = (await bare.ask("get_plan"))["unmet"]
    assert unmet["reason"].endswith("at 22:00, not 80 %. It may not charge from the grid.")


async def test_an_override_that_ends_within_a_quarter_ends_then(bare):
    await set_up_house(bare, 2, load_kw=1)
    await bare.add_battery()
    await bare.call("override_battery", MODE, mode="export", duration=5 * MINUTE)
    await bare.jump_to(today("09:05"))
    assert bare.state(MODE) == "serve_house"


async def test_exports_stop_only_for_a_home_that_can_follow_the_order(bare):
    await set_up_house(bare, cheap((10, 14), price=-0.5), load_kw=0.5, forecast=sun(7))
    assert bare.hass.states.get(STOP) is None
    assert min((await grid_kw(bare))[4:20]) < -6
    await bare.options("connection", {"follows_export_limit": True})
    assert (await grid_kw(bare))[4:20] == [0] * 16
    assert bare.state(STOP) == "off"
    await bare.jump_to(today("10:00"))
    assert bare.state(STOP) == "on"
    assert dt_util.parse_datetime(bare.attribute(STOP, "valid_until")) == today("12:00")
    await bare.jump_to(today("14:00"))
    assert bare.state(STOP) == "off"
