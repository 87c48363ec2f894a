"""A report that `wattwhen plan` can replay."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.redact import async_redact_data

from .coordinator import WattwhenEntry
from .core.files import plan_to_dict, problem_to_dict

# The household's own actions may hold addresses and passwords.
OWN_ACTIONS = {"actions", "sequence"}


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
        "devices": [
            async_redact_data(each.as_dict(), OWN_ACTIONS) for each in entry.subentries.values()
        ],
        "sources": home.sources.diagnostics(),
        "control": async_redact_data(home.control.diagnostics(), OWN_ACTIONS),
        "memory": home.memory.to_dict(),
    }
