"""Planned runs and battery periods as a calendar."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, override

from homeassistant.components.calendar import (
    CalendarEntity,
    CalendarEntityDescription,
    CalendarEvent,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.translation import async_translate_state
from homeassistant.util import dt as dt_util

from .const import DOMAIN
from .coordinator import Coordinator, WattwhenEntry
from .devices.car.car import Car
from .devices.rechargeable.device import Battery
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
PLAN = CalendarEntityDescription(key="plan", name=None)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's calendar."""
    add_entities(entry, add, [PlanCalendar(entry.runtime_data, entry.runtime_data, PLAN)])


class PlanCalendar(WattwhenEntity[Coordinator], CalendarEntity):
    """A battery that holds, or serves the house, is no event: it would bury the runs."""

    @property
    @override
    def event(self) -> CalendarEvent | None:
        now = dt_util.utcnow()
        return next((event for event in self._events() if event.end_datetime_local > now), None)

    @override
    async def async_get_events(
        self, hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        since, until = dt_util.as_utc(start_date), dt_util.as_utc(end_date)
        return [each for each in self._events() if each.start < until and each.end > since]

    def _events(self) -> list[CalendarEvent]:
        household = self.coordinator.household
        events = [
            _event(steps[0].start, steps[-1].end, summary=each.name, uid=each.id)
            for each in household.appliances
            if (steps := each.steps)
        ]
        for battery in household.batteries:
            events += self._periods(battery)
        return sorted(events, key=lambda event: event.start)

    def _periods(self, battery: Battery) -> Iterator[CalendarEvent]:
        at_rest = ("hold",) if isinstance(battery, Car) else ("hold", "serve_house")
        for mode, same in groupby(battery.periods(dt_util.utcnow()), lambda each: each.mode):
            if mode not in at_rest:
                periods = list(same)
                word = async_translate_state(
                    self.hass, mode, "sensor", DOMAIN, "planned_mode", None
                )
                most = max(period.kw for period in periods)
                yield _event(
                    periods[0].start,
                    periods[-1].end,
                    summary=f"{battery.name}: {word}",
                    description=f"≤ {most:g} kW" if most else None,
                    uid=f"{battery.id}-{mode}-{periods[-1].end.timestamp():.0f}",
                )


def _event(start: datetime, end: datetime, **details: Any) -> CalendarEvent:
    # Home Assistant compares the two by the wall clock, and so refuses a short event that
    # crosses the autumn's change. It is shown an hour too long instead.
    if dt_util.as_local(end) < dt_util.as_local(start):
        end += timedelta(hours=1)
    return CalendarEvent(start=start, end=end, **details)
