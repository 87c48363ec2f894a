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


def test_three_forms_and_three_fields_lead_to_a_plan(page, python):
    sent = []
    page.on("request", lambda each: each.method == "POST" and sent.append(each.url))
    assert not has_requirements(python)

    # The three fields: the search and two sensors.
    clicks.add_integration(page)
    dialog = clicks.form(page, "Set up your home")
    clicks.pick(dialog, "Price sensor", clicks.PRICE_SENSOR)
    clicks.pick(dialog, "CO₂ sensor", clicks.CO2_SENSOR)
    clicks.submit(dialog)
    expect(clicks.form(page, "Check the price")).to_contain_text("SEK/kWh")
    clicks.submit(dialog)
    clicks.open_plan(dialog)
    card = clicks.card(page)
    expect(card).to_contain_text("4 found in your home")
    card.get_by_role("button", name="Add Washer").click()
    expect(clicks.form(page, "Add appliance")).to_contain_text("Washer plug")
    clicks.submit(dialog)
    dialog.get_by_role("button", name="Finish").click()

    expect(card.locator(".headline")).to_contain_text("Washer: start")
    expect(clicks.lane(page, "Washer").locator(".phase")).to_have_count(4)
    expect(card).to_contain_text("3 found in your home")
    expect(card).to_contain_text("A guess, since no meter")
    expect(card.get_by_role("slider")).to_contain_text("CO₂")
    assert len([url for url in sent if FLOW_STEP.search(url)]) == 3
    assert has_requirements(python)
