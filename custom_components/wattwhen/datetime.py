"""Moments that the household sets."""

from datetime import datetime
from typing import Any, override

from homeassistant.components.datetime import DateTimeEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import WattwhenEntry
from .devices.entities import DateTime
from .entity import DescribedEntity, add_entities, described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add those that the kinds of device describe."""
    found = described(entry.runtime_data, DateTime)
    add_entities(entry, add, (_DateTime(*each) for each in found))


class _DateTime(DescribedEntity, DateTimeEntity):
    entity_description: DateTime[Any]

    @property
    @override
    def native_value(self) -> datetime | None:
        return self.entity_description.value(self.subject)

    @override
    async def async_set_value(self, value: datetime) -> None:
        self.entity_description.set_value(self.subject, value)
        self.async_write_ha_state()
