"""From adding a battery to an inverter that follows its plan, with no automation."""

import re

import pytest
from playwright.sync_api import expect

from demo import clicks
from demo.browser import run_demo
from demo.household import set_up_prices

FLOW_STEP = re.compile(r"/config_entries/subentries/flow/\w+$")
# The cheapest part of the night, when an inverter that is left alone would empty the battery.
NIGHT = "2026-10-14T02:32"
FORCED = {"hold": "Standby", "charge": "Charging"}


@pytest.fixture(scope="module")
def demo():
    with run_demo("--empty", clock=NIGHT) as running:
        running.ask(lambda api: set_up_prices(api, fee=0.45))
        yield running


def test_two_forms_lead_to_an_inverter_that_follows_the_plan(open_page, demo):
    def state(entity_id):
        return demo.ask(lambda api: api.request("GET", f"/api/states/{entity_id}"))["state"]

    page, sent = open_page(clicks.SETTINGS), []
    page.on("request", lambda each: each.method == "POST" and sent.append(each.url))
    assert state("select.demo_inverter_mode") == "Self-use"

    clicks.once_drawn(page.get_by_role("button", name="Add battery").first).click()
    dialog = clicks.form(page, "Add battery")
    dialog.get_by_role("textbox", name="Name").fill("Battery")
    clicks.pick(dialog, "Charge level", "Battery level")
    dialog.get_by_role("button", name="Inverter").click()
    dialog.get_by_text("Demo inverter", exact=True).last.click()
    clicks.submit(dialog)
    dialog = clicks.form(page, "Connect the device")
    expect(dialog).to_contain_text("takes these orders: Serve the house, Hold, Charge, Export.")
    dialog.get_by_text("Automatic", exact=True).click()
    clicks.submit(dialog)
    dialog.get_by_role("button", name="Finish").click()
    assert len([url for url in sent if FLOW_STEP.search(url)]) == 2

    clicks.open_in_sidebar(page, "Wattwhen")
    expect(clicks.lane(page, "Battery")).to_contain_text("automatic")
    view = demo.ask(
        lambda api: api.plan(lambda view: view["batteries"][0]["control"]["status"] == "following")
    )
    assert state("select.demo_inverter_mode") == FORCED[view["batteries"][0]["mode"]]
    states = demo.ask(lambda api: api.request("GET", "/api/states"))
    assert not [each for each in states if each["entity_id"].startswith("automation.")]

    page.goto(f"{demo.address}/logbook?entity_id=select.battery_control")
    expect(clicks.once_drawn(page.get_by_text("sent Demo inverter Mode =").first)).to_be_visible()
