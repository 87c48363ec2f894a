"""Sees who else in Home Assistant commands a connected device.

A state does not always tell: an automation on a timer leaves no mark on it, and neither does anyone
whose change is shown only after the next poll of a cloud.
"""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from .connection import NUMBERS, SELECTS, SWITCHES
from .writes import Write

_SETTING_DOMAINS = ("homeassistant", *SWITCHES, *SELECTS, *NUMBERS)
# The fields in which an integration's own actions name a device.
_DEVICE_FIELDS = ("device_id", "devid")


def is_aimed_at(hass: HomeAssistant, call: Mapping[str, Any], write: Write) -> bool:
    """Tell whether the data of a `call_service` event may undo a write."""
    data = call["service_data"]
    if write.action:
        same_device = any(
            key in write.data and data.get(key) in (write.data[key], [write.data[key]])
            for key in _DEVICE_FIELDS
        )
        return same_device and write.action.partition(".")[0] == call["domain"]
    if call["domain"] not in _SETTING_DOMAINS or call["service"] == "update_entity":
        return False
    picked = async_extract_referenced_entity_ids(hass, TargetSelection(data))
    return write.entity_id(hass) in picked.referenced | picked.indirectly_referenced
