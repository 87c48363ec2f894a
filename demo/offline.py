"""Runs Home Assistant so that it neither listens on nor reaches anything but this computer.

Even a bare Home Assistant fetches a catalogue and logos, and speaks mDNS. Its requirements are
installed by another process, which this does not hinder.

Usage: python offline.py CONFIG_FOLDER [UNIX_TIME]
"""

import socket
import sys
from typing import Any, NoReturn
from unittest.mock import patch

from aiohttp.abc import AbstractResolver

LOOPBACK = ("127.0.0.1", "::1", "localhost")


class NoResolver(AbstractResolver):
    """Knows no names. Home Assistant's own asks from C, where the audit hook cannot see it."""

    async def resolve(self, host: str, *_args: Any, **_kwargs: Any) -> NoReturn:
        raise OSError(f"The demo is offline, so it does not look up {host}")

    async def close(self) -> None:
        pass

    real_close = close


def refuse_other_hosts(event: str, arguments: tuple[Any, ...]) -> None:
    """Stop a socket call that names another host, before it is made."""
    if event == "socket.getaddrinfo":
        host = arguments[0]
    elif event in ("socket.bind", "socket.connect", "socket.sendto"):
        if arguments[0].family not in (socket.AF_INET, socket.AF_INET6):
            return
        host = arguments[1][0]
    else:
        return
    if host not in LOOPBACK:
        raise OSError(f"The demo is offline, so it does not use {host}")


def main(folder: str, clock: str | None = None) -> int:
    """Run Home Assistant until it is stopped, and return its exit status."""
    sys.addaudithook(refuse_other_hosts)
    if clock:
        import time_machine

        time_machine.travel(float(clock)).start()

    # Imported last: Home Assistant reads the clock as it loads.
    from homeassistant.__main__ import main as run_home_assistant

    sys.argv = ["hass", "--config", folder, "--log-no-color"]
    with patch("homeassistant.helpers.aiohttp_client._async_make_resolver", lambda _: NoResolver()):
        return run_home_assistant()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
