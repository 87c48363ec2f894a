"""Control of the whole home."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.core import Event, HassJob, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..core.problem import Problem
from ..devices.device import Device
from ..devices.registry import KINDS
from .delivery import Stage
from .device import DeviceControl
from .driver import Stop
from .errand import Errand
from .hand_back import stored_hand_backs
from .home import ControlledHome
from .leaving import async_all_in_time, async_let_go
from .live_meter import LiveMeter
from .memory import ControlStore
from .reloading import is_reloading
from .reminders import ANSWER_EVENT

TROUBLE = "not_following"
# A restart first checks the configuration, and is called off if that is wrong.
RESTART_BEGINS_WITHIN = timedelta(minutes=5)


class Control:
    """Each device's control, and the handing back of devices that are connected no more."""

    def __init__(self, home: ControlledHome, store: ControlStore) -> None:
        self._home = home
        self._store = store
        self.devices = {
            device.id: DeviceControl(home, steering(device), store, self._is_in_use)
            for device in home.household
            if (steering := KINDS[device.kind].steering)
        }
        memory, entry = store.memory, home.config_entry
        memory.choices = {key: memory.choices[key] for key in self.devices}
        connected = {each.changes_key for each in self.devices.values()}
        self._left_over = stored_hand_backs(home.hass, store, memory.changes.keys() - connected)
        self._errands = [
            Errand(home.hass, entry, partial(self._async_finish_with, key))
            for key in self._left_over
        ]
        self._meter: LiveMeter | None = None
        if meter := entry.options.get("connection", {}).get("live_meter"):
            steerings = [each.steering for each in self.devices.values()]
            self._meter = LiveMeter(home, meter, steerings, lambda: self._look(at_once=True))
        memory.reloaded_at = None
        self._restart_asked_at: datetime | None = None

    @property
    def paused(self) -> bool:
        return self._store.memory.paused

    @property
    def troubles(self) -> set[str]:
        return {TROUBLE for each in self.devices.values() if each.has_failed}

    def pause(self, paused: bool) -> None:
        self._store.memory.paused = paused
        self._store.keep_soon()
        self._home.async_update_listeners()

    def view(self, device: Device) -> dict[str, Any]:
        """Return what control adds to a device's view."""
        return {"control": self.devices[device.id].view()} if device.id in self.devices else {}

    def adapt_copy(self, copy: Device) -> None:
        """Tell a copy of a device what the real one can be ordered to do."""
        if copy.id in self.devices:
            self.devices[copy.id].adapt_copy(copy)

    def diagnostics(self) -> dict[str, Any]:
        views = {key: each.view() for key, each in self.devices.items()}
        return {"devices": views, "memory": self._store.memory.to_dict()}

    def measured(self, house: Problem, now: datetime) -> Problem:
        """Return the house to plan for, with what the live meter knows of it."""
        return self._meter.measured(house, now) if self._meter else house

    @callback
    def start(self) -> None:
        hass, on_unload = self._home.hass, self._home.config_entry.async_on_unload
        for each in self.devices.values():
            each.start()
        if self._meter:
            self._meter.start()
        on_unload(self._home.async_add_listener(self._look))
        on_unload(hass.bus.async_listen(ANSWER_EVENT, self._on_answer))
        on_unload(hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, self._on_registry))
        on_unload(hass.bus.async_listen(EVENT_CALL_SERVICE, self._on_call))
        # Such a job runs before Home Assistant tells the devices' own integrations to stop.
        on_unload(hass.async_add_shutdown_job(HassJob(self._async_shut_down)))
        self._look()

    async def async_stop(self) -> None:
        """Hand every device back, unless the home is only being reloaded for new settings."""
        hass = self._home.hass
        if self._home.config_entry.disabled_by:
            await self._async_stop("disabled")
            await async_let_go(hass, self._store)
        else:
            await self._async_stop("new_settings" if is_reloading(hass) else "restart")

    async def _async_shut_down(self) -> None:
        asked = self._restart_asked_at
        is_restart = asked is not None and dt_util.utcnow() - asked < RESTART_BEGINS_WITHIN
        await self._async_stop("restart" if is_restart else "shutdown")

    async def _async_stop(self, why: Stop) -> None:
        if why == "new_settings" and self._store.memory.changes:
            self._store.memory.reloaded_at = dt_util.utcnow()
        stops = [each.async_stop(why=why) for each in self.devices.values()]
        await async_all_in_time([*stops, *(errand.async_stop() for errand in self._errands)])
        await self._store.async_keep()

    @callback
    def _look(self, *, at_once: bool = False) -> None:
        for errand in self._errands if self._left_over else ():
            errand.soon()
        for each in self.devices.values():
            each.look_soon(at_once=at_once)

    @callback
    def _on_answer(self, event: Event) -> None:
        for each in self.devices.values():
            each.reminders.take_answer(event.data.get("action"), dt_util.utcnow())

    @callback
    def _on_call(self, event: Event) -> None:
        # Home Assistant does not tell its shutdown jobs whether it means to come back.
        if event.data["domain"] == "homeassistant" and event.data["service"] in ("restart", "stop"):
            is_restart = event.data["service"] == "restart"
            self._restart_asked_at = event.time_fired if is_restart else None
        for each in self.devices.values():
            if each.driver and each.driver.note_call(event):
                each.look_soon()

    @callback
    def _on_registry(self, _: Event[er.EventEntityRegistryUpdatedData]) -> None:
        for each in self.devices.values():
            each.registry_changed()

    def _is_in_use(self, entity_ids: list[str]) -> bool:
        left = (each.ledger.changes.touched.values() for each in self._left_over.values())
        writes = (touch.write for touches in left for touch in touches)
        return any(write.entity_id(self._home.hass) in entity_ids for write in writes)

    async def _async_finish_with(self, key: str) -> None:
        hand_back = self._left_over.get(key)
        if hand_back and (await hand_back.async_pursue_alone()).stage == Stage.DONE:
            del self._left_over[key], self._store.memory.changes[key]
            self._look()
        await self._store.async_keep()
