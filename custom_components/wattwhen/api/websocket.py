"""What the card asks for."""

from typing import Any

import probatio
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN, SIGNAL_PLAN_CHANGED
from .home_actions import async_tradeoffs
from .view import plan_view

_ON_ITS_WAY = (ConfigEntryState.SETUP_IN_PROGRESS, ConfigEntryState.UNLOAD_IN_PROGRESS)


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register the card's commands."""
    async_register_command(hass, _subscribe_plan)
    async_register_command(hass, _tradeoffs)


@websocket_command({probatio.Required("type"): "wattwhen/subscribe_plan"})
@callback
def _subscribe_plan(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    sent: dict[str, Any] | None = None

    @callback
    def send(*_: object) -> None:
        nonlocal sent
        entry = next(iter(hass.config_entries.async_entries(DOMAIN, include_disabled=False)), None)
        if entry and entry.state is ConfigEntryState.LOADED:
            view = plan_view(entry.runtime_data)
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
    connection.send_result(msg["id"], await async_tradeoffs(hass))
