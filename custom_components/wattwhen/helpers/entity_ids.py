"""Finds our own entities and devices in Home Assistant's registries."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN


def find_entity(hass: HomeAssistant, domain: str, owner_id: str, key: str) -> str | None:
    """Return the ID of one of our entities, whatever the household has renamed it to."""
    return er.async_get(hass).async_get_entity_id(domain, DOMAIN, f"{owner_id}_{key}")


def targeted_devices(hass: HomeAssistant, target: dict[str, Any]) -> set[str | None]:
    """Return the IDs of the devices in a target, or whose entities are in it."""
    picked = async_extract_referenced_entity_ids(hass, TargetSelection(target))
    entries = map(er.async_get(hass).async_get, picked.referenced | picked.indirectly_referenced)
    return {entry.device_id for entry in entries if entry} | picked.referenced_devices
