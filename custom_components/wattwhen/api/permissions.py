"""What a user may see and do. Actions check for themselves, as all entity actions do."""

from typing import Any

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er

from ..coordinator import Coordinator
from ..devices.device import Device
from ..devices.registry import KINDS


def may_read(user: User, device: Device) -> bool:
    """Tell whether a user may see a device."""
    return user.permissions.check_entity(device.entity_id or "", POLICY_READ)


def require(user: User, device: Device, permission: str) -> None:
    """Refuse a user who may not read, or control, the sensor that stands for a device."""
    if not user.permissions.check_entity(device.entity_id or "", permission):
        raise Unauthorized(user_id=user.id, entity_id=device.entity_id, permission=permission)


def for_user(view: dict[str, Any], home: Coordinator, user: User) -> dict[str, Any]:
    """Return a view without the devices that a user may not see, and with what is locked."""
    if user.permissions.access_all_entities(POLICY_CONTROL):
        return view | {"locked": []}
    hidden = {each.name for each in home.household if not may_read(user, each)}
    ours = er.async_entries_for_config_entry(er.async_get(home.hass), home.config_entry.entry_id)
    locked = [
        each.entity_id
        for each in ours
        if not user.permissions.check_entity(each.entity_id, POLICY_CONTROL)
    ]
    lists = {"unmet", *(kind.section for kind in KINDS.values())}
    shown = {key: [each for each in view[key] if each["name"] not in hidden] for key in lists}
    return view | shown | {"locked": locked}
