"""The entities that every on/off device has."""

from collections.abc import Sequence
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import UnitOfEnergy
from homeassistant.util.dt import utcnow

from ..entities import BinarySensor, Description, Sensor, Switch
from .device import SwitchedDevice
from .memory import Request


def switched_entities(ask_key: str, states: Sequence[str]) -> tuple[Description[Any], ...]:
    """Return them for a kind, given the key of its switch and the states that it has."""
    return (
        Sensor[SwitchedDevice](
            key="planned_state",
            device_class=SensorDeviceClass.ENUM,
            options=list(states),
            value=lambda device: device.state(utcnow()),
            attributes=lambda device: {"valid_until": device.valid_until(utcnow())},
        ),
        Sensor[SwitchedDevice](
            key="next_change",
            device_class=SensorDeviceClass.TIMESTAMP,
            value=lambda device: device.next_change(utcnow()),
        ),
        Sensor[SwitchedDevice](
            key="energy_used",
            device_class=SensorDeviceClass.ENERGY,
            native_unit_of_measurement=UnitOfEnergy.KILO_WATT_HOUR,
            state_class=SensorStateClass.TOTAL_INCREASING,
            suggested_display_precision=1,
            value=lambda device: round(device.memory.kwh, 3),
        ),
        BinarySensor[SwitchedDevice](key="power_on", is_on=lambda device: device.is_on(utcnow())),
        Switch[SwitchedDevice](
            key=ask_key,
            is_on=lambda device: device.is_asked(utcnow()),
            turn=lambda device, on: device.ask(Request(at=utcnow()) if on else None),
        ),
    )
