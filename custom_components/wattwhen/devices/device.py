"""What appliances, batteries and cars have in common."""

from typing import Any, Protocol

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN
from .savings import Savings


def find_entity(hass: HomeAssistant, domain: str, owner_id: str, key: str) -> str | None:
    """Return the ID of one of our entities, whatever the household has renamed it to."""
    return er.async_get(hass).async_get_entity_id(domain, DOMAIN, f"{owner_id}_{key}")


def targeted_devices(hass: HomeAssistant, target: dict[str, Any]) -> set[str | None]:
    """Return the IDs of the devices in a target, or whose entities are in it."""
    picked = async_extract_referenced_entity_ids(hass, TargetSelection(target))
    entries = map(er.async_get(hass).async_get, picked.referenced | picked.indirectly_referenced)
    return {entry.device_id for entry in entries if entry} | picked.referenced_devices


class Home(Protocol):
    """What a device needs from the coordinator."""

    hass: HomeAssistant
    savings: Savings

    @property
    def config_entry(self) -> ConfigEntry: ...

    @property
    def awake(self) -> bool:
        """Whether automations are listening."""

    def announce(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        """Send an event, once the store has recorded what it tells."""

    def changed(self) -> None:
        """Save, show and re-plan."""


class Device:
    """One subentry. `name` is unique in the home, and is its name in the problem."""

    # The key of the sensor that stands for it in events and responses.
    main_entity: str

    def __init__(self, home: Home, subentry: ConfigSubentry, name: str) -> None:
        self.home = home
        self.id = subentry.subentry_id
        self.name = name
        # A plan that was begun at an earlier revision answers an outdated question.
        self.revision = 0

    @property
    def device_id(self) -> str:
        return dr.async_get_device_id_by_identifier(
            self.home.hass, (DOMAIN, self.id), config_entry_id=self.home.config_entry.entry_id
        )

    @property
    def entity_id(self) -> str | None:
        return find_entity(self.home.hass, "sensor", self.id, self.main_entity)

    def changed(self) -> None:
        self.revision += 1
        self.home.changed()

    def announce(self, event_type: str, **data: Any) -> None:
        self.home.announce(event_type, self, data)
