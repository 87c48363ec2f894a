"""From a Home Assistant that has never seen Wattwhen, to a card with a plan."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from demo import clicks
from demo.browser import ROOT, run_demo

FLOW_STEP = re.compile(r"/config_entries/(subentries/)?flow/\w+$")


def has_requirements(python):
    return subprocess.run([python, "-c", "import highspy, pyomo"], check=False).returncode == 0


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    command = [ROOT / "scripts" / "home-assistant", tmp_path_factory.mktemp("environment")]
    return subprocess.check_output(command, encoding="utf-8").strip()


@pytest.fixture(scope="module")
def demo(python):
    with run_demo("--empty", "--python", python) as running:
        yield running


def test_three_forms_and_five_fields_lead_to_a_plan(page, python):
    sent = []
    page.on("request", lambda each: each.method == "POST" and sent.append(each.url))
    assert not has_requirements(python)

    # The five fields: the search, two sensors, a name and a kind.
    clicks.add_integration(page)
    dialog = clicks.form(page, "Set up your home")
    clicks.pick(dialog, "Price sensor", clicks.PRICE_SENSOR)
    clicks.pick(dialog, "CO₂ sensor", clicks.CO2_SENSOR)
    clicks.submit(dialog)
    expect(clicks.form(page, "Check the price")).to_contain_text("SEK/kWh")
    clicks.submit(dialog)
    expect(dialog.get_by_role("link", name="Open your plan")).to_be_visible()
    page.goto("/config/integrations/integration/wattwhen")
    page.get_by_role("button", name="Add appliance").first.click()
    dialog = clicks.form(page, "Add appliance")
    dialog.get_by_role("textbox", name="Name").fill("Laundry")
    dialog.get_by_role("button", name="Kind").click()
    dialog.get_by_text("Washer", exact=True).last.click()
    clicks.submit(dialog)
    dialog.get_by_role("button", name="Finish").click()
    clicks.open_in_sidebar(page, "Wattwhen")

    card = clicks.card(page)
    expect(card.locator(".advice")).to_contain_text("Laundry: start")
    expect(clicks.lane(page, "Laundry").locator(".phase")).to_have_count(4)
    expect(card.get_by_role("slider")).to_contain_text("CO₂")
    assert len([url for url in sent if FLOW_STEP.search(url)]) == 3
    assert has_requirements(python)
