"""A water tank's entities, and the home's time of return."""

import math
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorStateClass
from homeassistant.const import PERCENTAGE

from ..entities import DateTime, Sensor
from ..switched.entities import switched_entities
from .group import Tanks
from .sensors import in_own_unit
from .tank import STATES, Tank


def _learned(tank: Tank) -> dict[str, Any]:
    """A figure is None until it has been measured."""
    traits, samples = tank.tracker.traits, tank.memory.learned.samples
    thermostat = in_own_unit(tank.home.hass, traits.thermostat_celsius)
    has_draws = any(day.is_whole for day in tank.memory.learned.days.values())
    return {
        "heater_kw": round(traits.heater_kw, 1) if samples.heater_kw else None,
        "thermostat": round(thermostat) if samples.thermostat_celsius else None,
        "sensor_height": round(100 * traits.sensor_height) if samples.sensor_height else None,
        "loss_kwh_per_day": round(24 * traits.loss_kw, 1) if samples.loss_kw else None,
        "drawn_kwh_per_day": round(float(tank.tracker.habits.mean_kw.sum()), 1)
        if has_draws
        else None,
    }


ENTITIES = (
    *switched_entities(Tank.ask_entity, STATES),
    Sensor[Tank](
        key="hot_water",
        native_unit_of_measurement=PERCENTAGE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
        value=lambda tank: tank.percent,
    ),
    Sensor[Tank](
        key="last_full",
        device_class=SensorDeviceClass.TIMESTAMP,
        value=lambda tank: tank.memory.learned.last_full,
    ),
    Sensor[Tank](
        key="learning",
        native_unit_of_measurement=PERCENTAGE,
        value=lambda tank: math.floor(100 * tank.progress),
        attributes=_learned,
    ),
)

BACK_HOME = DateTime[Tanks](
    key="back_home",
    exists=lambda group: bool(group.devices),
    value=lambda group: group.back_at,
    set_value=Tanks.set_back_at,
)
