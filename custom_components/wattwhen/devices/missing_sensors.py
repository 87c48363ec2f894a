"""Tells the household when a sensor that a device relies on no longer exists."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from homeassistant.const import ATTR_RESTORED
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from .device import Device

TROUBLE = "sensor_missing"
# Integrations take minutes to load after a restart, and a reload takes its entities away briefly.
REPAIR_AFTER = timedelta(minutes=30)


class MissingSensors:
    """A sensor that is only unavailable is not missing: its device decides what that means."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        # Since when each has been missing, by the ID of its repair issue.
        self._since: dict[str, datetime] = {}

    def of(self, device: Device) -> set[str]:
        return {each for each in (*device.sensors, *device.meters) if self._is_gone(each)}

    def update_repairs(self, devices: Iterable[Device], now: datetime) -> None:
        missing = {
            f"{TROUBLE}_{device.id}_{entity_id}": {"name": device.name, "entity": entity_id}
            for device in devices
            for entity_id in self.of(device)
        }
        for issue_id in self._since.keys() - missing.keys():
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        self._since = {issue_id: self._since.get(issue_id, now) for issue_id in missing}
        for issue_id, words in missing.items():
            if now - self._since[issue_id] >= REPAIR_AFTER:
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    issue_id,
                    is_fixable=False,
                    severity=ir.IssueSeverity.ERROR,
                    translation_key=TROUBLE,
                    translation_placeholders=words,
                )

    def _is_gone(self, entity_id: str) -> bool:
        # Home Assistant keeps a placeholder for an entity that its integration no longer provides.
        state = self._hass.states.get(entity_id)
        return state is None or bool(state.attributes.get(ATTR_RESTORED))
