"""Switches."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Coordinator, WattwhenEntry
from .devices.entities import Switch
from .entity import DescribedEntity, add_entities, described

PARALLEL_UPDATES = 0
HOME = (
    Switch[Coordinator](
        key="away",
        exists=lambda home: any(e.heeds_away and e.devices for e in home.household.groups.values()),
        is_on=lambda home: home.household.away,
        turn=lambda home, away: home.household.set_away(away),
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's, and those that the kinds of device describe."""
    found = described(entry.runtime_data, Switch, HOME)
    add_entities(entry, add, (_Switch(*each) for each in found))


class _Switch(DescribedEntity, SwitchEntity):
    entity_description: Switch[Any]

    @property
    @override
    def is_on(self) -> bool:
        return self.entity_description.is_on(self.subject)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        self.entity_description.turn(self.subject, True)
        self.async_write_ha_state()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        self.entity_description.turn(self.subject, False)
        self.async_write_ha_state()
