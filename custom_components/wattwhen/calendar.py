"""What the devices are planned to do, as a calendar."""

from dataclasses import asdict, replace
from datetime import datetime, timedelta
from typing import override

from homeassistant.components.calendar import (
    CalendarEntity,
    CalendarEntityDescription,
    CalendarEvent,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import WattwhenEntry
from .devices.device import CalendarEntry
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
PLAN = CalendarEntityDescription(key="plan", name=None)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's calendar."""
    add_entities(entry, add, [PlanCalendar(entry.runtime_data, entry.runtime_data, PLAN)])


class PlanCalendar(WattwhenEntity, CalendarEntity):
    """Lists the entries of every device."""

    @property
    @override
    def event(self) -> CalendarEvent | None:
        now = dt_util.utcnow()
        # Only this one is made an event, since Home Assistant is slow to validate each.
        return next((CalendarEvent(**asdict(e)) for e in self._entries() if e.end > now), None)

    @override
    async def async_get_events(
        self, hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        since, until = dt_util.as_utc(start_date), dt_util.as_utc(end_date)
        within = (each for each in self._entries() if each.start < until and each.end > since)
        return [CalendarEvent(**asdict(each)) for each in within]

    def _entries(self) -> list[CalendarEntry]:
        now = dt_util.utcnow()
        entries = (entry for device in self.coordinator.household for entry in device.calendar(now))
        return sorted(map(_acceptable, entries), key=lambda entry: entry.start)


def _acceptable(entry: CalendarEntry) -> CalendarEntry:
    # Home Assistant compares start and end by the wall clock, and so refuses a short event that
    # crosses the autumn's change. It is shown an hour too long instead.
    if dt_util.as_local(entry.end) < dt_util.as_local(entry.start):
        return replace(entry, end=entry.end + timedelta(hours=1))
    return entry
