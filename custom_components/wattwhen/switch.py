"""The switch that says that an appliance's load is ready."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import WattwhenEntry
from .devices.appliance.appliance import Appliance
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
LOAD_READY = SwitchEntityDescription(key="load_ready")


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add one for each appliance."""
    home = entry.runtime_data
    add_entities(
        entry, add, (LoadReady(home, each, LOAD_READY) for each in home.household.appliances)
    )


class LoadReady(WattwhenEntity[Appliance], SwitchEntity):
    """Turning it on asks for a run, and a start turns it off."""

    @property
    @override
    def is_on(self) -> bool:
        return self.subject.ready

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        if not (self.subject.ready and self.subject.memory.run):
            self.subject.request(dt_util.utcnow())
        self.async_write_ha_state()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        self.subject.withdraw()
        self.async_write_ha_state()
