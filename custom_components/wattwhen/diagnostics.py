"""A report that `wattwhen plan` can replay."""

from typing import Any

from homeassistant.core import HomeAssistant

from .coordinator import WattwhenEntry
from .core.files import plan_to_dict, problem_to_dict


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: WattwhenEntry
) -> dict[str, Any]:
    """Return the latest problem, the last good plan, and what they were made from."""
    home = entry.runtime_data
    return {
        "status": home.status,
        "error": home.error,
        "problem": problem_to_dict(home.problem) if home.problem else None,
        "plan": plan_to_dict(home.data.plan) if home.data else None,
        "planning": home.settings.to_dict(),
        "devices": [subentry.as_dict() for subentry in entry.subentries.values()],
        "sources": home.sources.diagnostics(),
        "control": home.control.diagnostics(),
        "memory": home.memory.to_dict(),
    }
