"""The relays of the water tank and the dehumidifier."""

from typing import Any

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SimulatedEntity
from .simulation import Simulation


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the relays."""
    add(Relay(entry.runtime_data, name) for name in entry.runtime_data.relays)


class Relay(SimulatedEntity, SwitchEntity):
    """Set by Wattwhen or by the visitor."""

    def __init__(self, home: Simulation, device: str) -> None:
        key = f"demo_{device.lower()}_relay"
        super().__init__(home, SwitchEntityDescription(key=key, name=f"{device} relay"))
        self._device = device

    @property
    def is_on(self) -> bool:
        return self.coordinator.relays[self._device]

    async def async_turn_on(self, **_: Any) -> None:
        self._switch(is_on=True)

    async def async_turn_off(self, **_: Any) -> None:
        self._switch(is_on=False)

    def _switch(self, *, is_on: bool) -> None:
        self.coordinator.relays[self._device] = is_on
        self.coordinator.async_update_listeners()
