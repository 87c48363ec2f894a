"""Lets the household give up a store that cannot be read."""

from typing import Any, override

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant

from .storage.store import MemoryStore


class StartAfreshFlow(ConfirmRepairFlow):
    """Deletes the store, once the household has agreed."""

    def __init__(self, entry_id: str) -> None:
        self._entry_id = entry_id

    @override
    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        if user_input is not None:
            await MemoryStore(self.hass, self._entry_id).async_remove()
            self.hass.config_entries.async_schedule_reload(self._entry_id)
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for the one issue that has a fix."""
    return StartAfreshFlow(data["entry_id"])
