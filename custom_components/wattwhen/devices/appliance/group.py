"""All of a home's appliances. They advance together, since a dryer depends on its washer."""

from datetime import datetime
from typing import override

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..device import Home
from ..group import Group
from ..stored import Stored
from . import life
from .appliance import Appliance
from .history import async_learn_from_history
from .watch import Watch


class Appliances(Group[Appliance]):
    """`devices` lists each appliance before those that follow it."""

    def __init__(self, home: Home, devices: list[Appliance], memory: Stored) -> None:
        now, by_id = dt_util.utcnow(), {each.id: each for each in devices}
        for appliance in devices:
            life.resume(appliance, now)
            if before := by_id.get(appliance.settings.after or ""):
                appliance.before = before
                before.followers.append(appliance)
        super().__init__(home, sorted(devices, key=lambda each: each.place_in_line), memory)
        self._watches = [Watch(appliance, now) for appliance in devices]

    @callback
    @override
    def start(self) -> None:
        for watch in self._watches:
            watch.start()
        self.home.config_entry.async_on_unload(async_at_started(self.home.hass, self._read_history))

    @override
    def tick(self, now: datetime) -> None:
        for watch in self._watches:
            watch.tick(now)

    @override
    def advance(self, now: datetime) -> None:
        for appliance in self.devices:
            life.advance(appliance, now)

    @callback
    def _read_history(self, hass: HomeAssistant) -> None:
        for appliance in self.devices:
            self.home.config_entry.async_create_background_task(
                hass, async_learn_from_history(appliance), "history"
            )
