"""Selects."""

from typing import Any, override

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import WattwhenEntry
from .devices.entities import Select
from .entity import DescribedEntity, add_entities, described

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add those that the kinds of device describe."""
    found = described(entry.runtime_data, Select)
    add_entities(entry, add, (_Select(*each) for each in found))


class _Select(DescribedEntity, SelectEntity):
    entity_description: Select[Any]

    @property
    @override
    def options(self) -> list[str]:
        return self.entity_description.choices(self.subject)

    @property
    @override
    def current_option(self) -> str:
        return self.entity_description.chosen(self.subject)

    @override
    async def async_select_option(self, option: str) -> None:
        self.entity_description.choose(self.subject, option)
