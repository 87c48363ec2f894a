"""CO₂ forecasts from the grid operators of Denmark and Great Britain, for those who opt in."""

import asyncio
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any, override

from aiohttp import ClientResponse, hdrs
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.json import json_loads

from ..const import DOMAIN
from .co2 import plausible
from .feed import SLACK, TICK, Feed, SourceError
from .forecast import CO2, Forecast
from .quarters import PER_DAY, Quarters, quarter_at, since
from .rows import MAX_ROWS, read_rows, to_quarters

ENERGINET_URL = "https://api.energidataservice.dk/dataset/CO2EmisProg"
NESO_URL = "https://api.carbonintensity.org.uk"

TIMEOUT_SECONDS = 30
MAX_BYTES = 2_000_000
LONGEST_BACK_OFF = timedelta(hours=2)
LONGEST_RETRY_AFTER = timedelta(days=1)
# Earlier days give the typical day that continues the forecast past its end.
FIRST_PAST_DAYS = 6


@dataclass(frozen=True)
class Service:
    """Whom to credit, how often and how to ask, and where the reply has its rows."""

    attribution: str
    interval: timedelta
    # From the start of the period wanted, to a URL and its query.
    request: Callable[[datetime], tuple[str, dict[str, str]]]
    rows: Callable[[Any], list[dict[str, Any]]]


def outward_code(postcode: str) -> str | None:
    """Return the first half of a British postcode, which is all that NESO is told."""
    found = re.fullmatch(r"([A-Z]{1,2}[0-9][A-Z0-9]?) *([0-9][A-Z]{2})?", postcode.strip().upper())
    return found[1] if found else None


def energinet(area: str) -> Service:
    """Energinet's forecast for DK1 or DK2."""

    def request(start: datetime) -> tuple[str, dict[str, str]]:
        days = (dt_util.utcnow() - start).days
        return ENERGINET_URL, {
            "start": f"now-P{days}D" if days else "StartOfDay",
            "filter": json.dumps({"PriceArea": [area]}),
            "columns": "Minutes5UTC,CO2Emission",
            "sort": "Minutes5UTC ASC",
            "limit": str(MAX_ROWS),
        }

    def rows(reply: Any) -> list[dict[str, Any]]:
        # These times have no zone, but are UTC.
        return [
            {"start": f"{row['Minutes5UTC'].removesuffix('Z')}Z", "value": row.get("CO2Emission")}
            for row in reply["records"]
        ]

    credit = "Source: Energinet (www.energidataservice.dk), CC BY 4.0"
    return Service(credit, timedelta(hours=3), request, rows)


def neso(postcode: str | None) -> Service:
    """NESO's forecast for Great Britain, or for the region of a postcode."""

    def request(_: datetime) -> tuple[str, dict[str, str]]:
        path = f"intensity/{dt_util.utcnow():%Y-%m-%dT%H:%MZ}/fw48h"
        if postcode:
            path = f"regional/{path}/postcode/{postcode}"
        return f"{NESO_URL}/{path}", {}

    def rows(reply: Any) -> list[dict[str, Any]]:
        data = reply["data"]
        if postcode:
            data = (data[0] if isinstance(data, list) else data)["data"]
        return [row | {"value": (row.get("intensity") or {}).get("forecast")} for row in data]

    credit = "Carbon intensity from the National Energy System Operator, CC BY 4.0"
    return Service(credit, timedelta(hours=1), request, rows)


@dataclass
class _Held:
    """What outlives a reload: saving a form must not ask again, or cut a wait short."""

    values: Quarters
    due: datetime | None = None
    failures: int = 0


HELD: HassKey[dict[tuple[str, str | None], _Held]] = HassKey(f"{DOMAIN}_co2")


class Co2Service(Feed):
    """Polls a service. A failure leaves the last forecast in place."""

    name = "the CO₂ forecast"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        area: str,
        postcode: str | None,
    ) -> None:
        super().__init__(hass, entry, notify)
        self._service = neso(postcode) if area == "gb" else energinet(area.upper())
        self._held = hass.data.get(HELD, {}).get((area, postcode), _Held({}))
        hass.data[HELD] = {(area, postcode): self._held}
        self._due = self._held.due
        self._forecast: Forecast | None = None
        self.attribution = self._service.attribution

    @property
    def forecast(self) -> Forecast | None:
        """The intensity at any time, or None once the last forecast has run out."""
        values = self._held.values
        if not values or max(values) < quarter_at(dt_util.utcnow()):
            return None
        if self._forecast is None:
            self._forecast = Forecast(values, dt_util.get_default_time_zone(), CO2)
        return self._forecast

    @override
    async def _async_fetch(self) -> None:
        held, now = self._held, dt_util.utcnow()
        # Count this as a failure until it has succeeded.
        self._wait(min(TICK * 2 ** min(held.failures, 10), LONGEST_BACK_OFF))
        held.failures += 1
        url, query = self._service.request(
            now if held.values else now - timedelta(days=FIRST_PAST_DAYS)
        )
        async with (
            asyncio.timeout(TIMEOUT_SECONDS),
            async_get_clientsession(self.hass).get(url, params=query) as response,
        ):
            if response.status != HTTPStatus.OK:
                if wait := _retry_after(response.headers.get(hdrs.RETRY_AFTER, "")):
                    self._wait(wait + SLACK)
                raise SourceError("no_answer", f"HTTP {response.status}")
            body = await _async_body(response)
        values = await self.hass.async_add_executor_job(self._read, body)
        if not values:
            raise SourceError("no_list")
        held.values = since(held.values, quarter_at(now) - CO2.days * PER_DAY) | values
        held.failures, self._forecast = 0, None
        self._wait(self._service.interval)

    def _read(self, body: bytes) -> Quarters:
        return plausible(to_quarters(read_rows(self._service.rows(json_loads(body)), ("value",))))

    def _wait(self, duration: timedelta) -> None:
        self._rest(duration)
        self._held.due = self._due


async def _async_body(response: ClientResponse) -> bytes:
    body = bytearray()
    async for chunk in response.content.iter_any():
        body += chunk
        if len(body) > MAX_BYTES:
            raise SourceError("no_answer", "reply too long")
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
