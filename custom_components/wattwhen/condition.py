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
from .devices.kind import StateCondition
from .devices.registry import KINDS


class _DeviceCondition(EntityStateConditionBase):
    """Looks at one sensor of each targeted device, whichever of its entities was picked."""

    described: ClassVar[StateCondition]

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        option = self.described.option
        self._states = set((config.options or {})[option] if option else self.described.states)

    @override
    def entity_filter(self, entities: set[str]) -> set[str]:
        registry = er.async_get(self._hass)
        picked = filter(None, map(registry.async_get, entities))
        keys = (f"{each.config_subentry_id}_{self.described.sensor}" for each in picked)
        return set(filter(None, (registry.async_get_entity_id("sensor", DOMAIN, k) for k in keys)))


def _condition_class(condition: StateCondition) -> type[Condition]:
    schema = ENTITY_STATE_CONDITION_SCHEMA_ANY_ALL
    if condition.option:
        picked = probatio.All(cv.ensure_list, [probatio.In(condition.states)])
        options = {probatio.Required(condition.option): picked}
        schema = schema.extend({probatio.Required(CONF_OPTIONS): options})

    class KindCondition(_DeviceCondition):
        described = condition
        _domain_specs = {"sensor": DomainSpec(value_source=condition.attribute)}
        _schema = schema

    return KindCondition


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions."""
    conditions = (each for kind in KINDS.values() for each in kind.conditions)
    return {each.name: _condition_class(each) for each in conditions}
