"""CO₂ forecasts from the grid operators of Denmark and Great Britain, for those who opt in."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.json import json_loads

from ..const import DOMAIN
from .co2 import in_grams
from .download import DownloadError, async_download, back_off
from .feed import SLACK, Feed, SourceError
from .forecast import CO2, Forecast
from .quarters import PER_DAY, Quarters, quarter_at, since
from .rows import MAX_ROWS, read_rows, to_quarters

ENERGINET_URL = "https://api.energidataservice.dk/dataset/CO2EmisProg"
NESO_URL = "https://api.carbonintensity.org.uk"

MAX_BYTES = 2_000_000
LONGEST_BACK_OFF = timedelta(hours=2)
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
class _Kept:
    """What is kept across a reload, since saving a form must not ask again, or cut a wait short."""

    values: Quarters
    due: datetime | None = None
    failures: int = 0
    # NESO has no forecast for the postcode, so the national one is used.
    is_national: bool = False


KEPT: HassKey[dict[tuple[str, str | None], _Kept]] = HassKey(f"{DOMAIN}_co2")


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
        self._is_regional = area == "gb" and bool(postcode)
        self._kept = hass.data.get(KEPT, {}).get((area, postcode), _Kept({}))
        hass.data[KEPT] = {(area, postcode): self._kept}
        self._due = self._kept.due
        self._forecast: Forecast | None = None
        self.attribution = self._service.attribution

    @property
    def forecast(self) -> Forecast | None:
        """The intensity at any time, or None once the last forecast has run out."""
        values = self._kept.values
        if not values or max(values) < quarter_at(dt_util.utcnow()):
            return None
        if self._forecast is None:
            self._forecast = Forecast(values, dt_util.get_default_time_zone(), CO2)
        return self._forecast

    @override
    async def _async_fetch(self) -> None:
        kept, now = self._kept, dt_util.utcnow()
        # Counted as a failure in advance, so that an error of any kind leads to a wait.
        self._wait(back_off(kept.failures, LONGEST_BACK_OFF))
        kept.failures += 1
        try:
            values = await self._async_forecast()
        except DownloadError as error:
            if error.retry_after:
                self._wait(error.retry_after + SLACK)
            raise
        if not values:
            raise SourceError("no_list")
        kept.values = since(kept.values, quarter_at(now) - CO2.days * PER_DAY) | values
        kept.failures, self._forecast = 0, None
        self._wait(self._service.interval)

    async def _async_forecast(self) -> Quarters:
        if not self._is_regional:
            return await self._async_ask(self._service)
        if not self._kept.is_national:
            try:
                if values := await self._async_ask(self._service):
                    return values
            except DownloadError as error:
                # NESO refuses some valid postcodes, such as W2.
                if error.status not in (HTTPStatus.BAD_REQUEST, HTTPStatus.NOT_FOUND):
                    raise
        values = await self._async_ask(neso(None))
        self._kept.is_national = bool(values)
        return values

    async def _async_ask(self, service: Service) -> Quarters:
        past = timedelta(days=0 if self._kept.values else FIRST_PAST_DAYS)
        url, query = service.request(dt_util.utcnow() - past)
        body = await async_download(self.hass, url, query, max_bytes=MAX_BYTES)

        def read() -> Quarters:
            # An unknown postcode may also be answered with nothing, or with `null`.
            reply = json_loads(body or b"null")
            return in_grams(to_quarters(read_rows(reply and service.rows(reply), ("value",))))

        return await self.hass.async_add_executor_job(read)

    def _wait(self, duration: timedelta) -> None:
        self._rest(duration)
        self._kept.due = self._due
