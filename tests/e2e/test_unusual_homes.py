"""The night when the clocks go back, at prices below zero, in homes of every size."""

import re
import subprocess

import pytest
from playwright.sync_api import expect

from demo.browser import PHONE, ROOT, run_demo
from demo.clicks import card, form, unfold
from demo.household import set_up_prices
from demo.scenes import BEFORE_LONG_NIGHT, add_appliances, add_ten_appliances, write_stormy_prices


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    prices = write_stormy_prices(tmp_path_factory.mktemp("prices") / "prices.csv")
    with run_demo("--empty", "--prices", prices, clock=BEFORE_LONG_NIGHT) as running:
        yield running


def remove(demo, entry):
    demo.ask(lambda api: api.request("DELETE", f"/api/config/config_entries/entry/{entry}"))


@pytest.fixture
def entry(demo):
    """A home with prices and nothing to plan."""
    created = demo.ask(lambda api: set_up_prices(api, fee=0.04))
    yield created
    if demo.ask(lambda api: api.command("config_entries/get", domain="wattwhen")):
        remove(demo, created)


@pytest.fixture
def page(entry, open_page):
    return open_page("/wattwhen")


def test_a_home_with_no_appliances_is_told_the_cheapest_time(page):
    expect(card(page).locator(".advice")).to_have_text(
        "Electricity is cheapest tomorrow at 02:30 CET"
    )
    card(page).get_by_role("button", name="Add car").click()
    expect(form(page, "Add car")).to_contain_text("Main fuse")
    page.keyboard.press("Escape")
    expect(card(page).locator(".advice")).to_be_visible()


def test_the_repeated_hour_comes_twice_with_its_own_prices(page):
    slider = card(page).get_by_role("slider")
    heard = []
    for _ in range(11):
        slider.press("PageUp")
        heard.append(" ".join(slider.get_attribute("aria-valuetext").split()))

    times = [reading.partition(": ")[0] for reading in heard[6:10]]
    assert times == ["Sun 01:00", "Sun 02:00 CEST", "Sun 02:00 CET", "Sun 03:00"]
    # The file's -109.32 €/MWh, with 25 % VAT and the fee.
    assert "Price −€0.097/kWh" in heard[8]
    assert "Price −€" not in heard[0]


def test_estimated_prices_are_marked(page):
    card(page).evaluate("card => card.setConfig({hours: 48})")
    slider = card(page).get_by_role("slider")
    expect(slider).not_to_contain_text("estimated")
    slider.press("End")
    expect(slider).to_contain_text("(estimated)")
    # 31 of the 48 hours are known, the repeated one among them.
    hatched, whole = slider.locator(".estimate").bounding_box(), slider.bounding_box()
    assert hatched["width"] / whole["width"] == pytest.approx(17 / 48, abs=0.005)


def test_ten_appliances_fit_a_phone(entry, open_page, demo):
    page = open_page("/wattwhen", viewport=PHONE)
    demo.ask(lambda api: add_ten_appliances(api, entry))

    expect(card(page).locator(".run")).to_have_count(10)
    assert card(page).locator(".content").evaluate("e => e.scrollWidth <= e.clientWidth")
    expect(unfold(page, "Sauna").locator(".facts")).to_contain_text(re.compile(r"cost\s*−€0\.\d\d"))


def test_names_stay_text(page, entry, demo):
    name = '<b id="mine">Tom & "Jo"</b> {time}'
    phases = [{"name": f"<i>{word}</i>", "minutes": 30, "energy_kwh": 1} for word in ("a", "b")]
    demo.ask(lambda api: add_appliances(api, entry, {name: "other"}, programme={"phases": phases}))

    expect(card(page).locator(".headline")).to_contain_text(f"{name}: start")
    expect(unfold(page, name)).to_contain_text("<i>a</i>")
    assert not card(page).locator("#mine, i").count()


def test_removing_wattwhen_takes_its_page_away(page, entry, demo):
    listed = page.locator("ha-sidebar").get_by_role("listitem").filter(has_text="Wattwhen")
    expect(listed).to_be_visible()
    remove(demo, entry)
    expect(listed).to_be_hidden()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start,price\n2026-01-01T00:00Z,1\n2026-01-01T01:00Z,2", "--price-unit"),
        ("start,EUR/MWh\n2026-01-01T00:00Z,1\n2026-01-01T01:00Z,2", "does not cover a whole day"),
    ],
)
def test_the_demo_says_why_it_cannot_play_a_file(tmp_path, text, cause):
    (tmp_path / "mine.csv").write_text(text)
    command = [ROOT / "scripts" / "demo", "--prices", "mine.csv"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "mine.csv" in done.stderr
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
