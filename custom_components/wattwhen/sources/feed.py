"""What every input has in common: it refreshes in the background, and never raises."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER

# Feeds are asked this often whether they are due.
TICK = timedelta(minutes=5)
# A feed may start this much early. Otherwise a tick that drifts would delay it by a whole tick.
SLACK = timedelta(seconds=30)


class SourceError(Exception):
    """A source gave nothing usable. `key` names the cause in the translations."""

    def __init__(self, key: str, detail: object = "") -> None:
        super().__init__(f"{key} {detail}".strip())
        self.key = key
        self.detail = str(detail)


class Feed(ABC):
    """Keeps one input up to date."""

    name: str

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, notify: Callable[[], None]) -> None:
        self.hass = hass
        self.entry = entry
        self.error: SourceError | None = None
        self._notify = notify
        self._task: asyncio.Task[None] | None = None
        self._due: datetime | None = None

    @abstractmethod
    async def _async_fetch(self) -> None:
        """Bring the input up to date."""

    @callback
    def refresh(self) -> None:
        """Fetch in the background, unless that is under way or not yet due."""
        if self._task and not self._task.done():
            return
        if self._due is None or dt_util.utcnow() >= self._due - SLACK:
            self._task = self.entry.async_create_background_task(
                self.hass, self._async_refresh(), f"{DOMAIN} {self.name}"
            )

    @callback
    def retry_if_unavailable(self) -> None:
        """Fetch now if the last try failed because the source's integration had not loaded."""
        if self.error and self.error.key == "unavailable":
            self._due = None
            self.refresh()

    def _rest(self, duration: timedelta) -> None:
        """Do not fetch again until this much time has passed."""
        self._due = dt_util.utcnow() + duration

    def _watch(
        self, entity_ids: Iterable[str], action: Callable[[Event[EventStateChangedData]], None]
    ) -> None:
        self.entry.async_on_unload(async_track_state_change_event(self.hass, entity_ids, action))

    async def _async_refresh(self) -> None:
        try:
            await self._async_fetch()
        except SourceError as error:
            self._record(error)
        except Exception as error:
            # Other integrations' code runs here, and may raise anything.
            LOGGER.debug("Reading %s failed", self.name, exc_info=True)
            self._record(SourceError("no_answer", type(error).__name__))
        else:
            self._record(None)
        self._notify()

    def _record(self, error: SourceError | None) -> None:
        if error and not self.error:
            LOGGER.info("Cannot read %s: %s", self.name, error)
        elif self.error and not error:
            LOGGER.info("Reading %s again", self.name)
        self.error = error
