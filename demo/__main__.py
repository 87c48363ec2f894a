"""The demo's command line."""

import argparse
import asyncio
import signal
import sys
import tempfile
from datetime import datetime
from pathlib import Path

from .api import Json, connect
from .household import set_up_home
from .server import HOST, LOG, ZONE, DemoError, claim_port, run_home_assistant, write_configuration

RESTART_STATUS = 100
READY = "Open "


def parse_arguments() -> argparse.Namespace:
    """Read the flags."""
    parser = argparse.ArgumentParser(
        prog="scripts/demo",
        description="Start Home Assistant on this computer, with a simulated home that is planned.",
    )
    add = parser.add_argument
    add("--port", type=int, help="default: 8123, or any free port if that is taken")
    add("--empty", action="store_true", help="leave Wattwhen for you to set up")
    add("--clock", type=datetime.fromisoformat, metavar="TIME", help="start at this ISO time")
    add("--python", default=sys.executable, help="the Python of another Home Assistant")
    return parser.parse_args()


def describe(plan: Json) -> str:
    """Return the recommended starts, one a line."""
    lines = [f"Recommended starts ({ZONE.key}):"]
    for appliance in sorted(plan["appliances"], key=lambda run: run["start"] or "later"):
        start = appliance["start"] and datetime.fromisoformat(appliance["start"]).astimezone(ZONE)
        lines.append(f"  {appliance['name']:<12}" + (f"{start:%a %H:%M}" if start else "on request"))
    return "\n".join(lines)


async def welcome(address: str, folder: Path, *, empty: bool) -> None:
    """Set the home up once Home Assistant has started, and say where it is."""
    async with connect(address) as api:
        if not empty:
            print(describe(await set_up_home(api)))
    print(f"Log: {folder / LOG}\n{READY}{address} (Ctrl+C stops it)", flush=True)


async def serve(python: str, folder: Path, clock: datetime | None) -> None:
    """Run Home Assistant until cancelled, starting it again when it asks for that."""
    while True:
        async with run_home_assistant(python, folder, clock) as process:
            status = await process.wait()
        if status == 0:
            raise asyncio.CancelledError
        if status != RESTART_STATUS:
            raise DemoError(f"Home Assistant stopped with status {status}.")


async def run(arguments: argparse.Namespace, folder: Path) -> None:
    """Run the demo until a signal or Home Assistant ends it."""
    port = claim_port(arguments.port)
    clock = arguments.clock and arguments.clock.replace(tzinfo=arguments.clock.tzinfo or ZONE)
    write_configuration(folder, port, {})
    print("Starting Home Assistant. The first time, it takes a minute or two.", flush=True)

    async with asyncio.TaskGroup() as tasks:
        server = tasks.create_task(serve(arguments.python, folder, clock))
        greeter = tasks.create_task(welcome(f"http://{HOST}:{port}", folder, empty=arguments.empty))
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
