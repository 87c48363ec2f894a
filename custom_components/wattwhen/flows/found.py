"""Devices that the home seems to have. The card offers them, and their form opens filled in."""

from datetime import datetime, timedelta
from functools import cache
from typing import Any, override

import probatio
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import (
    async_response,
    require_admin,
    websocket_command,
)
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..control import connection as stored
from ..control.finding import find_devices
from ..devices.form import Answers, DeviceFlow
from ..devices.kind import DeviceKind
from ..devices.registry import KINDS
from ..helpers.answers import without_sections
from .connect_to import FIELD, way_to

# Home Assistant opens a form with no answers, so those that were picked wait here for it.
_PICKED: HassKey[tuple[str, Answers, datetime]] = HassKey(f"{DOMAIN}_picked")
PICK_LASTS = timedelta(minutes=1)


@callback
def async_register_found(hass: HomeAssistant) -> None:
    """Register the card's commands for adding a device."""
    async_register_command(hass, _list_found)
    async_register_command(hass, _pick_found)


@cache
def with_found(form: type[DeviceFlow]) -> type[DeviceFlow]:
    """Return a kind's form, which shows the answers of a device that was just picked."""
    return type(form.__name__, (_Prefilled, form), {})


class _Prefilled(DeviceFlow):
    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        if self.own or _PICKED not in self.hass.data:
            return shown
        kind, answers, at = self.hass.data.pop(_PICKED)
        is_meant = kind == self._subentry_type and dt_util.utcnow() - at <= PICK_LASTS
        return shown | answers if is_meant else shown


async def _async_found(
    hass: HomeAssistant, entry: ConfigEntry, kind: DeviceKind[Any]
) -> list[Answers]:
    """Return what the kind finds by itself, and the devices of known makes that it could drive."""
    added = [each.data for each in entry.get_subentries_of_type(kind.name)]
    own = await kind.form.async_find(hass, [dict(without_sections(each)) for each in added])
    connections = filter(None, (stored.Answers.of(each).connection for each in added))
    taken = {(each.make, each.device_id) for each in connections}
    makes = [
        {"name": each.name or each.profile.title, FIELD: way_to(each.profile.name, each.device_id)}
        for each in (find_devices(hass, kind.steering.role.name) if kind.steering else ())
        if (each.profile.name, each.device_id) not in taken
    ]
    if kind.form.is_large_load and len(own) == len(makes) == 1:
        # One battery and one inverter, or one car and one charger, belong together.
        return [makes[0] | own[0]]
    # A battery or car that was added without a connection is most likely the one that was found.
    if kind.form.is_large_load and len(added) > len(taken):
        makes = []
    titles = {each.title for each in entry.subentries.values()}
    by_name: dict[str, Answers] = {}
    for each in (*makes, *own):
        by_name[each["name"]] = by_name.get(each["name"], {}) | each
    return [each for name, each in by_name.items() if name not in titles]


async def _async_all_found(hass: HomeAssistant) -> list[tuple[str, Answers]]:
    return [
        (kind.name, answers)
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        for kind in KINDS.values()
        for answers in await _async_found(hass, entry, kind)
    ]


@require_admin
@websocket_command({probatio.Required("type"): "wattwhen/found"})
@async_response
async def _list_found(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    found = [
        {"kind": kind, "name": answers["name"]} for kind, answers in await _async_all_found(hass)
    ]
    connection.send_result(msg["id"], {"kinds": list(KINDS), "found": found})


@require_admin
@websocket_command(
    {
        probatio.Required("type"): "wattwhen/pick_found",
        probatio.Required("kind"): str,
        probatio.Required("name"): str,
    }
)
@async_response
async def _pick_found(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    for kind, answers in await _async_all_found(hass):
        if (kind, answers["name"]) == (msg["kind"], msg["name"]):
            hass.data[_PICKED] = kind, answers, dt_util.utcnow()
    connection.send_result(msg["id"])
