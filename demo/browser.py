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

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

from .api import Api, connect
from .server import HOST, ZONE, DemoError

ROOT = Path(__file__).parents[1]
DESKTOP = ViewportSize(width=1400, height=1100)
PHONE = ViewportSize(width=375, height=1100)
WAIT_MILLISECONDS = 60_000


@dataclass(frozen=True)
class Demo:
    """A running demo, and what it printed."""

    address: str
    log: Path
    output: str
    clock_ahead: timedelta

    def now(self) -> datetime:
        return datetime.now(UTC) + self.clock_ahead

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
            context.clock.set_system_time(demo.now())
        page = context.new_page()
        page.goto(path)
        page.wait_for_function("document.querySelector('home-assistant')?.hass?.user")
        yield page
