"""Entities as data. The subject of each is a device, a kind's group, or the coordinator."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.components.binary_sensor import BinarySensorEntityDescription
from homeassistant.components.button import ButtonEntityDescription
from homeassistant.components.datetime import DateTimeEntityDescription
from homeassistant.components.number import NumberEntityDescription
from homeassistant.components.select import SelectEntityDescription
from homeassistant.components.sensor import SensorDeviceClass, SensorEntityDescription
from homeassistant.components.switch import SwitchEntityDescription
from homeassistant.const import UnitOfMass, UnitOfPower
from homeassistant.helpers.entity import EntityDescription

MONEY: dict[str, Any] = {
    "device_class": SensorDeviceClass.MONETARY,
    "money_unit": "{}",
    "suggested_display_precision": 2,
}
KILOGRAMS: dict[str, Any] = {
    "native_unit_of_measurement": UnitOfMass.KILOGRAMS,
    "device_class": SensorDeviceClass.WEIGHT,
    "suggested_display_precision": 1,
}
KILOWATTS: dict[str, Any] = {
    "native_unit_of_measurement": UnitOfPower.KILO_WATT,
    "device_class": SensorDeviceClass.POWER,
    "suggested_display_precision": 2,
}


@dataclass(frozen=True, kw_only=True)
class Description[Subject](EntityDescription):
    """The key is also the translation key, and ends the unique ID."""

    # The key of its name, if that has been reworded. Its entity ID still follows the first name.
    reworded_as: str | None = None
    exists: Callable[[Subject], bool] = lambda _: True
    attributes: Callable[[Subject], Mapping[str, Any]] = lambda _: {}


@dataclass(frozen=True, kw_only=True)
class Sensor[Subject](Description[Subject], SensorEntityDescription):
    """`money_unit` has a place for the currency, as in "{}/kWh"."""

    value: Callable[[Subject], Any]
    money_unit: str | None = None
    attribution: Callable[[Subject], str | None] = lambda _: None


@dataclass(frozen=True, kw_only=True)
class BinarySensor[Subject](Description[Subject], BinarySensorEntityDescription):
    """None shows as unknown."""

    is_on: Callable[[Subject], bool | None]


@dataclass(frozen=True, kw_only=True)
class Button[Subject](Description[Subject], ButtonEntityDescription):
    """`press` may return something to await."""

    press: Callable[[Subject], Any]


@dataclass(frozen=True, kw_only=True)
class DateTime[Subject](Description[Subject], DateTimeEntityDescription):
    """`set_value` may refuse a moment."""

    value: Callable[[Subject], datetime | None]
    set_value: Callable[[Subject, datetime], None]


@dataclass(frozen=True, kw_only=True)
class Number[Subject](Description[Subject], NumberEntityDescription):
    """`set_value` gets only numbers within the range."""

    value: Callable[[Subject], float | None]
    set_value: Callable[[Subject, float], None]


@dataclass(frozen=True, kw_only=True)
class Select[Subject](Description[Subject], SelectEntityDescription):
    """Its choices may change as Home Assistant runs."""

    choices: Callable[[Subject], list[str]]
    chosen: Callable[[Subject], str]
    choose: Callable[[Subject, str], None]


@dataclass(frozen=True, kw_only=True)
class Switch[Subject](Description[Subject], SwitchEntityDescription):
    """`turn` is called even if the switch is in that position already."""

    is_on: Callable[[Subject], bool]
    turn: Callable[[Subject, bool], None]
