"""Keeps on disk what the sources themselves forget: recent prices, peaks and price lists."""

from collections.abc import Sequence
from typing import Any, Protocol

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ..const import DOMAIN, LOGGER

VERSION = 1
SAVE_DELAY_SECONDS = 60


class Kept(Protocol):
    """A feed with something to keep."""

    key: str

    def to_store(self) -> dict[str, Any] | None:
        """Return what to keep."""

    def restore(self, stored: dict[str, Any]) -> None:
        """Take stored data back, unless it is from another source. Raise if it is damaged."""


class SourceStore:
    """One file for all feeds. If it is lost, the feeds fetch or relearn what it held."""

    def __init__(self, hass: HomeAssistant, entry_id: str, feeds: Sequence[Kept] = ()) -> None:
        self._store = Store[dict[str, Any]](hass, VERSION, f"{DOMAIN}.{entry_id}.sources")
        self._feeds = feeds
        self._latest: dict[str, Any] = {}
        self._unsaved = False

    async def async_load(self) -> None:
        try:
            data = await self._store.async_load() or {}
        except HomeAssistantError as error:
            # The file may come from a newer release, so it is left as it is.
            LOGGER.warning("Starting without the stored prices: %s", error)
            self._store.make_read_only()
            data = {}
        for feed in self._feeds:
            try:
                if stored := data.get(feed.key):
                    feed.restore(stored)
            except (ValueError, LookupError, TypeError, AttributeError) as error:
                LOGGER.warning(
                    "Starting without the stored %s, which are damaged: %r", feed.key, error
                )
        self._latest = self._contents()

    @callback
    def save_if_changed(self) -> None:
        if (contents := self._contents()) != self._latest:
            self._latest, self._unsaved = contents, True
            self._store.async_delay_save(self._take_latest, SAVE_DELAY_SECONDS)

    async def async_flush(self) -> None:
        if self._unsaved:
            await self._store.async_save(self._take_latest())

    async def async_remove(self) -> None:
        await self._store.async_remove()

    def _contents(self) -> dict[str, Any]:
        return {feed.key: stored for feed in self._feeds if (stored := feed.to_store())}

    def _take_latest(self) -> dict[str, Any]:
        self._unsaved = False
        return self._latest
