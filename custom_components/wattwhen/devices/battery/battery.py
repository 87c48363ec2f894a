"""A home battery."""

from datetime import datetime, timedelta
from typing import override

from ...const import SLOT
from ...helpers.clock import DAY, slot_start
from ..rechargeable.device import Rechargeable
from ..savings import Use


class Battery(Rechargeable):
    """It is always there, and what it saves is counted from its level."""

    @override
    def _keep_books(self, now: datetime) -> None:
        """Cost the measured change in level, once a slot, against having no battery."""
        level, counted, settings = self.level_kwh, self.memory.counted, self.settings
        if self.memory.counted_with != (settings.level_sensor, settings.capacity_kwh):
            self.memory.counted_with = settings.level_sensor, settings.capacity_kwh
            counted = self.memory.counted = None
        if level is None or (counted and slot_start(counted[0]) >= slot_start(now)):
            return
        self.memory.counted = now, level
        if counted is None or level == counted[1] or now - counted[0] > DAY:
            return
        since, change = slot_start(counted[0]), level - counted[1]
        hours = (now - since) / timedelta(hours=1)
        most = max(settings.charge_kw, settings.discharge_kw) * hours
        # A sensor that recalibrates jumps by energy that never flowed.
        if abs(change) <= 1.25 * most + 0.02 * settings.capacity_kwh:
            efficiency = settings.one_way_efficiency
            kwh = change / efficiency if change > 0 else change * efficiency
            count = (slot_start(now) - since) // SLOT
            self.home.savings.add(
                Use(start=since, kwh=(round(kwh / count, 5),) * count), Use(start=since, kwh=(0.0,))
            )
