"""Solar forecasts, through the platform that feeds the Energy dashboard."""

import asyncio
from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from datetime import datetime, timedelta
from itertools import pairwise
from typing import override

from homeassistant.components.energy.websocket_api import async_get_energy_platforms
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import MAJOR_VERSION, MINOR_VERSION
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .dashboard import async_dashboard
from .feed import Feed, SourceError
from .quarters import HOUR_SECONDS, PER_DAY, SECONDS, Period, Quarters, quarter_at, since, start_of
from .rows import read_rows

# Until Home Assistant 2026.11, Forecast.Solar's keys were the ends of their periods.
KEYED_BY_END = ("forecast_solar",) if (MAJOR_VERSION, MINOR_VERSION) < (2026, 11) else ()
# These have extra keys at sunrise and sunset, so each period lasts until the next key.
UNEVEN = ("forecast_solar",)
TIMEOUT_SECONDS = 10
KEPT_DAYS = 4
MAX_KW = 1000.0
# A forecast that cannot be renewed for this long is too old to plan on quietly.
STALE_AFTER = timedelta(hours=6)


async def async_solar_choices(hass: HomeAssistant) -> dict[str, str]:
    """Return the title of each config entry that gives a solar forecast."""
    return {
        entry.entry_id: entry.title or domain
        for domain in await async_get_energy_platforms(hass)
        for entry in hass.config_entries.async_entries(domain, include_ignore=False)
    }


class Solar(Feed):
    """Adds up the forecasts of every roof."""

    name = "the solar forecast"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        entry_ids: Sequence[str] | None,
    ) -> None:
        super().__init__(hass, entry, notify)
        self._entry_ids = entry_ids
        self._roofs: dict[str, Quarters] = {}
        # Since when each failing forecast has failed, by config entry.
        self._failing: dict[str, datetime] = {}

    def kw(self, quarter: int) -> float:
        return round(sum(_kw(roof, quarter) for roof in self._roofs.values()), 3)

    @property
    def issues(self) -> dict[str, dict[str, str]]:
        """The repair issue to raise if it lasts: a roof's forecast is stale, or there is none."""
        now = dt_util.utcnow()
        for entry_id, failed_at in self._failing.items():
            entry = self.hass.config_entries.async_get_entry(entry_id)
            if entry is None:
                return {"solar_forecast_missing": {}}
            if now - failed_at >= STALE_AFTER or quarter_at(now) not in self._roofs[entry_id]:
                return {"no_solar": {"forecast": entry.title or entry.domain}}
        return {}

    @override
    async def _async_fetch(self) -> None:
        wanted = self._entry_ids
        if wanted is None:
            wanted = (await async_dashboard(self.hass)).solar_forecasts
            # The dashboard goes on naming forecasts that have been replaced by others.
            wanted = list(filter(self.hass.config_entries.async_get_entry, wanted)) or wanted
        now = dt_util.utcnow()
        oldest = quarter_at(now) - KEPT_DAYS * PER_DAY
        self._roofs = {name: since(self._roofs.get(name, {}), oldest) for name in wanted}
        # One roof's failure must not cost the others their turn.
        results = await asyncio.gather(*map(self._async_read, wanted), return_exceptions=True)
        errors = {name: error for name, error in zip(wanted, results, strict=True) if error}
        self._failing = {name: self._failing.get(name, now) for name in errors}
        if errors:
            raise next(iter(errors.values()))

    async def _async_read(self, entry_id: str) -> None:
        if (entry := self.hass.config_entries.async_get_entry(entry_id)) is None:
            self._roofs[entry_id] = {}
            raise SourceError("missing")
        ask = (await async_get_energy_platforms(self.hass)).get(entry.domain)
        if ask is None or entry.state is not ConfigEntryState.LOADED:
            raise SourceError("unavailable", entry.domain)
        async with asyncio.timeout(TIMEOUT_SECONDS):
            reply = await ask(self.hass, entry.entry_id)
        # Solcast returns up to two years of history, which is too much to read on the event loop.
        wh_hours = copy(reply["wh_hours"]) if reply else None
        forecast = await self.hass.async_add_executor_job(to_kw, entry.domain, wh_hours)
        if not forecast:
            raise SourceError("no_list", entry.domain)
        self._roofs[entry.entry_id] |= forecast
        if max(forecast) < quarter_at(dt_util.utcnow()):
            raise SourceError("outdated", entry.domain)


def to_kw(domain: str, wh_hours: object) -> Quarters:
    """Return the mean power in each quarter-hour of the days that a forecast covers."""
    now = dt_util.utcnow().timestamp()
    wh = {
        row.start: row.value
        for row in read_rows(wh_hours, ())
        if row.value is not None and abs(row.start - now) < KEPT_DAYS * 24 * HOUR_SECONDS
    }
    if not wh:
        return {}
    first, last = (dt_util.as_local(start_of(int(key // SECONDS))) for key in (min(wh), max(wh)))
    days = dt_util.start_of_local_day(first), dt_util.start_of_local_day(last) + timedelta(days=1)
    kw = dict.fromkeys(range(*map(quarter_at, days)), 0.0)
    for start, end, energy in _periods(domain, wh):
        for quarter in range(int(start // SECONDS), -int(-end // SECONDS)):
            overlap = min(end, (quarter + 1) * SECONDS) - max(start, quarter * SECONDS)
            share = max(energy, 0.0) / 1000 * overlap / (end - start)
            kw[quarter] = min(kw.get(quarter, 0.0) + share * HOUR_SECONDS / SECONDS, MAX_KW)
    return kw


def _periods(domain: str, wh: dict[float, float]) -> list[Period]:
    """Return each key's period. It is never longer than the usual step, as nights are left out."""
    keys = sorted(wh)
    distances = [later - key for key, later in pairwise(keys)]
    usual = Counter(distances).most_common(1)[0][0] if distances else HOUR_SECONDS
    step = HOUR_SECONDS if domain in UNEVEN else min(usual, HOUR_SECONDS)
    if domain in KEYED_BY_END:
        lengths = zip(keys, [step, *distances], strict=True)
        return [(key - min(length, step), key, wh[key]) for key, length in lengths]
    lengths = zip(keys, [*distances, step], strict=True)
    return [(key, key + min(length, step), wh[key]) for key, length in lengths]


def _kw(roof: Quarters, quarter: int) -> float:
    # Free forecasts end with tomorrow, but the plan goes further. The last day is repeated.
    for back in range(3):
        if (kw := roof.get(quarter - back * PER_DAY)) is not None:
            return kw
    return 0.0
