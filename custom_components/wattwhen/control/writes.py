"""One write to a real device: what it is, how it is sent, and how it is read back."""

import asyncio
from dataclasses import dataclass, field
from typing import Any

from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Context, HomeAssistant, State, valid_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.script import Script, async_validate_actions_config
from mashumaro import DataClassDictMixin

from ..const import DOMAIN, LOGGER
from ..helpers.readings import number
from .connection import NUMBERS, SELECTS, SWITCHES, WATER_HEATER
from .profile import PutBack

ANSWER_WITHIN_SECONDS = 60
# Devices round a power to their own steps, which the entity may not state.
ROUNDING = 0.02


@dataclass(frozen=True, kw_only=True)
class Write(DataClassDictMixin):
    """A step with its values filled in. It can be stored, and sent without its profile."""

    # What its budget is counted for.
    target: str
    # The entity to set or, beside an action, to read back from. A registry ID outlasts a rename.
    entity: str | None = None
    value: Any = None
    action: str | None = None
    # The action's data, or the variables of the household's own `sequence`.
    data: dict[str, Any] = field(default_factory=dict)
    sequence: list[dict[str, Any]] | None = None
    # These are explained at `Set`.
    checked: bool = False
    put_back: PutBack = "never"
    again: bool = False
    gate: bool = False
    shows_activity: bool = False
    gap_seconds: float = 0
    # For a control that the resting order sets: the values that only a forced order gives it.
    forced_values: list[Any] | None = None

    def entity_id(self, hass: HomeAssistant) -> str | None:
        return er.async_resolve_entity_id(er.async_get(hass), self.entity) if self.entity else None

    def state(self, hass: HomeAssistant) -> State | None:
        state = hass.states.get(self.entity_id(hass) or "")
        return None if state is None or state.state == STATE_UNAVAILABLE else state

    def shown(self, hass: HomeAssistant) -> Any:
        """Return the value that the entity shows, or None."""
        state = self.state(hass)
        if state is None or state.state == STATE_UNKNOWN:
            return None
        return number(state) if state.domain in (*NUMBERS, "sensor") else state.state

    def is_available(self, hass: HomeAssistant) -> bool:
        """Tell whether it can be sent. Home Assistant skips an unavailable entity in silence."""
        if self.action and not hass.services.has_service(*self.action.split(".")):
            return False
        if self.entity is None:
            return self.offline_target(hass) is None
        # A setting whose old value is unknown could not be put back.
        needs_value = self.put_back != "never" and self.forced_values is None
        return (self.shown(hass) if needs_value else self.state(hass)) is not None

    def offline_target(self, hass: HomeAssistant) -> str | None:
        """Return an unavailable entity that the household's own actions would begin with.

        Later actions are not looked at, since the first may be what makes their targets available.
        """
        for entity_id in targets_of(hass, (self.sequence or [])[:1]):
            state = hass.states.get(entity_id)
            if state is None or state.state == STATE_UNAVAILABLE:
                return entity_id
        return None

    def is_beside_the_point(self, hass: HomeAssistant) -> bool:
        """Tell whether a charger is online, and offers no switch because no car could charge."""
        registry = er.async_get(hass)
        entry = registry.async_get(self.entity or "")
        if not (self.shows_activity and entry and entry.device_id and not entry.disabled):
            return False
        beside = er.async_entries_for_device(registry, entry.device_id)
        states = (hass.states.get(each.entity_id) for each in beside if each.domain == "sensor")
        return any(state and state.state != STATE_UNAVAILABLE for state in states)

    def subject(self, hass: HomeAssistant) -> str:
        return self.action or self.entity_id(hass) or str(self.data.get("order", self.target))

    def text(self, hass: HomeAssistant) -> str:
        """Return it as the logbook shows it. It is made of names, and needs no translation."""
        if self.action or self.sequence:
            hidden = ("device_id", "order")
            data = ", ".join(f"{k}: {v}" for k, v in self.data.items() if k not in hidden)
            return f"{self.subject(hass)} ({data})" if data else self.subject(hass)
        value = f"{self.value:g}" if isinstance(self.value, float) else self.value
        return self.subject(hass) if value is None else f"{self.subject(hass)} = {value}"

    async def async_send(self, hass: HomeAssistant, context: Context) -> None:
        """Raises whatever the device's integration raises, or TimeoutError."""
        async with asyncio.timeout(ANSWER_WITHIN_SECONDS):
            if self.sequence:
                actions = await async_checked_actions(hass, self.sequence)
                script = Script(
                    hass, actions, "Wattwhen", DOMAIN, logger=LOGGER, log_exceptions=False
                )
                try:
                    await script.async_run(dict(self.data), context)
                finally:
                    await script.async_unload()
                return
            action, data = (self.action, self.data) if self.action else self._entity_action(hass)
            domain, _, name = action.partition(".")
            await hass.services.async_call(domain, name, dict(data), blocking=True, context=context)

    def _entity_action(self, hass: HomeAssistant) -> tuple[str, dict[str, Any]]:
        entity_id = self.entity_id(hass) or ""
        domain, data = entity_id.partition(".")[0], {"entity_id": entity_id}
        if domain in NUMBERS:
            return f"{domain}.set_value", data | {"value": self.value}
        if domain in SELECTS:
            return f"{domain}.select_option", data | {"option": self.value}
        if domain == WATER_HEATER and self.checked:
            return f"{domain}.set_operation_mode", data | {"operation_mode": self.value}
        if domain in (*SWITCHES, WATER_HEATER):
            return f"{domain}.turn_{STATE_ON if self.value == STATE_ON else STATE_OFF}", data
        return f"{domain}.{'turn_on' if domain == 'script' else 'press'}", data


async def async_checked_actions(hass: HomeAssistant, sequence: Any) -> list[dict[str, Any]]:
    """Return the household's actions, ready to run. Raises if they are not valid."""
    return await async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(sequence))


def targets_of(hass: HomeAssistant, sequence: list[dict[str, Any]]) -> list[str]:
    """Return the entities that some actions name outright, and cannot do without."""
    named = []
    for step in sequence:
        is_call = {"action", "service", "device_id"} & step.keys() and "condition" not in step
        if is_call and step.get("enabled", True) is True and not step.get("continue_on_error"):
            for part in (step, step.get("target"), step.get("data")):
                ids = part.get("entity_id", []) if isinstance(part, dict) else []
                named += ids if isinstance(ids, list) else [ids]
    # A device's action names its entity by the registry's ID.
    found = (er.async_resolve_entity_id(er.async_get(hass), str(each)) for each in named)
    return [each for each in found if each and valid_entity_id(each)]


def agree(one: Any, other: Any) -> bool:
    """Tell whether two values are the same, as far as a device can show."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return abs(one - other) <= ROUNDING * max(abs(one), abs(other))
    return one is not None and bool(one == other)
