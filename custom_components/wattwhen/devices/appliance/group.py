"""All of a home's appliances. They advance together, since a dryer depends on its washer."""

import math
from datetime import datetime
from typing import Any, override

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ...core.problem import Problem, Series
from ...helpers.entity_ids import find_entity
from ..device import Home
from ..group import Group
from ..stored import Stored
from . import life
from .appliance import Appliance
from .history import async_learn_from_history
from .learned import highest_kw
from .memory import SharedMemory
from .watch import Watch


class Appliances(Group[Appliance]):
    """`devices` lists each appliance before those that follow it."""

    memory: SharedMemory
    heeds_away = True

    def __init__(self, home: Home, devices: list[Appliance], memory: Stored) -> None:
        now, by_id = dt_util.utcnow(), {each.id: each for each in devices}
        for appliance in devices:
            appliance.group = self
            if before := by_id.get(appliance.settings.after or ""):
                appliance.before = before
                before.followers.append(appliance)
            appliance.circuit = [
                other
                for other in devices
                if other.id in appliance.settings.not_with
                or appliance.id in other.settings.not_with
            ]
        super().__init__(home, sorted(devices, key=lambda each: each.place_in_line), memory)
        for appliance in self.devices:
            life.resume(appliance, now)
        self._watches = {appliance: Watch(appliance, now) for appliance in self.devices}
        self.awake_since = now
        # What the appliances may draw together at present, as of the last round of planning.
        self._spare_kw = math.inf

    @callback
    @override
    def start(self) -> None:
        for watch in self._watches.values():
            watch.start()
        self.home.config_entry.async_on_unload(async_at_started(self.home.hass, self._read_history))

    @override
    def tick(self, now: datetime) -> None:
        for watch in self._watches.values():
            watch.tick(now)

    @override
    def advance(self, now: datetime) -> None:
        if not self.home.awake:
            self.awake_since = now
        for watch in self._watches.values():
            watch.look(now)
        for appliance in self.devices:
            life.advance(appliance, now)

    @override
    def view(self) -> dict[str, Any]:
        entry_id = self.home.config_entry.entry_id
        switch = find_entity(self.home.hass, "switch", entry_id, "away")
        return {"away": self.memory.away, "away_entity": switch}

    def resume(self, appliance: Appliance) -> None:
        """Bring an appliance's next run in line with settings that have changed."""
        life.resume(appliance, dt_util.utcnow())

    def hold(self, appliance: Appliance) -> None:
        """Take note that a running appliance's plug has just been turned off, on purpose."""
        self._watches[appliance].hold()

    @property
    @override
    def away(self) -> bool:
        return self.memory.away

    @override
    def set_away(self, away: bool) -> None:
        if away == self.memory.away:
            return
        self.memory.away, now = away, dt_util.utcnow()
        for appliance in self.devices:
            if away:
                appliance.changed()
            else:
                life.come_home(appliance, now)

    def note_power(self, house: Problem) -> None:
        """Keep the power limits at hand, for loads that fall due between two plans."""

        def at_present(series: Series | None) -> float:
            return math.inf if series is None else house.per_slot(series)[0]

        rest_kw = at_present(house.base_load_kw) - at_present(house.solar_kw)
        limits = at_present(house.appliance_limit_kw), at_present(house.import_limit_kw) - rest_kw
        self._spare_kw = min(limits)

    def has_power_for(self, appliance: Appliance) -> bool:
        """Tell whether it can start now beside those that run or are due, within the limits."""
        busy = [each for each in self.devices if each.state in ("due", "running")]
        others_kw = sum(max(phase.kw for phase in each.timed_phases) for each in busy)
        return highest_kw(appliance.phases) + others_kw <= self._spare_kw

    @callback
    def _read_history(self, hass: HomeAssistant) -> None:
        for appliance in self.devices:
            self.home.config_entry.async_create_background_task(
                hass, async_learn_from_history(appliance), "history"
            )
