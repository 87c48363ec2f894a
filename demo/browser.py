"""Starts the demo and opens it in Chromium, for the browser tests and the screenshots."""

import asyncio
import os
import re
import shutil
import subprocess
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Error, Page, ViewportSize, sync_playwright

from .api import Api, connect
from .server import HOST, ZONE, DemoError

ROOT = Path(__file__).parents[1]
DESKTOP = ViewportSize(width=1400, height=1100)
PHONE = ViewportSize(width=375, height=1100)
WAIT_MILLISECONDS = 60_000
# Playwright's own clock also replaces the timers, and may then run two timeouts of 0 ms out of
# order. The frontend relies on their order as it loads its words, and is left without labels.
SHIFT_CLOCK = """{
    const realNow = Date.now;
    Date.now = () => realNow() + window.clockAheadMilliseconds;
    Date = new Proxy(Date, {
        construct: (Real, given, target) =>
            Reflect.construct(Real, given.length ? given : [Date.now()], target),
    });
}"""


@dataclass(frozen=True)
class Demo:
    """A running demo, and what it printed."""

    address: str
    log: Path
    output: str
    clock_ahead: timedelta

    def ask[T](self, job: Callable[[Api], Awaitable[T]]) -> T:
        """Do something over the API, in a thread, since Playwright holds this one's event loop."""

        async def work() -> T:
            async with connect(self.address, WAIT_MILLISECONDS / 1000) as api:
                return await job(api)

        with ThreadPoolExecutor() as threads:
            return threads.submit(asyncio.run, work()).result()


@contextmanager
def run_demo(*flags: str | Path, clock: str | None = None) -> Iterator[Demo]:
    """Run `scripts/demo` for the length of the block, at a local time if one is given."""
    command = [ROOT / "scripts" / "demo", "--port", "0", *flags]
    command += ["--clock", clock] if clock else []
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        assert process.stdout
        try:
            output = process.stdout.readline()
            start = clock and datetime.fromisoformat(clock).replace(tzinfo=ZONE)
            ahead = start - datetime.now(UTC) if start else timedelta()
            while not (found := re.search(r"^Log: (.+)\nOpen (\S+)", output, re.MULTILINE)):
                if not (line := process.stdout.readline()):
                    raise DemoError(f"The demo ended with status {process.wait()}.")
                output += line
            yield Demo(found[2], Path(found[1]), output, ahead)
        finally:
            process.terminate()


@contextmanager
def chromium() -> Iterator[Browser]:
    """Launch $CHROMIUM, else one on PATH, else Playwright's own. It knows no other host."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    offline = f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {HOST}"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=[offline, "--disable-gpu"])


@contextmanager
def visit(browser: Browser, demo: Demo, path: str = "/", **device: Any) -> Iterator[Page]:
    """Open a page of the demo in a browser profile of its own, whose clock is the demo's."""
    usual: dict[str, Any] = {"viewport": DESKTOP, "locale": "en-GB", "timezone_id": ZONE.key}
    with browser.new_context(base_url=demo.address, **usual | device) as context:
        context.set_default_timeout(WAIT_MILLISECONDS)
        if demo.clock_ahead:
            ahead = demo.clock_ahead // timedelta(milliseconds=1)
            context.add_init_script(f"window.clockAheadMilliseconds = {ahead}; {SHIFT_CLOCK}")
        page = context.new_page()
        try:
            page.goto(path)
            page.wait_for_function("document.querySelector('home-assistant')?.hass?.user")
        except Error as error:
            error.add_note(describe(page))
            raise
        yield page


def describe(page: Page) -> str:
    """Return a page's address, its latest errors and, in brief, what it shows."""
    try:
        messages = page.console_messages()
        errors = [each.text for each in messages if each.type == "error"]
        errors += [each.message for each in page.page_errors()]
        shown = page.locator("body").aria_snapshot(timeout=10_000).splitlines()
    except Error as error:
        return f"{page.url} does not answer: {error.message}"
    if len(shown) > 120:
        # A dialog comes last.
        shown[60:-60] = ["…"]
    lines = [page.url, *(f"Error: {each}" for each in errors[-10:]), *shown]
    return "\n".join(line[:200] for line in lines)
