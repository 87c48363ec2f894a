"""Chooses among the programmes that an appliance's plug has shown."""

from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import WattwhenEntry
from .devices.appliance.appliance import Appliance
from .devices.appliance.learned import USUAL
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
PROGRAMME = SelectEntityDescription(key="programme")


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add one for each appliance that has a plug to learn from."""
    home = entry.runtime_data
    metered = (each for each in home.household.appliances if each.settings.metered)
    add_entities(entry, add, (Programme(home, each, PROGRAMME) for each in metered))


class Programme(WattwhenEntity[Appliance], SelectEntity):
    """The choice holds for every run, until it is changed."""

    @property
    @override
    def options(self) -> list[str]:
        return [USUAL, *self.subject.learned.labels.values()]

    @property
    @override
    def current_option(self) -> str:
        return self.subject.learned.labels.get(self.subject.programme or 0, USUAL)

    @override
    async def async_select_option(self, option: str) -> None:
        self.subject.choose_programme(self.subject.learned.find(option) or None)
