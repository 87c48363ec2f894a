"""Binary sensors."""

from typing import Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import WattwhenEntry
from .devices.entities import BinarySensor
from .entity import DescribedEntity, add_entities, described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add those that the kinds of device describe."""
    found = described(entry.runtime_data, BinarySensor)
    add_entities(entry, add, (_BinarySensor(*each) for each in found))


class _BinarySensor(DescribedEntity, BinarySensorEntity):
    entity_description: BinarySensor[Any]

    @property
    @override
    def is_on(self) -> bool | None:
        return self.entity_description.is_on(self.subject)
