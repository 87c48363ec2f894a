"""Finds one's way about Home Assistant's frontend, as a person does."""

import warnings

from playwright.sync_api import Locator, Page
from playwright.sync_api import TimeoutError as WaitedTooLongError

from .browser import describe

SETTINGS = "/config/integrations/integration/wattwhen"
PRICE_SENSOR = "Spot price (generated)"
CO2_SENSOR = "CO₂ intensity (generated)"


def once_drawn(element: Locator) -> Locator:
    """Wait for an element of one of Home Assistant's own pages, which has just been opened.

    Those pages do not ask again for what a lost request was to bring, so one that stays without
    the element is loaded once more, with a warning. Wattwhen's card gets no such second chance.
    """
    try:
        element.wait_for()
    except WaitedTooLongError:
        warnings.warn(f"Loading again: {describe(element.page)}", stacklevel=2)
        element.page.reload()
    return element


def open_in_sidebar(page: Page, name: str) -> None:
    """Select an entry of the sidebar."""
    page.locator("ha-sidebar").get_by_role("listitem").filter(has_text=name).click()


def add_integration(page: Page) -> None:
    """Go from any page to Wattwhen's first form."""
    page.goto("/config/integrations/dashboard")
    once_drawn(page.get_by_role("button", name="Add integration")).click()
    page.get_by_placeholder("Search all").fill("Wattwhen")
    page.get_by_text("Wattwhen", exact=True).first.click()


def form(page: Page, title: str) -> Locator:
    """Wait for a form, and return the dialog that it is in."""
    dialog = page.locator("dialog-data-entry-flow")
    dialog.get_by_text(title, exact=True).first.wait_for()
    dialog.get_by_role("button", name="Submit").wait_for()
    return dialog


def pick(dialog: Locator, field: str, choice: str) -> None:
    """Choose an entity in a field."""
    dialog.get_by_role("button", name=field).click()
    picker = dialog.locator("ha-picker-combo-box")
    picker.get_by_placeholder("Search").fill(choice)
    picker.get_by_text(choice).first.click()
    picker.wait_for(state="hidden")


def open_plan(dialog: Locator) -> None:
    """Follow the link on which the first set-up ends."""
    dialog.get_by_role("link", name="Open your plan").click()


def submit(dialog: Locator) -> None:
    """Send a form."""
    dialog.get_by_role("button", name="Submit").click()


def card(page: Page) -> Locator:
    """Wait until the card shows a plan, and return it."""
    found = page.locator("wattwhen-card")
    found.get_by_role("slider").wait_for()
    page.locator("#ha-launch-screen").wait_for(state="detached")
    return found


def lane(page: Page, name: str) -> Locator:
    """Return a device's row of the card."""
    return page.locator("wattwhen-card").get_by_role("group", name=name, exact=True)


def unfold(page: Page, name: str) -> Locator:
    """Open a device's details, and return its row."""
    row = lane(page, name)
    row.get_by_role("button", expanded=False).first.click()
    return row
