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

from .const import (
    EVENT_BATTERY_MODE_CHANGED,
    EVENT_DEADLINE_AT_RISK,
    EVENT_RUN_DUE,
    EVENT_RUN_FINISHED,
    EVENT_RUN_STARTED,
)
from .core.orders import MODES
from .devices.device import targeted_devices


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
        self._modes = (config.options or {}).get("mode")

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def on_event(event: Event) -> None:
            data = event.data
            if self._modes and data["mode"] not in self._modes:
                return
            if not self._target or data["device_id"] in targeted_devices(self._hass, self._target):
                run_action(dict(data), f"{self.event_type} of {data['name']}", event.context)

        return self._hass.bus.async_listen(self.event_type, on_event)


class _RunDue(_EventTrigger):
    event_type = EVENT_RUN_DUE


class _RunStarted(_EventTrigger):
    event_type = EVENT_RUN_STARTED


class _RunFinished(_EventTrigger):
    event_type = EVENT_RUN_FINISHED


class _DeadlineAtRisk(_EventTrigger):
    event_type = EVENT_DEADLINE_AT_RISK


class _BatteryModeChanged(_EventTrigger):
    event_type = EVENT_BATTERY_MODE_CHANGED
    options: ClassVar[dict[Any, Any]] = {
        probatio.Optional("mode"): probatio.All(cv.ensure_list, [probatio.In(MODES)])
    }


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers. With no target, one follows every device."""
    return {
        "run_due": _RunDue,
        "run_started": _RunStarted,
        "run_finished": _RunFinished,
        "deadline_at_risk": _DeadlineAtRisk,
        "battery_mode_changed": _BatteryModeChanged,
    }
