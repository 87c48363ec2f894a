"""Reads a source once, so that a form can show what was understood before it is saved."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..feed import SourceError
from ..quarters import quarter_at
from ..settings import Includes
from .actions import ActionSource
from .find import PriceSource, find_source, find_spot_source
from .quote import Answers, Quote, quote
from .reading import Reading


@dataclass(frozen=True)
class Preview:
    """A source's name and present prices."""

    name: str
    reading: Reading
    spot: Reading | None = None

    def quote(self, answers: Answers, *, hourly: bool = False) -> Quote:
        """Return the present price, or the nearest one that is listed."""
        now = quarter_at(dt_util.utcnow())
        nearest = min(self.reading.prices, key=lambda quarter: abs(quarter - now))
        return quote(self.reading, self.spot, answers, nearest, hourly=hourly)

    def hides_spot_price(self, includes: Includes | None = None) -> bool:
        """Whether only the household can tell how far the prices are above the spot price."""
        return self.quote(Answers(includes=includes)).spot is None


async def async_preview(hass: HomeAssistant, entity_id: str) -> Preview:
    """Read an entity's prices, or raise a SourceError that says why they cannot be read."""
    source = find_source(hass, entity_id)
    reading = (
        await _async_ask(hass, source) if isinstance(source, ActionSource) else source.read(hass)
    )
    if not reading.prices:
        raise SourceError("no_list")
    if reading.end <= quarter_at(dt_util.utcnow()):
        raise SourceError("outdated")
    return Preview(source.name, reading, await _async_spot(hass, find_spot_source(hass, entity_id)))


async def _async_ask(hass: HomeAssistant, source: ActionSource) -> Reading:
    today = dt_util.utcnow().astimezone(source.zone).date()
    reading = await source.async_read(hass, today)
    with suppress(SourceError):
        tomorrow = await source.async_read(hass, today + timedelta(days=1))
        return replace(reading, prices=reading.prices | tomorrow.prices)
    return reading


async def _async_spot(hass: HomeAssistant, source: PriceSource | None) -> Reading | None:
    if source is None:
        return None
    try:
        if isinstance(source, ActionSource):
            spot = await _async_ask(hass, source)
        else:
            spot = await source.async_read_spot(hass)
    except SourceError:
        return None
    return spot if spot.prices else None
