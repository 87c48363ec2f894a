"""Takes the manual's pictures, or pictures of the card in many situations to look through."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, FloatRect, Locator, expect

from . import clicks, scenes
from .browser import DESKTOP, PHONE, ROOT, WAIT_MILLISECONDS, Demo, chromium, run_demo, visit
from .household import set_up_prices

IMAGES = ROOT / "docs" / "images"
# Icons load, and dialogs slide in, after all else is there.
SETTLE_MILLISECONDS = 1500
TALL = 2000
MARGIN = 8
DEVICES: dict[str, dict[str, Any]] = {
    f"{size}-{theme}": {"viewport": viewport | {"height": TALL}, "color_scheme": theme}
    for size, viewport in (("desktop", DESKTOP), ("phone", PHONE))
    for theme in ("light", "dark")
}


def save(element: Locator, path: Path) -> None:
    """Save a picture of an element, with a little of what is around it."""
    element.page.mouse.move(0, 0)
    element.page.wait_for_timeout(SETTLE_MILLISECONDS)
    box = element.bounding_box()
    assert box
    width, height = box["width"] + 2 * MARGIN, box["height"] + 2 * MARGIN
    clip = FloatRect(x=box["x"] - MARGIN, y=box["y"] - MARGIN, width=width, height=height)
    element.page.screenshot(path=path, clip=clip)
    print(path)


def take_card(browser: Browser) -> None:
    """The card on a desktop and on a phone, and its unfolded parts."""
    with run_demo(clock=scenes.MORNING) as demo:
        with visit(browser, demo, device_scale_factor=2, **DEVICES["desktop-light"]) as page:
            save(clicks.card(page), IMAGES / "card.png")
        with visit(browser, demo, device_scale_factor=2, **DEVICES["phone-dark"]) as page:
            save(clicks.card(page), IMAGES / "card-phone.png")
        with visit(browser, demo, device_scale_factor=2, **DEVICES["desktop-light"]) as page:
            row = clicks.unfold(page, "Dishwasher")
            expect(row.locator(".why .hint, .awaited")).to_have_count(0, timeout=WAIT_MILLISECONDS)
            save(row, IMAGES / "card-appliance.png")
            row.get_by_role("button", expanded=True).click()
            choices = clicks.card(page).locator(".tradeoffs")
            choices.get_by_role("button").click()
            expect(choices.locator("b")).to_have_count(5, timeout=WAIT_MILLISECONDS)
            save(choices, IMAGES / "card-choices.png")


def take_new_home(browser: Browser) -> None:
    """The page that the first set-up leads to."""
    with (
        run_demo("--empty", clock=scenes.USUAL_DAY) as demo,
        visit(browser, demo, device_scale_factor=1.5) as page,
    ):
        clicks.add_integration(page)
        dialog = clicks.form(page, "Set up your home")
        clicks.pick(dialog, "Price sensor", clicks.PRICE_SENSOR)
        clicks.pick(dialog, "CO₂ sensor", clicks.CO2_SENSOR)
        dialog.get_by_role("spinbutton", name="Fees").fill("0.45")
        clicks.submit(dialog)
        clicks.form(page, "Check the price")
        clicks.submit(dialog)
        clicks.open_plan(dialog)
        save(clicks.card(page), IMAGES / "card-new-home.png")


def review(browser: Browser, folder: Path) -> None:
    """The demo's home; then the long night at negative prices, with no appliances and with ten."""

    def take(demo: Demo, scene: str) -> None:
        for name, device in DEVICES.items():
            with visit(browser, demo, "/wattwhen", **device) as page:
                save(clicks.card(page), folder / f"{scene}-{name}.png")

    folder.mkdir(parents=True, exist_ok=True)
    with run_demo(clock=scenes.USUAL_DAY) as demo:
        take(demo, "home")
    with tempfile.TemporaryDirectory() as name:
        prices = scenes.write_stormy_prices(Path(name) / "prices.csv")
        with run_demo("--empty", "--prices", prices, clock=scenes.BEFORE_LONG_NIGHT) as demo:
            entry = demo.ask(lambda api: set_up_prices(api, fee=0.04))
            take(demo, "none")
            demo.ask(lambda api: scenes.add_ten_appliances(api, entry))
            take(demo, "ten")


def main() -> None:
    """Take the pictures that the flags ask for."""
    parser = argparse.ArgumentParser(prog="scripts/screenshots", description=__doc__)
    parser.add_argument("--review", type=Path, metavar="FOLDER", help="not the manual's pictures")
    folder = parser.parse_args().review
    with chromium() as browser:
        if folder:
            review(browser, folder)
        else:
            take_card(browser)
            take_new_home(browser)


if __name__ == "__main__":
    main()
