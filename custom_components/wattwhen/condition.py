"""Conditions for the automation editor."""

from typing import ClassVar, override

import probatio
from homeassistant.const import CONF_OPTIONS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.condition import (
    ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL,
    Condition,
    ConditionConfig,
    EntityStateConditionBase,
)

from .const import DOMAIN
from .core.orders import MODES
from .devices.appliance.appliance import Appliance
from .devices.rechargeable.device import Battery


class _DeviceCondition(EntityStateConditionBase):
    """Looks at one sensor of each targeted device, whichever of its entities was picked."""

    _domain_specs = {"sensor": DomainSpec()}
    sensor_key: ClassVar[str] = Appliance.main_entity

    @override
    def entity_filter(self, entities: set[str]) -> set[str]:
        registry = er.async_get(self._hass)
        picked = filter(None, map(registry.async_get, entities))
        keys = (f"{each.config_subentry_id}_{self.sensor_key}" for each in picked)
        return set(filter(None, (registry.async_get_entity_id("sensor", DOMAIN, k) for k in keys)))


class _RunIsDue(_DeviceCondition):
    _states = {"due"}


class _RunIsRunning(_DeviceCondition):
    _states = {"running"}


class _RunIsFinished(_DeviceCondition):
    _domain_specs = {"sensor": DomainSpec(value_source="finished")}
    _states = {True}


class _DeadlineIsAtRisk(_DeviceCondition):
    _domain_specs = {"sensor": DomainSpec(value_source="deadline_at_risk")}
    _states = {True}


class _BatteryModeIs(_DeviceCondition):
    sensor_key = Battery.main_entity
    _schema = ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL.extend(
        {
            probatio.Required(CONF_OPTIONS): {
                probatio.Required("mode"): probatio.All(cv.ensure_list, [probatio.In(MODES)])
            }
        }
    )

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._states = set((config.options or {})["mode"])


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions."""
    return {
        "run_is_due": _RunIsDue,
        "run_is_running": _RunIsRunning,
        "run_is_finished": _RunIsFinished,
        "deadline_is_at_risk": _DeadlineIsAtRisk,
        "battery_mode_is": _BatteryModeIs,
    }
