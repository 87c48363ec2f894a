"""Asks public servers for data, within limits of time and size, and knows when to ask again."""

import asyncio
from collections.abc import Mapping
from datetime import UTC, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus

from aiohttp import ClientError, ClientResponse, hdrs
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.util import dt as dt_util

from .feed import TICK, SourceError

TIMEOUT_SECONDS = 30
LONGEST_RETRY_AFTER = timedelta(days=1)


class DownloadError(SourceError):
    """A request failed. `retry_after` is how long the server asked to be left alone."""

    def __init__(
        self, detail: str, status: int | None = None, retry_after: timedelta | None = None
    ) -> None:
        super().__init__("no_answer", detail)
        self.status = status
        self.retry_after = retry_after


async def async_download(
    hass: HomeAssistant,
    url: str,
    query: Mapping[str, str] | None = None,
    *,
    max_bytes: int,
    follow_redirects: bool = True,
) -> bytes:
    """Return the body of a reply, or raise a DownloadError."""
    session = async_get_clientsession(hass)
    try:
        async with (
            asyncio.timeout(TIMEOUT_SECONDS),
            session.get(url, params=query, allow_redirects=follow_redirects) as response,
        ):
            if response.status != HTTPStatus.OK:
                wait = _retry_after(response.headers.get(hdrs.RETRY_AFTER, ""))
                raise DownloadError(f"HTTP {response.status}", response.status, wait)
            return await _async_body(response, max_bytes)
    except (TimeoutError, ClientError) as error:
        raise DownloadError(type(error).__name__) from error


def back_off(earlier_failures: int, longest: timedelta) -> timedelta:
    """Return the wait after a failure: five minutes, doubling with each one in a row."""
    return min(TICK * (1 << min(earlier_failures, 10)), longest)


async def _async_body(response: ClientResponse, max_bytes: int) -> bytes:
    body = bytearray()
    async for chunk in response.content.iter_any():
        body += chunk
        if len(body) > max_bytes:
            raise DownloadError(f"> {max_bytes / 1e6:g} MB")
    return bytes(body)


def _retry_after(header: str) -> timedelta | None:
    """Read a wait given in seconds or as a date."""
    try:
        if header.strip().isdecimal():
            wait = timedelta(seconds=int(header))
        else:
            until = parsedate_to_datetime(header)
            wait = until.replace(tzinfo=until.tzinfo or UTC) - dt_util.utcnow()
    except ValueError, OverflowError:
        return None
    return min(wait, LONGEST_RETRY_AFTER) if wait > timedelta() else None
