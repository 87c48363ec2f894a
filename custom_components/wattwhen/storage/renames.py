"""Keeps the home's settings pointing at entities whose IDs the household changes."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er


def follow_renames(hass: HomeAssistant, entry: ConfigEntry) -> CALLBACK_TYPE:
    """Rewrite the entry's data, options and devices on each rename. Returns what stops it."""

    @callback
    def rewrite(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] == "update" and (old := event.data.get("old_entity_id")):
            data, options = (
                _renamed(part, old, event.data["entity_id"]) for part in (entry.data, entry.options)
            )
            # This does nothing if neither named the entity.
            hass.config_entries.async_update_entry(entry, data=data, options=options)
            for device in list(entry.subentries.values()):
                data = _renamed(device.data, old, event.data["entity_id"])
                hass.config_entries.async_update_subentry(entry, device, data=data)

    return hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, rewrite)


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _renamed(inner, old, new) for key, inner in value.items()}
    if isinstance(value, list):
        return [_renamed(inner, old, new) for inner in value]
    return new if value == old else value
