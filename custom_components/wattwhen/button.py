"""Buttons."""

from inspect import isawaitable
from typing import Any, override

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Coordinator, WattwhenEntry
from .devices.entities import Button
from .entity import DescribedEntity, add_entities, described

PARALLEL_UPDATES = 0
HOME = (Button[Coordinator](key="replan", press=lambda home: home.async_refresh()),)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's, and those that the kinds of device describe."""
    found = described(entry.runtime_data, Button, HOME)
    add_entities(entry, add, (_Button(*each) for each in found))


class _Button(DescribedEntity, ButtonEntity):
    entity_description: Button[Any]

    @override
    async def async_press(self) -> None:
        if isawaitable(work := self.entity_description.press(self.subject)):
            await work
