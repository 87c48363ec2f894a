"""The inverter's mode."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SimulatedEntity
from .inverter import DEVICE, MODES
from .simulation import Simulation

MODE = SelectEntityDescription(key="demo_inverter_mode", name="Mode", options=list(MODES.values()))


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the select."""
    add([ModeSelect(entry.runtime_data, MODE)])


class ModeSelect(SimulatedEntity, SelectEntity):
    """Set by Wattwhen or by the visitor."""

    _attr_device_info = DEVICE
    _attr_has_entity_name = True

    @property
    def suggested_object_id(self) -> str:
        return "mode"

    @property
    def current_option(self) -> str:
        return self.coordinator.inverter.mode

    async def async_select_option(self, option: str) -> None:
        self.coordinator.inverter.mode = option
        self.async_write_ha_state()
