"""What a home's inverters are told together. Solar panels need no battery for it."""

from datetime import datetime
from typing import Any, override

from homeassistant.util import dt as dt_util

from ...core.slots import Window
from ...sources.settings import HomeSettings
from ..device import Home
from ..group import Group
from ..rechargeable.device import ORDERS_LAST
from ..stored import Stored
from .battery import Battery
from .export_stops import stop_ends


class Batteries(Group[Battery]):
    """Holds the order to stop exporting. Like any order, it lapses unless it is renewed."""

    def __init__(self, home: Home, devices: list[Battery], memory: Stored) -> None:
        super().__init__(home, devices, memory)
        entry = home.config_entry
        self.can_stop_exports = HomeSettings.read(entry.data, entry.options).follows_export_limit
        self._stops: list[Window] = []
        self._lapses_at: datetime | None = None

    def order_stops(self, stops: list[Window], planned_from: datetime) -> None:
        self._stops, self._lapses_at = stops, planned_from + ORDERS_LAST

    def exports_stopped_until(self, now: datetime) -> datetime | None:
        end = stop_ends(self._stops, now)
        return (
            min(end, self._lapses_at) if end and self._lapses_at and now < self._lapses_at else None
        )

    @override
    def view(self) -> dict[str, Any]:
        now = dt_util.utcnow()
        return {"export_stops": [{"start": a, "end": b} for a, b in self._stops if b > now]}
