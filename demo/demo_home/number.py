"""The inverter's power, for charging and for selling."""

from homeassistant.components.number import NumberEntity, NumberEntityDescription, NumberMode
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SimulatedEntity
from .inverter import DEVICE, HIGHEST_WATTS
from .simulation import Simulation

POWER = NumberEntityDescription(
    key="demo_inverter_power",
    name="Power",
    icon="mdi:flash",
    mode=NumberMode.BOX,
    native_max_value=HIGHEST_WATTS,
    native_unit_of_measurement=UnitOfPower.WATT,
)


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the number."""
    add([PowerNumber(entry.runtime_data, POWER)])


class PowerNumber(SimulatedEntity, NumberEntity):
    """Set by Wattwhen or by the visitor."""

    _attr_device_info = DEVICE
    _attr_has_entity_name = True

    @property
    def suggested_object_id(self) -> str:
        return "power"

    @property
    def native_value(self) -> float:
        return self.coordinator.inverter.watts

    async def async_set_native_value(self, value: float) -> None:
        self.coordinator.inverter.watts = value
        self.async_write_ha_state()
