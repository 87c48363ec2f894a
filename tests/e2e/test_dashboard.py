"""The card as a part of Home Assistant: loading, editing, and every kind of reader."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from demo.browser import PHONE
from demo.clicks import card, lane, once_drawn, unfold


@pytest.fixture
def profile(demo):
    """Changes the user's profile, for this test only."""

    def choose(**locale):
        value = {"number_format": "language", "time_format": "language"} | locale
        demo.ask(lambda api: api.command("frontend/set_user_data", key="language", value=value))

    yield choose
    demo.ask(lambda api: api.command("frontend/set_user_data", key="language", value=None))


def dishwasher_start(demo):
    view = demo.ask(lambda api: api.plan())
    return datetime.fromisoformat(view["appliances"][0]["start"])


def unfold_everything(page):
    for part in card(page).locator(".part > button").all():
        part.click()
    expect(card(page).locator(".choice b")).to_have_count(5)
    # Each price takes a solve, so only the battery's first is waited for.
    expect(unfold(page, "Battery").get_by_role("button", name="Charge")).to_contain_text("kr")
    for name in ("Dishwasher", "Car"):
        unfold(page, name)


def test_the_demo_prints_its_starts(demo):
    assert "Prices: generated" in demo.output
    for each in demo.ask(lambda api: api.plan())["appliances"]:
        assert re.search(rf"^  {each['name']} +\w{{3}} \d\d:\d\d$", demo.output, re.MULTILINE)
    assert f"{dishwasher_start(demo):%a %H:%M}" in demo.output
    assert demo.address.startswith("http://127.0.0.1:")


def test_the_card_loads_on_twenty_reloads_of_twenty(page):
    tools = page.context.new_cdp_session(page)
    tools.send("Network.enable")
    for number in range(20):
        # The card's file comes before or after the app's, depending on what is cached.
        tools.send("Network.setCacheDisabled", {"cacheDisabled": number % 4 == 0})
        page.reload()
        expect(card(page).locator(".advice")).to_be_visible()
        assert not page.locator("hui-error-card").count()


def test_the_card_is_picked_and_edited_by_clicking(open_page, demo):
    config = {"views": [{"type": "sections", "sections": [{"type": "grid", "cards": []}]}]}
    demo.ask(lambda api: api.command("lovelace/dashboards/create", url_path="my-own", title="Own"))
    demo.ask(lambda api: api.command("lovelace/config/save", url_path="my-own", config=config))
    page = open_page("/my-own/0?edit=1")

    once_drawn(page.get_by_role("button", name="Add card")).click()
    page.get_by_role("tab", name="By card").click()
    page.get_by_placeholder("Search cards").fill("Wattwhen")
    page.locator("hui-card-picker .card").filter(has_text="Wattwhen").first.click()
    editor = page.locator("hui-dialog-edit-card")
    editor.get_by_role("textbox", name="Title").fill("Laundry room")
    editor.get_by_role("spinbutton", name="Hours to show").fill("12")
    editor.get_by_role("button", name="Select a device").click()
    editor.locator("ha-picker-combo-box").get_by_text("Washer", exact=True).click()
    expect(editor.locator("wattwhen-card").get_by_role("group")).to_have_count(1)
    editor.get_by_role("button", name="Save", exact=True).click()
    expect(editor.get_by_role("button", name="Save", exact=True)).to_be_hidden()

    saved = card(open_page("/my-own/0"))
    expect(saved.get_by_role("heading")).to_have_text("Laundry room")
    expect(saved.get_by_role("group")).to_have_accessible_name("Washer")
    expect(saved.get_by_role("slider")).to_have_attribute("aria-valuemax", "47")


def test_a_bad_option_is_named(page):
    with pytest.raises(Exception, match="hours must be a number from 6 to 48"):
        card(page).evaluate("card => card.setConfig({hours: 500})")


def test_the_keyboard_reaches_everything(page, demo):
    slider = card(page).get_by_role("slider")
    price = demo.ask(lambda api: api.plan())["slots"][5]["price"]
    slider.focus()
    page.keyboard.press("PageUp")
    page.keyboard.press("ArrowRight")
    expect(slider).to_have_attribute("aria-valuetext", re.compile(rf"15:15: Price {price:.2f}\skr"))

    row = lane(page, "Dishwasher")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    for loaded in (False, True):
        page.keyboard.press("Space")
        expect(row.get_by_role("switch")).to_be_checked(checked=loaded)
    page.keyboard.press("Tab")
    expect(row.get_by_role("group", name="Ready by").get_by_role("button").first).to_be_focused()

    choice = card(page).get_by_role("button", name="Cost or climate")
    choice.press("Enter")
    page.keyboard.press("Tab")
    for key, name in (("ArrowDown", "Balanced"), ("ArrowUp", "Cheapest")):
        page.keyboard.press(key)
        page.keyboard.press(key)
        expect(choice).to_contain_text(name)
        expect(card(page).get_by_role("radio", name=name)).to_be_focused()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_nothing_is_in_the_way_of_a_screen_reader_or_weak_eyes(open_page, barriers, theme):
    page = open_page("/wattwhen", color_scheme=theme)
    unfold_everything(page)
    assert not barriers(card(page))


def test_every_language_fits_a_small_phone(open_page, profile):
    page = open_page("/wattwhen", viewport=PHONE | {"width": 320})
    unfold_everything(page)
    content = card(page).locator(".content")

    for language in ("sv", "da", "nb", "fi", "de", "nl", "en"):
        profile(language=language)
        expect(card(page).locator("ha-card")).to_have_attribute("lang", language)
        expect(content.locator(".choice b")).to_have_count(5)
        assert not re.search(r"undefined|NaN|[{}]", content.inner_text()), language
        assert content.evaluate("e => e.scrollWidth <= e.clientWidth"), language


def test_swedish_words_and_numbers(open_page, profile, demo):
    profile(language="sv")
    row = unfold(open_page(), "Dishwasher")
    expect(row).to_contain_text(re.compile(r"sparar \d+,\d\d\skr"))
    expect(row).to_contain_text(f"Förspolning {dishwasher_start(demo):%H:%M}")


@pytest.mark.parametrize(
    ("choice", "zone"), [("local", "America/New_York"), ("server", "Europe/Stockholm")]
)
def test_the_profiles_clock_and_time_zone(open_page, profile, demo, choice, zone):
    profile(language="en", time_format="12", time_zone=choice)
    start = dishwasher_start(demo).astimezone(ZoneInfo(zone))
    page = open_page(timezone_id="America/New_York")
    expect(lane(page, "Dishwasher")).to_contain_text(f"{start:%-I:%M %p}–")


def test_the_card_carries_on_after_a_restart(page, demo):
    switch = lane(page, "Dryer").get_by_role("switch")
    expect(switch).not_to_be_checked()

    app = "document.querySelector('home-assistant').hass"
    page.evaluate(f"void {app}.callService('homeassistant', 'restart').catch(() => null)")
    page.wait_for_function(f"!{app}.connected")
    expect(card(page).get_by_role("alert")).to_contain_text("no connection to Home Assistant")
    expect(switch).to_be_disabled()
    demo.ask(lambda api: api.plan())
    demo.ask(lambda api: api.act("switch.turn_on", entity_id="switch.dryer_load_is_ready"))

    expect(switch).to_be_checked()
    expect(card(page).get_by_role("alert")).to_have_count(0)
