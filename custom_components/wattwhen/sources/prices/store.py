"""Keeps recent prices on disk: sources forget them, and estimates and savings need them."""

from collections.abc import Sequence
from typing import Any, get_args

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ...const import DOMAIN, LOGGER
from ..rows import number
from ..settings import Includes
from .feed import PriceFeed
from .reading import Reading

VERSION = 1
SAVE_DELAY_SECONDS = 60


class PriceStore:
    """A copy of the feeds' prices. Losing it costs only a few days of better estimates."""

    def __init__(self, hass: HomeAssistant, entry_id: str, feeds: Sequence[PriceFeed] = ()) -> None:
        self._store = Store[dict[str, Any]](hass, VERSION, f"{DOMAIN}.{entry_id}.prices")
        self._feeds = feeds
        self._saved: list[Reading | None] = []
        self._unsaved = False

    async def async_load(self) -> None:
        try:
            data = await self._store.async_load() or {}
            for feed in self._feeds:
                if (stored := data.get(feed.name)) and stored["entity_id"] == feed.entity_id:
                    feed.reading = _read(stored)
        except HomeAssistantError as error:
            # Such as a newer release's file, which that release will want back.
            LOGGER.warning("Starting without the stored prices: %s", error)
            self._store.make_read_only()
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            LOGGER.warning("Starting without the stored prices, which are damaged: %r", error)
        self._saved = [feed.reading for feed in self._feeds]

    @callback
    def save_if_changed(self) -> None:
        readings = [feed.reading for feed in self._feeds]
        if readings != self._saved:
            self._saved, self._unsaved = readings, True
            self._store.async_delay_save(self._contents, SAVE_DELAY_SECONDS)

    async def async_flush(self) -> None:
        if self._unsaved:
            await self._store.async_save(self._contents())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    def _contents(self) -> dict[str, Any]:
        self._unsaved = False
        return {
            feed.name: {
                "entity_id": feed.entity_id,
                "currency": reading.currency,
                "includes": reading.includes,
                "vat": reading.vat,
                "prices": sorted(reading.prices.items()),
            }
            for feed in self._feeds
            if (reading := feed.reading)
        }


def _read(stored: dict[str, Any]) -> Reading:
    prices = {
        int(quarter): price
        for quarter, raw in stored["prices"]
        if (price := number(raw)) is not None and 0 < quarter < 10**7
    }
    if not prices or stored["includes"] not in get_args(Includes):
        raise ValueError("no prices, or unknown contents")
    return Reading(prices, str(stored["currency"]), stored["includes"], number(stored["vat"]))
