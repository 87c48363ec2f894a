"""One Home Assistant process, and the configuration folder that it starts from."""

import asyncio
import json
import os
import shutil
import socket
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

HOST = "127.0.0.1"
ZONE = ZoneInfo("Europe/Stockholm")
LOG = "output.log"
STOP_SECONDS = 30

_HERE = Path(__file__).parent
_INTEGRATIONS = (_HERE.parent / "custom_components" / "wattwhen", _HERE / "demo_home")


class DemoError(Exception):
    """The demo cannot go on, for a reason that the message gives."""


def claim_port(wanted: int | None) -> int:
    """Return the wanted port if it is free. If none is wanted: 8123, or else any free one."""
    for port in (8123, 0) if wanted is None else (wanted,):
        with suppress(OSError, OverflowError), socket.create_server((HOST, port)) as probe:
            return int(probe.getsockname()[1])
    raise DemoError(f"Port {wanted} is taken or not allowed; choose another, or leave --port out.")


def write_configuration(folder: Path, port: int, demo_home: Mapping[str, Any]) -> None:
    """Make the folder an onboarded installation that has Wattwhen's files but no entry for it."""
    for source in _INTEGRATIONS:
        target = folder / "custom_components" / source.name
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))

    no_login = {"type": "trusted_networks", "trusted_networks": [HOST], "allow_bypass_login": True}
    configuration = {
        "homeassistant": {
            "name": "Demo home",
            "latitude": 55.7,
            "longitude": 13.2,
            "elevation": 40,
            "time_zone": ZONE.key,
            "country": "SE",
            "currency": demo_home["currency"],
            "unit_system": "metric",
            "auth_providers": [no_login],
        },
        "energy": {},
        "logbook": {},
        "demo_home": demo_home,
    }
    # JSON is YAML.
    (folder / "configuration.yaml").write_text(
        "".join(f"{key}: {json.dumps(value)}\n" for key, value in configuration.items())
        + "automation: !include automations.yaml\n"
    )
    (folder / "automations.yaml").write_text("[]\n")

    # Stored, since an address given in YAML is only on trial and is dropped after five minutes.
    _store(folder, "http", 1, {"server_host": [HOST], "server_port": port})
    # Onboarding by its forms would add integrations that need the internet.
    _store(folder, "onboarding", 4, {"done": ["user", "core_config", "analytics", "integration"]})
    marketplace = {
        "entry_id": "marketplace",
        "domain": "marketplace",
        "title": "Marketplace",
        "source": "system",
        "version": 1,
        "data": {},
        "disabled_by": "user",
    }
    _store(folder, "core.config_entries", 1, {"entries": [marketplace]})


def _store(folder: Path, key: str, version: int, data: Mapping[str, Any]) -> None:
    """Write a store in an old format, which every later Home Assistant migrates."""
    path = folder / ".storage" / key
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"key": key, "version": version, "data": data}))


@asynccontextmanager
async def run_home_assistant(
    python: str, folder: Path, clock_ahead: timedelta
) -> AsyncIterator[asyncio.subprocess.Process]:
    """Keep Home Assistant running for the length of the block."""
    clock = [str((datetime.now(UTC) + clock_ahead).timestamp())] if clock_ahead else []
    # With the repository on its path, Home Assistant would not look in the folder for integrations.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    with (folder / LOG).open("ab") as log:
        process = await asyncio.create_subprocess_exec(
            *(python, "-P", str(_HERE / "offline.py"), str(folder), *clock),
            cwd=folder,
            env=environment,
            stdin=asyncio.subprocess.DEVNULL,
            stdout=log,
            stderr=log,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        try:
            await asyncio.wait_for(process.wait(), STOP_SECONDS)
        except TimeoutError:
            process.kill()
            await process.wait()
