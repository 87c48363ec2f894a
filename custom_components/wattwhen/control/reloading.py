"""Reloads the home for new settings, which leaves its orders in force."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN

# Counted, since two changes in a row make two reloads, and the second stops what the first began.
_UNDER_WAY: HassKey[int] = HassKey(f"{DOMAIN}_reloads")


async def async_reload_for_settings(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Reload the home without handing its devices back."""
    hass.data[_UNDER_WAY] = hass.data.get(_UNDER_WAY, 0) + 1
    try:
        await hass.config_entries.async_reload(entry.entry_id)
    finally:
        hass.data[_UNDER_WAY] -= 1


def is_reloading(hass: HomeAssistant) -> bool:
    """Tell whether a home that stops now will be back within a moment."""
    return hass.data.get(_UNDER_WAY, 0) > 0
