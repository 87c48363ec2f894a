"""Numbers, among them the slider between cost and climate."""

import math
from typing import Any, override

from homeassistant.components.number import NumberEntity, NumberMode
from homeassistant.const import PERCENTAGE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import Coordinator, WattwhenEntry
from .devices.entities import Number
from .entity import DescribedEntity, add_entities, described
from .helpers.refusal import refusal

PARALLEL_UPDATES = 0


def _set_co2_weight(home: Coordinator, percent: float) -> None:
    home.memory.co2_weight = percent / 100
    home.changed()


HOME = (
    # 0 plans on price alone, and 100 on CO₂ as far as its highest price allows.
    Number[Coordinator](
        key="cost_or_climate",
        native_step=5,
        native_unit_of_measurement=PERCENTAGE,
        mode=NumberMode.SLIDER,
        value=lambda home: round(100 * home.memory.co2_weight, 2),
        set_value=_set_co2_weight,
        attributes=lambda home: {
            "max_price_per_kg": home.settings.highest_co2_price(home.sources.currency)
        },
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's, and those that the kinds of device describe."""
    found = described(entry.runtime_data, Number, HOME)
    add_entities(entry, add, (_Number(*each) for each in found))


class _Number(DescribedEntity, NumberEntity):
    entity_description: Number[Any]

    @property
    @override
    def native_value(self) -> float | None:
        return self.entity_description.value(self.subject)

    @override
    async def async_set_native_value(self, value: float) -> None:
        # NaN passes Home Assistant's own check of the range.
        if math.isnan(value):
            raise refusal("not_a_number")
        self.entity_description.set_value(self.subject, value)
