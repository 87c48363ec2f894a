"""Finds the devices of known makes, and their controls, in Home Assistant's registries."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from .makes import MAKES
from .profile import Key, Profile

# Anyone's helpers have this platform, so its being there is no sign of an inverter.
SHARED_PLATFORM = "template"


@dataclass(frozen=True)
class Found:
    """A real device. `device_id` is None for a make whose entities belong to no device."""

    profile: Profile
    device_id: str | None
    name: str


def find_devices(hass: HomeAssistant, role: str) -> list[Found]:
    """Return each device that a profile fits, and any inverter whose controls are switched off."""
    entities, found = list(er.async_get(hass).entities.values()), dict[object, Found]()
    profiles = [each for each in MAKES.values() if each.role == role]
    for profile in profiles:
        assert profile.anchor
        for entry in entities:
            if entry.platform in profile.platforms and _is(entry, profile.anchor):
                device = dr.async_get(hass).async_get(entry.device_id or "")
                name = (device.name_by_user or device.name) if device else None
                whose = entry.platform, entry.device_id
                found.setdefault(whose, Found(profile, entry.device_id, name or ""))
    fitted = {platform for each in found.values() for platform in each.profile.platforms}
    # Several inverters' integrations create no controls until an option is turned on.
    for profile in profiles if role == "inverter" else ():
        for platform in set(profile.platforms) - fitted - {SHARED_PLATFORM}:
            if hass.config_entries.async_entries(platform, include_ignore=False):
                found.setdefault(platform, Found(profile, None, ""))
    return list(found.values())


def find_controls(
    hass: HomeAssistant, profile: Profile, device_id: str | None
) -> dict[Key, er.RegistryEntry]:
    """Return those of a profile's entities that exist, also if they are disabled."""
    registry = er.async_get(hass)
    if device_id is None:
        entries = [each for each in registry.entities.values() if each.device_id is None]
    else:
        # Some belong to the device above, as a Zaptec installation's current does.
        device = dr.async_get(hass).async_get(device_id)
        above = device.via_device_id if isinstance(device, dr.DeviceEntry) else None
        entries = [
            entry
            for each in filter(None, [device_id, above])
            for entry in er.async_entries_for_device(registry, each, include_disabled_entities=True)
        ]
    own = [each for each in entries if each.platform in profile.platforms]
    keys = (*profile.required_keys, *profile.optional_keys)
    return {key: entry for key in keys if (entry := _best(own, key))}


def trackers_beside(hass: HomeAssistant, entity_ids: Iterable[str]) -> list[str]:
    """Return the trackers that show where the device behind some entities is."""
    registry = er.async_get(hass)
    entries = filter(None, map(registry.async_get, entity_ids))
    return [
        each.entity_id
        for device_id in {entry.device_id for entry in entries if entry.device_id}
        for each in er.async_entries_for_device(registry, device_id)
        if each.domain == "device_tracker" and _is_position(hass, each)
    ]


def _is_position(hass: HomeAssistant, tracker: er.RegistryEntry) -> bool:
    # A router's tracker only shows a charger's Wi-Fi, and a route shows where a car is going.
    state = hass.states.get(tracker.entity_id)
    by_router = state is not None and state.attributes.get("source_type") == "router"
    name = f"{tracker.translation_key} {split_entity_id(tracker.entity_id)[1]}"
    return not by_router and not re.search("route|destination|origin", name)


def _best(entries: Sequence[er.RegistryEntry], key: Key) -> er.RegistryEntry | None:
    """Prefer the translation key: `charge_limit` also ends the unique ID of `ac_charge_limit`."""
    fitting = [each for each in entries if _is(each, key)]
    return min(fitting, key=lambda each: each.translation_key != key.name, default=None)


def _is(entry: er.RegistryEntry, key: Key) -> bool:
    if entry.domain != key.domain:
        return False
    ends_id = re.search(rf"(^|[-_.]){re.escape(key.name)}$", str(entry.unique_id))
    return entry.translation_key == key.name or bool(ends_id)
