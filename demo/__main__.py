"""The demo's command line."""

import argparse
import asyncio
import signal
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from wattwhen.cli.options import time_zone
from wattwhen.tables.units import PRICE_UNITS

from .api import Json, connect
from .household import set_up_home
from .played import read_played
from .server import HOST, LOG, ZONE, DemoError, claim_port, run_home_assistant, write_configuration

RESTART_STATUS = 100
START_SECONDS = 900


def iso_time(text: str) -> datetime:
    """Read a time, which is the demo home's own unless it has an offset."""
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or ZONE)


def parse_arguments() -> argparse.Namespace:
    """Read the flags."""
    parser = argparse.ArgumentParser(
        prog="scripts/demo",
        description="Start Home Assistant on this computer, with a simulated home that is planned.",
    )
    add = parser.add_argument
    add("--port", type=int, help="default: 8123, or any free port if that is taken")
    add("--prices", type=Path, metavar="FILE", help="play spot prices from a CSV file")
    add("--co2", type=Path, metavar="FILE", help="play CO₂ intensity from a CSV file")
    for name in ("price", "co2"):
        add(f"--{name}-column", metavar="NAME", help="for a file with several columns")
    add("--price-unit", choices=PRICE_UNITS, help="for a file that names none")
    add("--time-zone", type=time_zone, metavar="ZONE", help="for a file that names none")
    add("--empty", action="store_true", help="leave Wattwhen for you to set up")
    add("--clock", type=iso_time, metavar="TIME", help="start at, say, 2026-10-24T18:00")
    add("--python", default=sys.executable, help="the Python of another Home Assistant")
    return parser.parse_args()


def describe(plan: Json, played: Json) -> str:
    """Return the recommended starts, one a line."""
    prices, co2 = ("from your file" if key in played else "generated" for key in ("prices", "co2"))
    lines = [f"Prices: {prices}. CO₂: {co2}.", f"Recommended starts ({ZONE.key}):"]
    for appliance in sorted(plan["appliances"], key=lambda run: run["start"] or "later"):
        start = appliance["start"] and datetime.fromisoformat(appliance["start"]).astimezone(ZONE)
        when = f"{start:%a %H:%M}" if start else "nothing planned"
        lines.append(f"  {appliance['name']:<12}{when}")
    return "\n".join(lines)


async def welcome(address: str, folder: Path, played: Json, *, empty: bool) -> None:
    """Set the home up once Home Assistant has started, and say where it is."""
    async with connect(address, START_SECONDS) as api:
        if not empty:
            print(describe(await set_up_home(api, played["currency"]), played))
    print(f"Log: {folder / LOG}\nOpen {address} (Ctrl+C stops it)", flush=True)


async def serve(python: str, folder: Path, clock_ahead: timedelta) -> None:
    """Run Home Assistant until cancelled, starting it again when it asks for that."""
    while True:
        async with run_home_assistant(python, folder, clock_ahead) as process:
            status = await process.wait()
        if status == 0:
            raise asyncio.CancelledError
        if status != RESTART_STATUS:
            raise DemoError(f"Home Assistant stopped with status {status}.")


async def run(arguments: argparse.Namespace, folder: Path) -> None:
    """Run the demo until a signal or Home Assistant ends it."""
    port = claim_port(arguments.port)
    now = datetime.now(UTC)
    clock: datetime = arguments.clock or now
    played = read_played(arguments, clock)
    write_configuration(folder, port, played)
    print("Starting Home Assistant. The first time, it takes a minute or two.", flush=True)

    async with asyncio.TaskGroup() as tasks:
        server = tasks.create_task(serve(arguments.python, folder, clock - now))
        address = f"http://{HOST}:{port}"
        greeter = tasks.create_task(welcome(address, folder, played, empty=arguments.empty))
        server.add_done_callback(lambda _: greeter.cancel())
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            asyncio.get_running_loop().add_signal_handler(number, _stop, server)


def _stop(server: asyncio.Task[None]) -> None:
    # A second signal must not interrupt the wait for Home Assistant to stop.
    if not server.cancelling():
        server.cancel()


def main() -> int:
    """Run the demo in a folder that is removed afterwards, and return the exit status."""
    arguments = parse_arguments()
    status = 0
    with tempfile.TemporaryDirectory(prefix="wattwhen-demo-") as name:
        log = Path(name) / LOG
        try:
            asyncio.run(run(arguments, Path(name)))
        except* DemoError as errors:
            if log.exists():
                print(*log.read_text().splitlines()[-40:], sep="\n", file=sys.stderr)
            print(*errors.exceptions, sep="\n", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    sys.exit(main())
