"""Looks through Home Assistant's registries for the sensors of devices that could be planned."""

from collections.abc import Iterator
from dataclasses import dataclass

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN


@dataclass(frozen=True, kw_only=True)
class Sighted:
    """Another integration's sensor. `device` is its device's ID or, if it has none, its own."""

    entity_id: str
    name: str
    device: str
    device_name: str | None
    platform: str | None
    translation_key: str | None
    device_class: str | None


def sensors_in(hass: HomeAssistant) -> Iterator[Sighted]:
    """Yield every sensor that is not ours."""
    entities, devices = er.async_get(hass), dr.async_get(hass)
    for state in hass.states.async_all("sensor"):
        entry = entities.async_get(state.entity_id)
        if entry and entry.platform == DOMAIN:
            continue
        device = devices.async_get(entry.device_id) if entry and entry.device_id else None
        yield Sighted(
            entity_id=state.entity_id,
            name=state.name,
            device=device.id if device else state.entity_id,
            device_name=(device.name_by_user or device.name) if device else None,
            platform=entry.platform if entry else None,
            translation_key=entry.translation_key if entry else None,
            device_class=state.attributes.get("device_class"),
        )
