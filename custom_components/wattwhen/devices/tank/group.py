"""All of a home's water tanks. They rest while the household is away."""

from datetime import datetime
from typing import Any, override

from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...helpers.clock import DAY, HOUR
from ...helpers.entity_ids import find_entity
from ...helpers.refusal import refusal
from ..device import Home
from ..group import Group
from ..stored import Stored
from .memory import SharedMemory
from .tank import Tank

NOT_FILLED, LOST = "tank_not_filled", "tank_sensor_lost"
LONGEST_ABSENCE = 366 * DAY


class Tanks(Group[Tank]):
    """Each tank reads the absence from the group's memory."""

    memory: SharedMemory
    heeds_away = True

    def __init__(self, home: Home, devices: list[Tank], memory: Stored) -> None:
        super().__init__(home, devices, memory)
        for tank in devices:
            tank.absence = self.memory

    @property
    @override
    def away(self) -> bool:
        return self.memory.away

    @property
    @override
    def back_at(self) -> datetime | None:
        return self.memory.back_at

    @override
    def set_away(self, away: bool) -> None:
        if away == self.memory.away:
            return
        self.memory.away, now = away, dt_util.utcnow()
        if not away or (self.memory.back_at or now) <= now:
            self.memory.back_at = None
        for tank in self.devices:
            if not away:
                tank.come_home(now)
            tank.changed()

    def set_back_at(self, moment: datetime) -> None:
        now = dt_util.utcnow()
        if not now < moment < now + LONGEST_ABSENCE:
            raise refusal("back_out_of_range")
        self.memory.back_at = dt_util.as_utc(moment)
        for tank in self.devices:
            tank.changed()

    @callback
    @override
    def start(self) -> None:
        super().start()
        self.home.config_entry.async_on_unload(lambda: self._update_repairs(None))

    @override
    def tick(self, now: datetime) -> None:
        self._update_repairs(now)

    @override
    def view(self) -> dict[str, Any]:
        entry_id = self.home.config_entry.entry_id
        return {"back_home_entity": find_entity(self.home.hass, "datetime", entry_id, "back_home")}

    def _update_repairs(self, now: datetime | None) -> None:
        """With no time, as when the home stops, all are taken away."""
        for tank in self.devices:
            is_lost = now and tank.lost_since and now - tank.lost_since >= HOUR
            for key, holds in {NOT_FILLED: now and tank.is_overdue(now), LOST: is_lost}.items():
                if not holds:
                    ir.async_delete_issue(self.home.hass, DOMAIN, f"{key}_{tank.id}")
                    continue
                ir.async_create_issue(
                    self.home.hass,
                    DOMAIN,
                    f"{key}_{tank.id}",
                    is_fixable=False,
                    severity=ir.IssueSeverity.WARNING,
                    translation_key=key,
                    translation_placeholders={"name": tank.name, "entity": ", ".join(tank.sensors)},
                )
