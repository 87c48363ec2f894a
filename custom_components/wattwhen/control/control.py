"""Control of the whole home."""

import asyncio
from collections.abc import Awaitable, Iterable
from datetime import datetime
from functools import partial
from typing import Any

from homeassistant.core import Event, HassJob, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..const import LOGGER
from ..core.problem import Problem
from ..devices.device import Device
from ..devices.registry import KINDS
from .delivery import Progress, Stage
from .device import DeviceControl
from .driver import Stop
from .errand import Errand
from .hand_back import HandBack
from .home import ControlledHome
from .ledger import Ledger
from .live_meter import LiveMeter
from .memory import ControlStore
from .reminders import ANSWER_EVENT
from .reports import Reports

TROUBLE = "not_following"
# Home Assistant gives its shutdown jobs 20 seconds in all.
STOP_WITHIN_SECONDS = 15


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
        self._left_over = _hand_backs(home.hass, store, memory.changes.keys() - connected)
        self._errands = [
            Errand(home.hass, entry, partial(self._async_finish_with, key))
            for key in self._left_over
        ]
        self._meter: LiveMeter | None = None
        if meter := entry.options.get("connection", {}).get("live_meter"):
            steerings = [each.steering for each in self.devices.values()]
            self._meter = LiveMeter(home, meter, steerings, lambda: self._look(at_once=True))
        memory.reloaded_at = None
        # Set while the entry is reloaded for a change of its settings.
        self.reloading = False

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
        # Such a job runs before Home Assistant tells the devices' own integrations to stop.
        on_unload(hass.async_add_shutdown_job(HassJob(self._async_shut_down)))
        self._look()

    async def async_stop(self) -> None:
        """Hand every device back."""
        why: Stop = "new_settings" if self.reloading else "restart"
        if self._home.config_entry.disabled_by:
            why = "disabled"
        elif self.reloading and self._store.memory.changes:
            self._store.memory.reloaded_at = dt_util.utcnow()
        stops = [each.async_stop(why=why) for each in self.devices.values()]
        await _async_all([*stops, *(errand.async_stop() for errand in self._errands)])
        await self._store.async_keep()

    async def _async_shut_down(self) -> None:
        self.reloading = False
        await self.async_stop()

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
    def _on_registry(self, _: Event[er.EventEntityRegistryUpdatedData]) -> None:
        for each in self.devices.values():
            each.registry_changed()

    def _is_in_use(self, entity_ids: list[str]) -> bool:
        left = (each.ledger.changes.touched.values() for each in self._left_over.values())
        writes = (touch.write for touches in left for touch in touches)
        return any(write.entity_id(self._home.hass) in entity_ids for write in writes)

    async def _async_finish_with(self, key: str) -> None:
        if key in self._left_over and (await _async_try(self._left_over[key])).stage == Stage.DONE:
            del self._left_over[key], self._store.memory.changes[key]
            self._look()
        await self._store.async_keep()


async def async_remove_control(hass: HomeAssistant, entry_id: str) -> None:
    """Try once more to hand every device back, and delete the store."""
    store = ControlStore(hass, entry_id)
    await store.async_open()
    await async_let_go(hass, store)
    await store.async_remove()


async def async_let_go(hass: HomeAssistant, store: ControlStore) -> None:
    """Hand every device back with one try, for a home that is not running."""

    async def for_the_last_time(hand_back: HandBack) -> None:
        progress = Progress(Stage.UNAVAILABLE)
        try:
            progress = await _async_try(hand_back)
        finally:
            if progress.stage >= Stage.WAITING:
                hand_back.give_up()

    hand_backs = _hand_backs(hass, store, store.memory.changes)
    await _async_all(map(for_the_last_time, hand_backs.values()))


def _hand_backs(
    hass: HomeAssistant, store: ControlStore, keys: Iterable[str]
) -> dict[str, HandBack]:
    changes = {key: store.memory.changes[key] for key in keys}
    return {
        key: HandBack(hass, Ledger(hass, store, each), Reports(hass, key.split()[0], each.name))
        for key, each in changes.items()
    }


async def _async_try(hand_back: HandBack) -> Progress:
    """Hand back a device that is connected no more. Nothing will tell when a car is home again."""
    if hand_back.ledger.changes.out_of_reach:
        if hand_back.pending:
            hand_back.give_up()
        return Progress(Stage.DONE)
    return await hand_back.async_pursue("switched_off")


async def _async_all(jobs: Iterable[Awaitable[object]]) -> None:
    try:
        async with asyncio.timeout(STOP_WITHIN_SECONDS):
            await asyncio.gather(*jobs)
    except TimeoutError:
        LOGGER.warning("A device did not answer while it was being handed back")
