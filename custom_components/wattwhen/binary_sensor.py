"""On while an appliance should be started, or a car charged."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .coordinator import WattwhenEntry
from .devices.appliance.appliance import Appliance
from .devices.car.car import Car
from .entity import WattwhenEntity, add_entities

PARALLEL_UPDATES = 0
START_NOW = BinarySensorEntityDescription(key="start_now")
CHARGE_NOW = BinarySensorEntityDescription(key="charge_now")


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add one for each appliance and car."""
    home = entry.runtime_data
    starts = (StartNow(home, each, START_NOW) for each in home.household.appliances)
    charges = (ChargeNow(home, each, CHARGE_NOW) for each in home.household.cars)
    add_entities(entry, add, [*starts, *charges])


class StartNow(WattwhenEntity[Appliance], BinarySensorEntity):
    """On while the run is due."""

    @property
    @override
    def is_on(self) -> bool:
        return self.subject.state == "due"


class ChargeNow(WattwhenEntity[Car], BinarySensorEntity):
    """Unknown while a plugged-in car has no valid order."""

    @property
    @override
    def is_on(self) -> bool | None:
        return self.subject.charge_now(dt_util.utcnow())

    @property
    @override
    def extra_state_attributes(self) -> dict[str, float]:
        return {"amperes": round(self.subject.amperes(dt_util.utcnow()), 1)}
