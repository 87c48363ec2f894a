"""Keeps the home's settings pointing at entities whose IDs the household changes."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN


def follow_renames(hass: HomeAssistant) -> None:
    """Rewrite the home's data, options and devices on each rename.

    It also listens while the home is not loaded: renaming a device renames several entities in a
    row, and the first of them reloads the home.
    """

    @callback
    def rewrite(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update" or not (old := event.data.get("old_entity_id")):
            return
        new = event.data["entity_id"]
        for entry in hass.config_entries.async_entries(DOMAIN):
            data, options = (_renamed(part, old, new) for part in (entry.data, entry.options))
            # This does nothing if neither named the entity.
            hass.config_entries.async_update_entry(entry, data=data, options=options)
            for device in list(entry.subentries.values()):
                data = _renamed(device.data, old, new)
                hass.config_entries.async_update_subentry(entry, device, data=data)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, rewrite)


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _renamed(inner, old, new) for key, inner in value.items()}
    if isinstance(value, list):
        return [_renamed(inner, old, new) for inner in value]
    return new if value == old else value
