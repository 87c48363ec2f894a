"""Sensors. Whole plans are too large for attributes, and travel in action responses."""

from datetime import datetime
from typing import Any, override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util.dt import utcnow

from .const import SLOT_MINUTES
from .coordinator import STATUSES, Coordinator, WattwhenEntry
from .core.slots import Slots
from .devices.device import Device
from .devices.entities import KILOGRAMS, MONEY, Sensor
from .entity import DescribedEntity, add_entities, described
from .helpers.plain import plain
from .peak_sensors import PEAK_SENSORS
from .sources import Outlook

PARALLEL_UPDATES = 0


def _present(home: Coordinator) -> Outlook | None:
    return home.sources.outlook(Slots.containing(utcnow(), SLOT_MINUTES, 1))


def _status_details(home: Coordinator) -> dict[str, Any]:
    planned = home.data
    return {
        "troubles": home.troubles,
        "unmet": [f"{each.name}: {each.reason}" for each in home.unmet],
        "planned_at": planned and planned.at,
        "prices_known_until": planned and planned.outlook.known_until,
    }


def _price_details(home: Coordinator) -> dict[str, Any]:
    now = _present(home)
    return {"estimated": now.estimated[0], "export_price": now.export_price[0]} if now else {}


def _co2_credits(home: Coordinator) -> str | None:
    return "; ".join(home.data.outlook.attribution) or None if home.data else None


HOME: tuple[Sensor[Coordinator], ...] = (
    Sensor(
        key="plan_status",
        device_class=SensorDeviceClass.ENUM,
        options=list(STATUSES),
        value=lambda home: home.status,
        attributes=_status_details,
    ),
    Sensor(
        key="price",
        money_unit="{}/kWh",
        suggested_display_precision=2,
        state_class=SensorStateClass.MEASUREMENT,
        value=lambda home: now.import_price[0] if (now := _present(home)) else None,
        attributes=_price_details,
        attribution=lambda home: home.data.outlook.tariff_credit if home.data else None,
    ),
    Sensor(key="expected_cost", **MONEY, value=lambda home: home.data and home.data.plan.cost),
    Sensor(
        key="expected_co2",
        **KILOGRAMS,
        value=lambda home: home.data and home.data.plan.co2_kg,
        attribution=_co2_credits,
    ),
    Sensor(
        key="money_saved",
        **MONEY,
        state_class=SensorStateClass.TOTAL,
        value=lambda home: home.memory.savings.money,
    ),
    Sensor(
        key="co2_saved",
        **KILOGRAMS,
        state_class=SensorStateClass.TOTAL,
        value=lambda home: home.memory.savings.co2_kg,
    ),
    *PEAK_SENSORS,
)
EACH_DEVICE: tuple[Sensor[Any], ...] = (
    Sensor[Device](
        key="money_saved",
        **MONEY,
        state_class=SensorStateClass.TOTAL,
        value=lambda device: device.home.savings.memory.money_of(device.id),
    ),
)


async def async_setup_entry(
    hass: HomeAssistant, entry: WattwhenEntry, add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the home's, and those that the kinds of device describe."""
    found = described(entry.runtime_data, Sensor, HOME, EACH_DEVICE)
    add_entities(entry, add, (_Sensor(*each) for each in found))


class _Sensor(DescribedEntity, SensorEntity):
    entity_description: Sensor[Any]
    _unrecorded_attributes = frozenset({"planned_at", "valid_until", "prices_known_until"})

    @property
    @override
    def native_value(self) -> Any:
        if self.entity_description.money_unit and not self.coordinator.memory.savings.currency:
            # A value in a guessed currency would spoil the long-term statistics.
            return None
        value = self.entity_description.value(self.subject)
        return value if isinstance(value, datetime) else plain(value)

    @property
    @override
    def native_unit_of_measurement(self) -> str | None:
        if unit := self.entity_description.money_unit:
            return unit.format(
                self.coordinator.memory.savings.currency or self.hass.config.currency
            )
        return super().native_unit_of_measurement

    @property
    @override
    def attribution(self) -> str | None:
        return self.entity_description.attribution(self.subject)
