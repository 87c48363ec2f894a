import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from probatio import Invalid

from tests.integration.home import ON_REQUEST, cheap, today

STATE = "sensor.dishwasher_run_state"
pytestmark = pytest.mark.prices.with_args(cheap((12, 13), (2, 3)))


@pytest.fixture
async def home(home):
    await home.add_appliance(
        schedule=ON_REQUEST | {"allowed_from": "00:00", "allowed_until": "00:00"},
        programme={"phases": [{"minutes": 60, "energy_kwh": 3}]},
        habits={"spread_minutes": 0},
    )
    return home


@pytest.mark.parametrize(
    ("limits", "start"),
    [
        ({"ready_by": "17:00"}, "2026-01-12T12:00"),
        ({"ready_by": "17:00", "earliest_start": "08:00"}, "2026-01-12T12:00"),
        ({"ready_by": "07:00", "earliest_start": "22:00"}, "2026-01-13T02:00"),
        ({"ready_by": "2026-01-12T16:00:00Z"}, "2026-01-12T12:00"),
        ({"ready_by": "11:00", "earliest_start": "2026-01-13 01:00"}, "2026-01-13T02:00"),
        ({"earliest_start": "22:00", "ready_by": "2026-01-13 10:00"}, "2026-01-13T02:00"),
    ],
)
async def test_a_request_takes_times_of_day_and_dates(home, limits, start):
    answer = await home.ask("request_run", entity_id=STATE, **limits)
    assert answer[STATE]["start"].startswith(start)


async def test_a_device_as_the_target_is_acted_on_once(home):
    started = home.events("run_started")
    device_id = er.async_get(home.hass).async_get(STATE).device_id
    assert list(await home.ask("record_start", device_id=device_id)) == [STATE]
    await home.settle()
    assert [event.data["device_id"] for event in started] == [device_id]


@pytest.mark.parametrize(
    ("action", "data", "message"),
    [
        ("request_run", {"ready_by": "2026-02-12 08:00"}, "within 7 days"),
        ("request_run", {"earliest_start": "9999-12-31 23:59"}, "within 7 days"),
        ("request_run", {"programme": "Eco"}, "no programme “Eco”. It has: usual"),
        ("record_start", {"at": "2026-01-12 10:00"}, "last 24 hours"),
        ("record_start", {"at": "2026-01-10 10:00"}, "last 24 hours"),
        ("override_battery", {"mode": "hold"}, "batteries or cars"),
    ],
)
async def test_what_cannot_be_done_is_refused_with_its_cause(home, action, data, message):
    with pytest.raises(ServiceValidationError, match=message):
        await home.call(action, STATE, **data)
    assert home.run_state() == "idle"


async def test_the_home_is_no_appliance(home):
    with pytest.raises(ServiceValidationError, match="appliances"):
        await home.call("request_run", "sensor.wattwhen_plan_status")


async def test_nan_is_no_number(home):
    with pytest.raises(ServiceValidationError, match="not a number"):
        await home.call("number.set_value", "number.wattwhen_cost_or_climate", value="nan")
    with pytest.raises(Invalid, match="from 0 to 1000"):
        await home.ask("find_best_start", energy_kwh="nan", duration="1:00")


@pytest.mark.parametrize(
    "run",
    [
        {"energy_kwh": 2, "duration": "1:00"},
        {"phases": [{"minutes": 30, "energy_kwh": 1.5}, {"minutes": 30, "energy_kwh": 0.5}]},
    ],
)
async def test_the_best_start_for_anything_leaves_the_plan_alone(home, run):
    before = await home.ask("get_plan")
    best = await home.ask("find_best_start", ready_by="20:00", **run)
    assert (best["start"], best["end"]) == (
        "2026-01-12T12:00:00+01:00",
        "2026-01-12T13:00:00+01:00",
    )
    assert (best["cost"], best["saving"], best["estimated"]) == (0.2, 3.8, False)
    assert await home.ask("get_plan") == before


async def test_the_best_start_keeps_clear_of_the_planned_runs(home):
    await home.options("planning", {"appliance_limit_kw": 4})
    await home.request(ready_by="17:00")
    best = await home.ask("find_best_start", energy_kwh=2, duration="1:00")
    assert (best["start"], best["estimated"]) == ("2026-01-13T02:00:00+01:00", True)


@pytest.mark.parametrize(
    ("data", "message"),
    [({}, "either"), ({"energy_kwh": 1, "duration": "2:00", "ready_by": "10:00"}, "does not fit")],
)
async def test_no_best_start_is_made_up(home, data, message):
    with pytest.raises(ServiceValidationError, match=message):
        await home.ask("find_best_start", **data)


async def test_a_recommendation_tells_its_costs_and_its_good_span(bare):
    await bare.set_up_on_sensor(cheap((12, 16)))
    await bare.add_appliance(programme={"phases": [{"minutes": 60, "energy_kwh": 1}]})
    cost = bare.hass.states.get("sensor.dishwasher_expected_cost")
    assert (cost.state, cost.attributes["unit_of_measurement"]) == ("0.1", "SEK")
    assert cost.attributes["good_from"] == "2026-01-12T12:00:00+01:00"
    assert cost.attributes["good_until"] == "2026-01-12T15:00:00+01:00"
    assert 1.05 <= cost.attributes["worst_cost"] <= 2
    assert bare.number("sensor.dishwasher_saving_against_starting_now") == 1.9


async def test_tradeoffs_need_co2(home):
    with pytest.raises(ServiceValidationError, match="no CO₂ data"):
        await home.ask("compare_tradeoffs")


async def test_tradeoffs_show_what_the_slider_then_does(bare):
    grams = cheap((19, 20), price=20, otherwise=400)
    rows = [
        {"start": (at := today(f"{h:02}:00", d)).isoformat(), "intensity": grams(at)}
        for d in range(3)
        for h in range(24)
    ]
    bare.hass.states.async_set(
        "sensor.co2", 400, {"unit_of_measurement": "gCO2eq/kWh", "forecast": rows}
    )
    await bare.set_up_on_sensor(cheap((12, 13)), co2_sensor="sensor.co2")
    await bare.add_appliance(
        programme={"phases": [{"minutes": 60, "energy_kwh": 1}]}, habits={"spread_minutes": 0}
    )
    options = (await bare.ask("compare_tradeoffs"))["options"]
    assert [each["co2_weight"] for each in options] == [0, 0.25, 0.5, 0.75, 1]
    assert options[0]["cost"] < options[-1]["cost"]
    assert [each["unmet"] for each in options] == [[]] * 5
    assert options[0]["starts"] == {"Dishwasher": "2026-01-12T12:00:00+01:00"}
    assert options[-1]["starts"] == {"Dishwasher": "2026-01-12T19:00:00+01:00"}
    await bare.call("number.set_value", "number.wattwhen_cost_or_climate", value=100)
    await bare.restart()
    assert bare.start() == today("19:00")
    assert bare.number("sensor.wattwhen_expected_co2") == options[-1]["co2_kg"]

    await bare.jump_to(today("09:10"))
    await bare.request()
    await bare.jump_to(today("19:00"))
    bare.hass.states.async_set("sensor.co2", 20, bare.hass.states.get("sensor.co2").attributes)
    await bare.press_started()
    await bare.jump_to(today("20:15"))
    assert bare.number("sensor.wattwhen_co2_saved") == pytest.approx(0.38, abs=0.01)


@pytest.mark.parametrize(
    ("answers", "gamma"),
    [({"method": "budget", "protected_slots": 4}, 4), ({"method": "nominal"}, None)],
)
async def test_the_method_is_an_option(home, answers, gamma):
    await home.options("planning", answers)
    assert home.coordinator.problem.robustness.method == answers["method"]
    assert home.coordinator.data.plan.gamma == gamma


async def test_with_no_home_the_actions_say_so(home):
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    with pytest.raises(ServiceValidationError, match="not set up"):
        await home.ask("get_plan")
