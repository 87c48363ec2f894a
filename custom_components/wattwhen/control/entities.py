"""Control's entities. Each description is made for one device, or for the home."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from homeassistant.components.sensor import SensorDeviceClass

from ..devices.entities import Description, Select, Sensor, Switch
from .connection import LEVELS, Level
from .control import Control
from .device import DeviceControl
from .driver import STATUSES


def control_entities(
    home: object, control: Control
) -> Iterator[tuple[object, Sequence[Description[Any]]]]:
    """Yield each subject with its descriptions."""
    pause = Switch[Any](
        key="pause_control",
        exists=lambda _: bool(control.devices),
        is_on=lambda _: control.paused,
        turn=lambda _, paused: control.pause(paused),
    )
    yield home, [pause]
    for each in control.devices.values():
        yield each.steering.device, _of_device(each)


def _of_device(control: DeviceControl) -> list[Description[Any]]:
    return [
        Select(
            key="control",
            choices=lambda _: list(LEVELS),
            chosen=lambda _: control.level,
            choose=lambda _, level: control.choose(cast(Level, level)),
        ),
        Sensor(
            key="control_status",
            device_class=SensorDeviceClass.ENUM,
            options=list(STATUSES),
            exists=lambda _: control.driver is not None,
            value=lambda _: control.driver and control.driver.status,
            attributes=lambda _: {"writes": control.driver and control.driver.shown_writes},
        ),
    ]
