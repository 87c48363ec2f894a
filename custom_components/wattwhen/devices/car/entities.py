"""A car's entities."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.const import PERCENTAGE, UnitOfElectricCurrent
from homeassistant.util.dt import utcnow

from ..entities import BinarySensor, Description, Number, Sensor
from ..rechargeable.entities import ORDER_SENSORS
from .car import Car

ENTITIES: tuple[Description[Any], ...] = (
    *ORDER_SENSORS,
    Sensor[Car](
        key="planned_current",
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.AMPERE,
        suggested_display_precision=0,
        value=lambda car: round(car.amperes(utcnow()), 1),
    ),
    # Unknown while a plugged-in car has no valid order.
    BinarySensor[Car](
        key="charge_now",
        is_on=lambda car: car.charge_now(utcnow()),
        attributes=lambda car: {
            "amperes": round(car.amperes(utcnow()), 1),
            "plugged_in": car.plugged_in,
        },
    ),
    # Set by the household, and raised as the car charges.
    Number[Car](
        key="level",
        native_step=1,
        native_unit_of_measurement=PERCENTAGE,
        exists=lambda car: not car.settings.level_sensor,
        value=lambda car: round(car.settings.percent(car.level_kwh or 0.0)),
        set_value=Car.set_level,
    ),
)
