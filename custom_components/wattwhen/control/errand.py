"""Runs one device's work in a task of its own, so that a device that hangs delays no other."""

import asyncio
from collections.abc import Awaitable, Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback


class Errand:
    """Runs a job soon, never twice at once, and again if it was asked for while it ran."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, job: Callable[[], Awaitable[object]]
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._job = job
        self._task: asyncio.Task[None] | None = None
        self._wanted = False
        self._stopped = False

    @callback
    def soon(self, *_: object) -> None:
        self._wanted = True
        if not self._stopped and (self._task is None or self._task.done()):
            # Not eagerly: the caller is in the middle of its change.
            self._task = self._entry.async_create_background_task(
                self._hass, self._async_run(), "control", eager_start=False
            )

    async def async_stop(self) -> None:
        self._stopped = True
        if self._task and not self._task.done():
            self._task.cancel()
            await asyncio.wait([self._task], timeout=1)

    async def _async_run(self) -> None:
        while self._wanted and not self._stopped:
            self._wanted = False
            await self._job()
