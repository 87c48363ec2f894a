"""Our events as triggers for the automation editor."""

from typing import Any, ClassVar, override

import probatio
from homeassistant.const import CONF_OPTIONS, CONF_TARGET
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.trigger import (
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .devices.kind import EventTrigger
from .devices.registry import KINDS
from .helpers.entity_ids import targeted_devices


class _EventTrigger(Trigger):
    """Follows events rather than states, so that a restart neither loses nor repeats one."""

    event_type: ClassVar[str]
    options: ClassVar[dict[Any, Any]] = {}

    @classmethod
    @override
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        schema = {
            probatio.Optional(CONF_TARGET): cv.TARGET_FIELDS,
            probatio.Optional(CONF_OPTIONS, default={}): probatio.Schema(cls.options),
        }
        valid: ConfigType = probatio.Schema(schema)(config)
        return valid

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._target = config.target
        self._filters = config.options or {}

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def on_event(event: Event) -> None:
            data = event.data
            if any(wanted and data[key] not in wanted for key, wanted in self._filters.items()):
                return
            if not self._target or data["device_id"] in targeted_devices(self._hass, self._target):
                run_action(dict(data), f"{self.event_type} of {data['name']}", event.context)

        return self._hass.bus.async_listen(self.event_type, on_event)


def _trigger_class(trigger: EventTrigger) -> type[Trigger]:
    class KindTrigger(_EventTrigger):
        event_type = f"{DOMAIN}_{trigger.name}"
        options: ClassVar[dict[Any, Any]] = {
            probatio.Optional(key): probatio.All(cv.ensure_list, [probatio.In(values)])
            for key, values in trigger.filters.items()
        }

    return KindTrigger


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers. With no target, one follows every device."""
    return {each.name: _trigger_class(each) for kind in KINDS.values() for each in kind.triggers}
