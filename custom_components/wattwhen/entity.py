"""What every entity has in common."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, override

from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .control.entities import control_entities
from .coordinator import Coordinator, WattwhenEntry
from .devices.device import Device
from .devices.entities import Description
from .devices.registry import KINDS
from .helpers.plain import plain


def home_info(entry: WattwhenEntry) -> Mapping[str, Any]:
    """Return the home's own device, through which the others are connected."""
    return {
        "identifiers": {(DOMAIN, entry.entry_id)},
        "name": entry.title,
        "manufacturer": "Wattwhen",
        "configuration_url": "homeassistant://wattwhen",
        "entry_type": dr.DeviceEntryType.SERVICE,
    }


class WattwhenEntity(CoordinatorEntity[Coordinator]):
    """An entity of the home, or of one of its devices."""

    _attr_has_entity_name = True

    def __init__(
        self, coordinator: Coordinator, subject: Any, description: EntityDescription
    ) -> None:
        super().__init__(coordinator)
        entry = coordinator.config_entry
        self.subject = subject
        self.entity_description = description
        self.subentry_id = subject.id if isinstance(subject, Device) else None
        self._attr_translation_key = description.key
        self._attr_unique_id = f"{self.subentry_id or entry.entry_id}_{description.key}"
        if not isinstance(subject, Device):
            self._attr_device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
            return
        self._attr_device_info = dr.DeviceInfo(
            identifiers={(DOMAIN, subject.id)},
            name=subject.name,
            manufacturer="Wattwhen",
            via_device_id=dr.async_get_device_id_by_identifier(
                coordinator.hass, (DOMAIN, entry.entry_id), config_entry_id=entry.entry_id
            ),
        )

    @property
    @override
    def available(self) -> bool:
        # Home Assistant skips unavailable targets, and requests must be taken without a plan too.
        return True


class DescribedEntity(WattwhenEntity):
    """Shows, and changes, what its description picks out of its subject."""

    entity_description: Description[Any]

    def __init__(
        self, coordinator: Coordinator, subject: Any, description: Description[Any]
    ) -> None:
        super().__init__(coordinator, subject, description)
        self._attr_translation_key = description.reworded_as or description.key

    @property
    @override
    def suggested_object_id(self) -> str | None:
        if not self.entity_description.reworded_as:
            return super().suggested_object_id
        data = self.platform_data
        path = f"component.{DOMAIN}.entity.{data.domain}.{self.entity_description.key}.name"
        return data.object_id_platform_translations.get(path)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        attributes: dict[str, Any] = plain(self.entity_description.attributes(self.subject))
        return attributes


def described[T: Description[Any]](
    home: Coordinator,
    platform: type[T],
    of_home: Iterable[T] = (),
    of_each: Sequence[Description[Any]] = (),
) -> Iterator[tuple[Coordinator, Any, T]]:
    """Yield the arguments of each entity of a platform: the home's, each kind's, each device's."""
    subjects: list[tuple[Any, Iterable[Description[Any]]]] = [
        (home, of_home),
        *((group, KINDS[name].shared_entities) for name, group in home.household.groups.items()),
        *((device, (*KINDS[device.kind].entities, *of_each)) for device in home.household),
        *control_entities(home, home.control),
    ]
    for subject, descriptions in subjects:
        for description in descriptions:
            if isinstance(description, platform) and description.exists(subject):
                yield home, subject, description


@callback
def add_entities(
    entry: WattwhenEntry,
    add: AddConfigEntryEntitiesCallback,
    entities: Iterable[WattwhenEntity],
) -> None:
    """Add a platform's entities, and remove those that a device's settings no longer give."""
    wanted = {entity.unique_id: entity for entity in entities}
    registry, domain = er.async_get(entry.runtime_data.hass), async_get_current_platform().domain
    for known in er.async_entries_for_config_entry(registry, entry.entry_id):
        if known.domain == domain and known.unique_id not in wanted:
            registry.async_remove(known.entity_id)
    for subentry_id in (None, *entry.subentries):
        own = [entity for entity in wanted.values() if entity.subentry_id == subentry_id]
        add(own, config_subentry_id=subentry_id)
