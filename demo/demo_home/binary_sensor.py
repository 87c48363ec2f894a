"""The simulated car's cable."""

from homeassistant.components.binary_sensor import (
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import SimulatedEntity
from .simulation import Simulation

CABLE = BinarySensorEntityDescription(
    key="demo_car_cable", name="Car cable", device_class=BinarySensorDeviceClass.PLUG
)


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the cable."""
    add([Cable(entry.runtime_data, CABLE)])


class Cable(SimulatedEntity, BinarySensorEntity):
    """The simulated car never leaves."""

    _attr_is_on = True
