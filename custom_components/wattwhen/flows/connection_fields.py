"""The fields with which a device of an unknown make is connected, and their checks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import probatio
from homeassistant.components.water_heater.const import WaterHeaterEntityFeature
from homeassistant.const import ATTR_SUPPORTED_FEATURES, STATE_OFF
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import selector
from homeassistant.util.unit_conversion import PowerConverter

from ..const import DOMAIN
from ..control.connection import (
    BUTTONS,
    LEVELS,
    NUMBERS,
    SELECTS,
    SWITCHES,
    WATER_HEATER,
    Connection,
    Signs,
)
from ..control.reminders import PHONES
from ..control.writes import async_checked_actions
from ..devices.form import AnswerError, Answers
from ..devices.steering import Role
from ..helpers.readings import unit_of
from ..helpers.selectors import BOOLEAN, choice


def control_fields(hass: HomeAssistant, *, connected: bool) -> dict[Any, Any]:
    """Return the choice of Control, and the phones if the home has any."""
    levels = [level for level in LEVELS if connected or level != "automatic"]
    config = {"options": levels, "translation_key": "control", "mode": "list"}
    fields = {probatio.Required("control", default="advice"): selector({"select": config})}
    if hass.config_entries.async_entries(PHONES):
        phones = {"device": {"filter": {"integration": PHONES}, "multiple": True}}
        return fields | {probatio.Optional("phones"): selector(phones)}
    return fields


def entity_fields(hass: HomeAssistant, role: Role) -> dict[Any, Any]:
    """Return the pickers that make sense for a role. None offers Wattwhen's own entities."""
    ours = [e.entity_id for e in er.async_get(hass).entities.values() if e.platform == DOMAIN]

    def picker(*domains: str) -> dict[str, Any]:
        return {"entity": {"filter": {"domain": list(domains)}, "exclude_entities": ours}}

    fields = {
        "entity": picker(*SWITCHES, *SELECTS, *BUTTONS),
        "stop_entity": role.off and picker(*BUTTONS),
        "power_entity": role.power_unit and picker(*NUMBERS),
        "signs": role.power_unit and role.resting and choice("signs", get_args(Signs)),
        "holds_started": role.plug_hold and BOOLEAN,
    }
    return {probatio.Optional(name): selector(kind) for name, kind in fields.items() if kind}


def option_fields(hass: HomeAssistant, role: Role, connection: Connection) -> dict[Any, Any]:
    """Return a list of the select's options for each order."""
    state = hass.states.get(connection.entity or "")
    options = [str(each) for each in state.attributes.get("options", ())] if state else []
    config = {"options": options, "mode": "dropdown", "custom_value": not options}
    return {probatio.Optional(order): selector({"select": config}) for order in role.orders}


def action_fields(role: Role) -> dict[Any, Any]:
    """Return Home Assistant's action editor for each order."""
    return {probatio.Optional(order): selector({"action": {}}) for order in role.orders}


def with_options(connection: Connection, role: Role, typed: Answers) -> Connection:
    """Return a connection with its select's options, or raise AnswerError."""
    options = {order: typed[order] for order in role.orders if typed.get(order)}
    for order in role.required:
        if order not in options:
            raise AnswerError("option_needed", order)
    # A signed setpoint can tell two orders apart that share an option.
    signed = connection.power_entity and role.resting and connection.signs != "both_positive"
    if not signed and len(set(options.values())) < len(options):
        raise AnswerError("option_twice")
    return replace(connection, options=options)


async def async_from_actions(hass: HomeAssistant, role: Role, typed: Answers) -> Connection:
    """Return the connection through the household's own actions, or raise AnswerError."""
    actions = {order: typed[order] for order in role.orders if typed.get(order)}
    for order in role.orders:
        if order in role.required and order not in actions:
            raise AnswerError("actions_needed", order)
        try:
            await async_checked_actions(hass, actions.get(order, []))
        except (probatio.Invalid, HomeAssistantError) as error:
            raise AnswerError("bad_actions", order, str(error)) from error
    listed = {o: each if isinstance(each, list) else [each] for o, each in actions.items()}
    return Connection(actions=listed)


def from_switch(hass: HomeAssistant, role: Role, entity_id: str, field: str) -> Connection:
    """Return the connection through a switch or a water heater, or raise AnswerError."""
    state = hass.states.get(entity_id)
    if not entity_id.startswith(f"{WATER_HEATER}."):
        return Connection(entity=entity_id)
    shown: Mapping[str, Any] = state.attributes if state else {}
    features = shown.get(ATTR_SUPPORTED_FEATURES, 0)
    has_modes = features & WaterHeaterEntityFeature.OPERATION_MODE
    if has_modes and STATE_OFF in (shown.get("operation_list") or ()):
        return Connection(entity=entity_id, options={str(role.off): STATE_OFF})
    if not features & WaterHeaterEntityFeature.ON_OFF:
        # A lower temperature would also hold it back, but that is never set for a price.
        raise AnswerError("cannot_turn_off", field)
    return Connection(entity=entity_id)


def from_entities(hass: HomeAssistant, role: Role, typed: Answers, device: Answers) -> Connection:
    """Return the connection that some picked entities make, or raise AnswerError."""
    connection = Connection.from_dict({key: value for key, value in typed.items() if value})
    domain = (connection.entity or "").partition(".")[0]
    if not (connection.entity or connection.power_entity):
        raise AnswerError("entity_needed", "entity")
    if role.off and domain in BUTTONS and connection.stop_entity in (None, connection.entity):
        raise AnswerError("stop_needed", "stop_entity")
    if connection.holds_started and not (domain in SWITCHES and device.get("power_sensor")):
        raise AnswerError("plug_needed", "holds_started")
    if domain not in BUTTONS:
        connection = replace(connection, stop_entity=None)
    if connection.power_entity is None:
        return connection
    state = hass.states.get(connection.power_entity)
    unit, lowest = unit_of(state), state.attributes.get("min", 0) if state else 0
    if unit not in (None, "%", role.power_unit, *PowerConverter.VALID_UNITS):
        raise AnswerError("not_a_power", "power_entity", str(unit))
    if not role.resting and not connection.entity and lowest > 0:
        raise AnswerError("cannot_stop", "entity")
    if role.resting and lowest >= 0:
        if connection.signs == "charge_negative":
            raise AnswerError("never_negative", "signs")
        return replace(connection, signs="both_positive")
    return connection
