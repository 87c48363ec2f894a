"""Buttons to plan again, and to say that an appliance was started."""

from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import Coordinator, WattwhenEntry
from .devices.appliance import starts
from .devices.appliance.appliance import Appliance
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
REPLAN = ButtonEntityDescription(key="replan")
STARTED = ButtonEntityDescription(key="started")


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's button, and each appliance's."""
    home = entry.runtime_data
    started = (Started(home, each, STARTED) for each in home.household.appliances)
    add_entities(entry, add, [Replan(home, home, REPLAN), *started])


class Replan(WattwhenEntity[Coordinator], ButtonEntity):
    """Plans at once."""

    @override
    async def async_press(self) -> None:
        await self.coordinator.async_refresh()


class Started(WattwhenEntity[Appliance], ButtonEntity):
    """Records a start."""

    @override
    async def async_press(self) -> None:
        starts.start(self.subject, dt_util.utcnow())
