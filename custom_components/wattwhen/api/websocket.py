"""What the card asks for."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_HOME_ASSISTANT_ERROR
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN, SIGNAL_PLAN_CHANGED
from ..coordinator import Coordinator
from ..devices.device import Device
from ..helpers.plain import plain
from .home_actions import async_tradeoffs, loaded_home, planning_errors
from .permissions import for_user, may_read, require
from .savings import savings_view
from .view import plan_view
from .what_if import async_preview, async_reason

_ON_ITS_WAY = (ConfigEntryState.SETUP_IN_PROGRESS, ConfigEntryState.UNLOAD_IN_PROGRESS)


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register the card's commands."""
    for command in (_subscribe_plan, _tradeoffs, _preview, _why, _savings):
        async_register_command(hass, command)


@websocket_command({probatio.Required("type"): "wattwhen/subscribe_plan"})
@callback
def _subscribe_plan(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    sent: dict[str, Any] | None = None

    @callback
    def send(*_: object) -> None:
        nonlocal sent
        entry = next(iter(hass.config_entries.async_entries(DOMAIN, include_disabled=False)), None)
        if entry and entry.state is ConfigEntryState.LOADED:
            view = for_user(plan_view(entry.runtime_data), entry.runtime_data, connection.user)
        elif entry and sent and entry.state in (*_ON_ITS_WAY, ConfigEntryState.NOT_LOADED):
            # It is being reloaded, and the card need not flicker.
            return
        else:
            view = {"status": "not_set_up"}
        if view != sent:
            sent = view
            connection.send_event(msg["id"], view)

    stops = [
        async_dispatcher_connect(hass, SIGNAL_PLAN_CHANGED, send),
        async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, send),
    ]
    connection.subscriptions[msg["id"]] = lambda: [stop() for stop in stops]
    connection.send_result(msg["id"])
    send()


@websocket_command({probatio.Required("type"): "wattwhen/tradeoffs"})
@async_response
async def _tradeoffs(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> None:
    with _quiet_refusals(connection, msg):
        connection.send_result(msg["id"], await async_tradeoffs(hass))


@websocket_command(
    {
        probatio.Required("type"): "wattwhen/preview",
        probatio.Required("device"): str,
        probatio.Required("action"): str,
        probatio.Optional("data", default=dict): dict,
    }
)
@async_response
async def _preview(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    with _quiet_refusals(connection, msg), planning_errors():
        home, device = _find(hass, msg["device"])
        require(connection.user, device, POLICY_CONTROL)
        answer = await async_preview(home, device, msg["action"], msg["data"])
        connection.send_result(msg["id"], plain(answer))


@websocket_command(
    {
        probatio.Required("type"): "wattwhen/why",
        probatio.Required("device"): str,
        probatio.Optional("only_offers", default=False): bool,
    }
)
@async_response
async def _why(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    with _quiet_refusals(connection, msg), planning_errors():
        home, device = _find(hass, msg["device"])
        require(connection.user, device, POLICY_READ)
        answer = await async_reason(home, device, only_offers=msg["only_offers"])
        connection.send_result(msg["id"], plain(answer))


@websocket_command({probatio.Required("type"): "wattwhen/savings"})
@callback
def _savings(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    with _quiet_refusals(connection, msg):
        home = loaded_home(hass)
        hidden = {each.id for each in home.household if not may_read(connection.user, each)}
        connection.send_result(msg["id"], {"months": plain(savings_view(home, hidden))})


def _find(hass: HomeAssistant, device_id: str) -> tuple[Coordinator, Device]:
    home = loaded_home(hass)
    for device in home.household:
        if device.id == device_id:
            return home, device
    raise ServiceValidationError("device: is not one of Wattwhen's")


@contextmanager
def _quiet_refusals(connection: ActiveConnection, msg: dict[str, Any]) -> Iterator[None]:
    """Keep out of the log what an open card may ask just as a run starts or the home reloads."""
    try:
        yield
    except ServiceValidationError as error:
        connection.send_error(
            msg["id"],
            ERR_HOME_ASSISTANT_ERROR,
            str(error),
            error.translation_key,
            error.translation_domain,
            error.translation_placeholders,
        )
