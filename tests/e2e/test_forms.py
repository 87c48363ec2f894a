"""The other forms, and the automation editor, as the newest frontend draws and sends them."""

import json
import re

import pytest
from playwright.sync_api import expect

from demo import clicks
from demo.browser import ROOT

STRINGS = json.loads((ROOT / "custom_components/wattwhen/translations/en.json").read_text("utf-8"))
OPTIONS = STRINGS["options"]["step"]
# The demo's Swedish home is not offered the first two, and the third needs the internet.
LEFT_OUT = ("support", "changes", "grid_company")
# The frontend shows a field's key when it has no label. An entity's ID follows a dot.
KEY = re.compile(r"\b(?<!\.)[a-z]+_[a-z_]+\b")


@pytest.fixture
def page(open_page):
    return open_page(clicks.SETTINGS)


def prices_and_runs(demo):
    view = demo.ask(lambda api: api.plan(lambda view: all(b["levels"] for b in view["batteries"])))
    runs = [(each["name"], len(each["phases"])) for each in view["appliances"]]
    return view["slots"][-1]["price"], runs, [each["target"] for each in view["batteries"]]


def send_unchanged(dialog):
    assert not KEY.findall(dialog.aria_snapshot())
    clicks.submit(dialog)


@pytest.mark.parametrize("step", [s for s in OPTIONS["init"]["menu_options"] if s not in LEFT_OUT])
def test_an_options_form_can_be_sent_as_it_opens(page, demo, step):
    before = prices_and_runs(demo)
    clicks.once_drawn(page.get_by_role("button", name="Configure", exact=True).first).click()
    page.get_by_text(OPTIONS["init"]["menu_options"][step], exact=True).click()

    send_unchanged(clicks.form(page, OPTIONS[step]["title"]))
    if step == "bill":
        send_unchanged(clicks.form(page, OPTIONS["confirm"]["title"]))

    expect(page.get_by_role("button", name="Finish")).to_be_visible()
    assert prices_and_runs(demo) == before


@pytest.mark.parametrize("kind", STRINGS["config_subentries"])
def test_a_devices_form_can_be_sent_as_it_opens(page, demo, kind):
    before, words = prices_and_runs(demo), STRINGS["config_subentries"][kind]
    change = page.get_by_role("button", name=words["initiate_flow"]["reconfigure"])
    clicks.once_drawn(change.first).click()
    dialog = clicks.form(page, words["step"]["reconfigure"]["title"])
    for section in words["step"]["reconfigure"]["sections"].values():
        dialog.get_by_role("button", name=section["name"], exact=True).click()

    send_unchanged(dialog)
    if kind == "battery":
        send_unchanged(clicks.form(page, words["step"]["make"]["title"]))
    if "control" in words["step"]:
        dialog = clicks.form(page, words["step"]["control"]["title"])
        expect(dialog.get_by_role("radio", name="Advice only")).to_be_visible()
        send_unchanged(dialog)

    expect(page.get_by_text("Reconfiguration was successful")).to_be_visible()
    assert prices_and_runs(demo) == before


@pytest.mark.parametrize("kind", ["trigger", "condition"])
def test_the_automation_editor_offers_ours(open_page, kind):
    page = open_page("/config/automation/edit/new")
    clicks.once_drawn(page.get_by_role("button", name=f"Add {kind}")).click()
    dialog = page.locator("add-automation-element-dialog")
    for words in STRINGS[f"{kind}s"].values():
        dialog.get_by_placeholder("Search").fill(words["name"])
        expect(dialog.get_by_text(words["description"])).to_be_visible()
