"""The simulated home's prices, CO₂, plugs, charge levels and water tank."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .entity import SimulatedEntity
from .simulation import PROGRAMMES, Simulation

QUARTER = timedelta(minutes=15)
AUCTION_HOUR = 13
CO2_UNIT = "gCO2eq/kWh"


async def async_setup_entry(
    _hass: HomeAssistant, entry: ConfigEntry[Simulation], add: AddConfigEntryEntitiesCallback
) -> None:
    """Add the sensors."""
    home = entry.runtime_data
    co2 = _describe("demo_co2", f"CO₂ intensity ({home.co2.origin})", CO2_UNIT, icon="mdi:leaf")
    add([PriceSensor(home), Sensor(home, co2, lambda: home.co2.at(_this_quarter()))])
    for name in PROGRAMMES:
        plug = _describe(f"demo_{name}_power", f"{name} plug", "W", SensorDeviceClass.POWER)
        add([Sensor(home, plug, partial(home.watts, name))])
    for name, store in home.stores.items():
        level = _describe(f"demo_{name}_level", f"{name} level", "%", SensorDeviceClass.BATTERY)
        add([Sensor(home, level, store.level)])
    water = _describe(
        "demo_tank_temperature", "Tank temperature", "°C", SensorDeviceClass.TEMPERATURE
    )
    heater = _describe("demo_tank_power", "Tank heater", "W", SensorDeviceClass.POWER)
    add([Sensor(home, water, home.tank.celsius)])
    add([Sensor(home, heater, lambda: home.tank.watts(has_power=home.relays["Tank"]))])


def _describe(
    key: str, name: str, unit: str, kind: SensorDeviceClass | None = None, icon: str | None = None
) -> SensorEntityDescription:
    return SensorEntityDescription(
        key=key.lower(),
        name=name,
        icon=icon,
        device_class=kind,
        native_unit_of_measurement=unit,
        state_class=SensorStateClass.MEASUREMENT,
    )


def _this_quarter() -> datetime:
    now = dt_util.now()
    return now.replace(minute=now.minute // 15 * 15, second=0, microsecond=0)


class Sensor(SimulatedEntity, SensorEntity):
    """Reads one figure off the simulation."""

    def __init__(
        self, home: Simulation, description: SensorEntityDescription, read: Callable[[], float]
    ) -> None:
        super().__init__(home, description)
        self._read = read

    @property
    def native_value(self) -> float:
        return self._read()


class PriceSensor(Sensor):
    """The price now, with today's list and, after the auction, tomorrow's."""

    _unrecorded_attributes = frozenset({"prices"})

    def __init__(self, home: Simulation) -> None:
        name = f"Spot price ({home.price.origin})"
        description = _describe("demo_price", name, f"{home.currency}/kWh", icon="mdi:cash")
        super().__init__(home, description, lambda: home.price.at(_this_quarter()))
        self._attr_attribution = f"The demo's prices are {home.price.origin}"

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        midnight = dt_util.start_of_local_day()
        until = midnight + timedelta(days=2 if dt_util.now().hour >= AUCTION_HOUR else 1)
        first, last = dt_util.as_utc(midnight), dt_util.as_utc(until)
        starts = (first + row * QUARTER for row in range((last - first) // QUARTER))
        price = self.coordinator.price.at
        return {
            "prices": [
                {"start": start, "end": start + QUARTER, "price": price(dt_util.as_local(start))}
                for start in starts
            ]
        }
