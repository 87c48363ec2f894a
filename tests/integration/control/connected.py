"""Connects a home's devices through their forms, and reads what control reports."""

from homeassistant.const import EVENT_LOGBOOK_ENTRY
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.control.stand_ins import StandIn
from tests.integration.home import DOMAIN, MINUTE, ON_REQUEST, ONE_HOUR, PUNCTUAL

CABLE = "binary_sensor.cable"
FIRST_FORMS = {
    "battery": {
        "name": "Battery",
        "level_sensor": "sensor.level",
        "capacity_kwh": 10,
        "charge_kw": 5,
        "discharge_kw": 5,
        "advanced": {"may_export": True, "wear_cost": 0},
    },
    "car": {
        "name": "Car",
        "capacity_kwh": 60,
        "charge_kw": 11,
        "level_sensor": "sensor.car_level",
        "plugged_sensor": CABLE,
    },
    "appliance": {
        "name": "Dishwasher",
        "kind": "dishwasher",
        "habits": PUNCTUAL,
        "programme": ONE_HOUR,
        "schedule": ON_REQUEST,
    },
}


def field(result, name):
    return next(kind for key, kind in result["data_schema"].schema.items() if key == name)


async def offered(home, kind):
    """Return the first form's choices of what to connect to, as {value: label}."""
    result = await home.form(kind)
    home.hass.config_entries.subentries.async_abort(result["flow_id"])
    return {each["value"]: each["label"] for each in field(result, "connect_to").config["options"]}


async def fill_in(home, kind, way, *later, change=None, **first):
    """Go through a device's forms, and return the last result."""
    for entity_id, state in {"sensor.level": 50, "sensor.car_level": 50, CABLE: "on"}.items():
        if home.hass.states.get(entity_id) is None:
            home.hass.states.async_set(entity_id, state)
    answers = FIRST_FORMS[kind] | first | ({"connect_to": way} if way else {})
    result = await home.form(kind, answers, change)
    for answers in later:
        result = await home.hass.config_entries.subentries.async_configure(
            result["flow_id"], answers
        )
    await home.settle()
    return result


async def connect(home, kind, make, control="automatic", **first):
    """Set a stand-in up, and connect a new device to it."""
    real = await StandIn(home.hass, make, f"real_{kind}").set_up()
    way = next(iter(await offered(home, kind)))
    result = await fill_in(home, kind, way, {"control": control}, **first)
    assert result["type"] == "create_entry", result
    return real


async def order(home, mode, kw=None, name="battery", minutes=120):
    power = {"power_kw": kw} if kw else {}
    entity_id, duration = f"sensor.{name}_planned_mode", {"minutes": minutes}
    await home.call("override_battery", entity_id, mode=mode, duration=duration, **power)


async def choose(home, level, name="battery"):
    await home.call("select.select_option", f"select.{name}_control", option=level)


async def wait(home, minutes, step=1):
    await home.run_until(dt_util.utcnow() + minutes * MINUTE, step * MINUTE)


async def unload(home):
    assert await home.hass.config_entries.async_unload(home.entry.entry_id)


def status(home, name="battery"):
    return home.state(f"sensor.{name}_control_status")


def repairs(home):
    issues = ir.async_get(home.hass).issues.items()
    return {each.translation_key: each for (domain, _), each in issues if domain == DOMAIN}


def logbook(home):
    """Return what lists the logbook's messages from now on."""
    events = async_capture_events(home.hass, EVENT_LOGBOOK_ENTRY)
    return lambda: [event.data["message"] for event in events]
