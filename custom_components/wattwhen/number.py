"""The cost-or-climate slider, and the level of a car that has no sensor for it."""

import math
from typing import override

from homeassistant.components.number import NumberEntity, NumberEntityDescription, NumberMode
from homeassistant.const import PERCENTAGE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Coordinator, WattwhenEntry
from .devices.car.car import Car
from .entity import WattwhenEntity, add_entities
from .helpers.refusal import refusal

PARALLEL_UPDATES = 0
COST_OR_CLIMATE = NumberEntityDescription(
    key="cost_or_climate",
    native_step=5,
    native_unit_of_measurement=PERCENTAGE,
    mode=NumberMode.SLIDER,
)
LEVEL = NumberEntityDescription(key="level", native_step=1, native_unit_of_measurement=PERCENTAGE)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the slider, and a level for each car that needs one."""
    home = entry.runtime_data
    levels = (
        Level(home, car, LEVEL) for car in home.household.cars if not car.settings.level_sensor
    )
    add_entities(entry, add, [CostOrClimate(home, home, COST_OR_CLIMATE), *levels])


class CostOrClimate(WattwhenEntity[Coordinator], NumberEntity):
    """0 plans on price alone, and 100 on CO₂ alone."""

    @property
    @override
    def native_value(self) -> float:
        return round(100 * self.coordinator.memory.co2_weight, 2)

    @override
    async def async_set_native_value(self, value: float) -> None:
        self.coordinator.memory.co2_weight = finite(value) / 100
        self.coordinator.changed()


class Level(WattwhenEntity[Car], NumberEntity):
    """Set by the household, and raised as the car charges."""

    @property
    @override
    def native_value(self) -> float:
        return round(self.subject.settings.percent(self.subject.level_kwh or 0.0))

    @override
    async def async_set_native_value(self, value: float) -> None:
        self.subject.set_level(finite(value))


def finite(value: float) -> float:
    """Refuse NaN, which passes Home Assistant's own check of the range."""
    if math.isnan(value):
        raise refusal("not_a_number")
    return value
