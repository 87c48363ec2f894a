"""An ordinary evening, on a phone, by touch. No step may take more than three taps."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from demo.browser import PHONE, run_demo
from demo.clicks import card, lane
from demo.household import add_device, set_up_prices
from demo.scenes import EVENING, add_appliances

DAYTIME = {"weekdays": [], "allowed_from": "07:00:00", "allowed_until": "23:00:00"}
CAR = {
    "name": "Car",
    "level_sensor": "sensor.demo_car_level",
    "plugged_sensor": "binary_sensor.demo_car_cable",
    "capacity_kwh": 60,
    "charge_kw": 11,
}
MORNING = "2026-10-15T07:00:00+02:00"


@pytest.fixture(scope="module")
def demo():
    with run_demo("--empty", clock=EVENING) as running:

        async def furnish(api):
            entry = await set_up_prices(api, fee=0.45)
            await add_appliances(api, entry, {"Washer": "washer"})
            dishwasher = {"name": "Dishwasher", "kind": "dishwasher", "schedule": DAYTIME}
            await add_device(api, entry, "appliance", dishwasher)
            await add_device(api, entry, "car", CAR)
            await api.plan(lambda view: view["batteries"] and view["batteries"][0]["levels"])

        running.ask(furnish)
        yield running


@pytest.fixture
def page(open_page):
    page = open_page("/wattwhen", viewport=PHONE | {"height": 740}, has_touch=True, is_mobile=True)
    card(page)
    page.evaluate("addEventListener('touchstart', () => window.taps++, true)")
    return page


@contextmanager
def step(page, taps):
    page.evaluate("window.taps = 0")
    yield
    assert page.evaluate("window.taps") == taps <= 3


def plan(demo):
    return demo.ask(lambda api: api.plan(lambda view: not view["planning"]))


def kronor(element, pattern=r"(\d+\.\d\d)\skr"):
    expect(element).to_contain_text(re.compile(pattern))
    return float(re.search(pattern, element.inner_text())[1])


def test_an_ordinary_evening(page, demo, barriers):
    dishwasher, car = lane(page, "Dishwasher"), lane(page, "Car")
    headline = card(page).locator(".advice")

    with step(page, taps=1):
        dishwasher.get_by_role("switch", name="Mark loaded").tap()
        expect(dishwasher.get_by_role("switch", name="Loaded", exact=True)).to_be_checked()
        expect(headline).to_contain_text("Dishwasher: start")

    with step(page, taps=2):
        dishwasher.get_by_role("button", name="Dishwasher").tap()
        dishwasher.get_by_role("button", name="Thu 07:00").tap()
        expect(dishwasher).to_contain_text(re.compile(r"20:\d\d–2\d:\d\d.*ready by Thu\s07:00"))
        expect(dishwasher.locator(".forbidden")).to_be_visible()

    with step(page, taps=1):
        reason = dishwasher.locator(".why").filter(has_text="It may run only 07:00–23:00")
        stated, before = kronor(reason), plan(demo)["cost"]
        reason.get_by_role("button", name="Allow tonight").tap()
        expect(headline).to_contain_text("Dishwasher: start tomorrow at 0")
        assert before - plan(demo)["cost"] == pytest.approx(stated, abs=0.02)
        night = plan(demo)["appliances"][1]
        assert night["end"] <= night["ready_by"] == MORNING

    with step(page, taps=2):
        car.get_by_role("button", name="Car").tap()
        higher = car.get_by_role("button", name="90 %")
        stated, before = kronor(higher), plan(demo)["cost"]
        higher.tap()
        expect(car).to_contain_text("90 % by Thu 07:00")
        assert plan(demo)["cost"] - before == pytest.approx(stated, abs=0.02)

    dishwasher.get_by_role("button", name="Skip this run").tap()
    expect(dishwasher).to_contain_text("Nothing planned")
    with step(page, taps=1):
        toast = page.locator("ha-toast").filter(has_text="Dishwasher: Skip this run")
        toast.get_by_role("button", name="Undo").tap()
        expect(dishwasher).to_contain_text("ready by Thu 07:00")
        assert plan(demo)["appliances"][1]["start"] == night["start"]

    assert not barriers(card(page))


def test_the_car_charges_now_and_leaves_later_and_both_are_undone(page, demo):
    def car():
        return plan(demo)["batteries"][0]

    row, before = lane(page, "Car"), car()["target"]
    row.get_by_role("button", name="Car").tap()

    row.get_by_role("button", name="Charge now").tap()
    expect(card(page).locator(".why")).to_contain_text(["Following the plan would save"])
    expect(card(page).locator(".headline")).to_contain_text("does not start the charger")
    row.get_by_role("button", name="Thu 07:30").tap()
    expect(row).to_contain_text("by Thu 07:30")
    row.get_by_role("button", name="Undo").tap()
    expect(row).to_contain_text("by Thu 07:00")
    assert (car()["target"], car()["mode"], car()["overridden"]) == (before, "charge", True)

    row.get_by_role("button", name="Follow the plan").first.tap()
    expect(row).to_contain_text("Wait until")


def test_a_tap_shows_at_once_and_a_refusal_is_no_success(page):
    # The answer is held back, and the call is then sent to a machine that has no start to undo.
    card(page).evaluate(
        """({hass: {connection}}) => {
            const send = connection.sendMessagePromise.bind(connection);
            const released = new Promise((resolve) => { window.release = resolve; });
            connection.sendMessagePromise = (message) => message.service === "start_now"
                ? released.then(() => send({...message, service: "undo_start"}))
                : send(message);
        }"""
    )
    row = lane(page, "Washer")
    row.get_by_role("button", name="Washer").tap()
    start = row.get_by_role("button", name="Start now")

    start.tap()
    expect(start).to_have_attribute("aria-busy", "true")
    expect(row).to_contain_text("Planning…")
    page.evaluate("release()")

    expect(row.get_by_role("alert")).to_contain_text("That did not work. Washer has no start")
    expect(start).to_have_attribute("aria-busy", "false")
    expect(row.get_by_role("switch")).not_to_be_checked()


def test_what_a_user_may_not_control_cannot_be_tapped(page):
    row = lane(page, "Washer")
    row.get_by_role("button", name="Washer").tap()
    # The demo has only an administrator, so the card is told what another user would be.
    card(page).evaluate(
        """card => {
            card.plan.stop();
            const [{entities, control}] = card.plan.view.appliances;
            card.plan.view.locked = [...Object.values(entities), control.entity];
            card.requestUpdate();
        }"""
    )
    expect(row.locator(":is(.tile:not(.link), .chip, select):enabled")).to_have_count(0)
    expect(lane(page, "Dishwasher").get_by_role("switch")).to_be_enabled()
