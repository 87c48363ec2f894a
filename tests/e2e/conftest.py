import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from demo.browser import ROOT, WAIT_MILLISECONDS, chromium, describe, run_demo, visit
from demo.scenes import USUAL_DAY

AXE = ROOT / "card" / "node_modules" / "axe-core" / "axe.min.js"
# Home Assistant says this of every custom integration.
UNTESTED = "has not been tested by Home Assistant"
# A busy machine makes anything slow. The event loop's stalls are measured in the benchmarks.
SLOW = re.compile(r"\) took [\d.]+ seconds|is taking (over|longer than)")

expect.set_options(timeout=WAIT_MILLISECONDS)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """Adds to a failure what each open page showed."""
    report = yield
    if report.failed and (browser := item.funcargs.get("browser")):
        pages = [page for context in browser.contexts for page in context.pages]
        report.sections += [("The page", describe(page)) for page in pages]
    return report


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="module")
def demo():
    """The demo's whole home. Each file has its own, to change as it likes."""
    with run_demo(clock=USUAL_DAY) as running:
        yield running


def complaints(demo):
    """Return the log's warnings and errors that concern us, and any blocking call."""
    records = re.split(r"^(?=\d{4}-\d\d-\d\d )", demo.log.read_text(), flags=re.MULTILINE)
    assert any(UNTESTED in record for record in records), "the log has changed its format"
    ours = re.compile(
        r"(?<!/)wattwhen|components/wattwhen|pyomo|highs|blocking call", re.IGNORECASE
    )
    found = [record for record in records if ours.search(record)]
    return [record for record in found if UNTESTED not in record and not SLOW.search(record)]


@pytest.fixture
def open_page(browser, demo):
    """Opens pages. Afterwards, neither the card nor the integration may have complained."""
    pages = []

    def opened(path="/", **device):
        pages.append(visits.enter_context(visit(browser, demo, path, **device)))
        return pages[-1]

    with ExitStack() as visits:
        yield opened
        stacks = [error.stack or "" for page in pages for error in page.page_errors(filter="all")]
    assert not [stack for stack in stacks if "wattwhen-card.js" in stack]
    assert not complaints(demo)


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def barriers():
    """Returns what axe finds in the way of people with disabilities, within an element."""

    def find(element):
        element.page.evaluate(AXE.read_text())
        found = element.evaluate("element => axe.run(element)")
        assert found["passes"]
        return [
            (each["id"], node["html"]) for each in found["violations"] for node in each["nodes"]
        ]

    return find
