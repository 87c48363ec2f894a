"""Sends events so that a restart neither loses nor repeats one."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.start import async_at_started

from ..devices.device import Device
from ..helpers.plain import plain
from ..storage.store import MemoryStore

# Automations attach their triggers only after Home Assistant says that it has started.
WAKE_SECONDS = 5


class Announcer:
    """Shows a change, writes it to the store, and only then sends its events."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, store: MemoryStore, show: Callable[[], None]
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._store = store
        self._show = show
        self._awake = False
        self._flush_pending = False
        self._events: list[tuple[str, dict[str, Any]]] = []

    @property
    def awake(self) -> bool:
        return self._awake and not self._hass.is_stopping

    @callback
    def start(self, on_wake: Callable[[datetime], None]) -> None:
        @callback
        def wake(now: datetime) -> None:
            self._awake = True
            self.flush_soon()
            on_wake(now)

        @callback
        def started(hass: HomeAssistant) -> None:
            self._entry.async_on_unload(async_call_later(hass, WAKE_SECONDS, wake))

        if self._hass.state is CoreState.running:
            self._awake = True
        else:
            self._entry.async_on_unload(async_at_started(self._hass, started))

    @callback
    def queue(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        whose = {"device_id": device.device_id, "entity_id": device.entity_id, "name": device.name}
        self._events.append((event_type, whose | plain(data)))
        self.flush_soon()

    @callback
    def flush_soon(self) -> None:
        if not self._flush_pending:
            self._flush_pending = True
            # Not eagerly: the caller is in the middle of its change.
            self._entry.async_create_task(self._hass, self._async_flush(), eager_start=False)

    async def _async_flush(self) -> None:
        self._flush_pending = False
        self._show()
        events: list[tuple[str, dict[str, Any]]] = []
        if self._awake:
            events, self._events = self._events, []
        await self._store.async_save()
        for event_type, data in events:
            self._hass.bus.async_fire(event_type, data)
