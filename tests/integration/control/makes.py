"""Each make's keys, units, options and action schemas, as its integration's source has them.

What a make `does` is written from the device's side, and shares nothing with the profiles.
"""

from functools import partial

import probatio as p
from homeassistant.helpers import config_validation as cv

from tests.integration.control.stand_ins import Make, Spec

select, number, switch, sensor = (
    partial(Spec, d) for d in ("select", "number", "switch", "sensor")
)
watts = partial(number, unit="W", high=5000)
amperes = partial(number, unit="A", low=6, high=32)
SERVING, HOLDING, STORING = ("serve_house", 0), ("hold", 0), ("store_sun", 0)


def _by_limits(taking, giving):
    return SERVING if taking and giving else STORING if taking else HOLDING


def _huawei(v, last):
    action, data = last or ("stop_forcible_charge", {})
    taking, giving = (v[f"storage_maximum_{each}_power"] for each in ("charging", "discharging"))
    if action == "forcible_charge":
        return "charge", min(data["power"], taking) / 1000
    if action == "forcible_discharge":
        return "export", min(data["power"], giving) / 1000
    return _by_limits(taking, giving)


_FORCIBLE = {
    "device_id": str,
    p.Required("power"): p.All(int, p.Range(min=0)),
    p.Required("duration"): p.All(p.Coerce(int), p.Range(min=1, max=1440)),
}
HUAWEI = Make(
    "huawei_solar",
    (
        sensor("forcible_charge_summary", "Stopped"),
        watts("storage_maximum_charging_power", 5000, on_parent=True),
        watts("storage_maximum_discharging_power", 4800, on_parent=True),
    ),
    _huawei,
    {
        "forcible_charge": _FORCIBLE,
        "forcible_discharge": _FORCIBLE,
        "stop_forcible_charge": {"device_id": str},
    },
)


def _solax(v, _):
    pressed = v["remotecontrol_trigger"]
    mode = v["remotecontrol_power_control"]
    if not pressed or "Disabled" in (mode, pressed["remotecontrol_power_control"]):
        return SERVING
    assert pressed["remotecontrol_autorepeat_duration"] > 0
    kw = v["remotecontrol_active_power"] / 1000
    if mode == "Enabled No Discharge":
        return STORING
    return ("charge", kw) if kw > 0 else ("export", -kw) if kw else HOLDING


_SOLAX = {"by_uid": True, "uid": "SolaX_{}"}
SOLAX = Make(
    "solax_modbus",
    (
        select(
            "remotecontrol_power_control",
            "Disabled",
            (
                "Disabled",
                "Enabled Power Control",
                "Enabled Battery Control",
                "Enabled No Discharge",
            ),
            **_SOLAX,
        ),
        watts("remotecontrol_active_power", 0, low=-30000, high=30000, step=100, **_SOLAX),
        number("remotecontrol_autorepeat_duration", 0, high=172800, unit="s", **_SOLAX),
        Spec("button", "remotecontrol_trigger", **_SOLAX),
    ),
    _solax,
)


def _sungrow(v, _):
    if v["ems_mode"] != "Forced mode":
        return SERVING
    order = {"Forced charge": "charge", "Forced discharge": "export"}
    kw = v["battery_forced_charge_discharge_power"] / 1000
    command = v["battery_forced_charge_discharge"]
    return (order[command], kw) if command in order else HOLDING


_SUNGROW = {"by_uid": True, "uid": "uid_{}"}
SELF_CONSUMPTION = "Self-consumption mode (default)"
SUNGROW = Make(
    "template",
    (
        select("ems_mode", SELF_CONSUMPTION, (SELF_CONSUMPTION, "Forced mode", "VPP"), **_SUNGROW),
        select(
            "battery_forced_charge_discharge",
            "Stop (default)",
            ("Stop (default)", "Forced charge", "Forced discharge"),
            **_SUNGROW,
        ),
        watts("battery_forced_charge_discharge_power", 0, step=100, **_SUNGROW),
    ),
    _sungrow,
    has_device=False,
)


def _by_mode(key, orders, powers=lambda v, order: None):
    """For a make whose one select has an option for each order."""

    def does(v, _):
        order = orders.get(v[key], "serve_house")
        return order, powers(v, order) if order in ("charge", "export") else 0

    return does


_EMS = {"battery_standby": "hold", "charge_battery": "charge", "discharge_battery": "export"}
_ECO = {"eco_charge": "charge", "eco_discharge": "export"}
_GOODWE_MODE = select("operation_mode", "general", ("general", "backup", *_ECO), uid="goodwe-{}-1")
GOODWE = Make(
    "goodwe",
    (
        _GOODWE_MODE,
        select("ems_mode", "auto", ("auto", "conserve", *_EMS), uid="goodwe-{}-1"),
        watts("ems_power_limit", 0, high=10000, step=100, uid="goodwe-{}-1"),
    ),
    _by_mode("ems_mode", _EMS, lambda v, _: v["ems_power_limit"] / 1000),
)
GOODWE_BUILT_IN = Make("goodwe", (_GOODWE_MODE,), _by_mode("operation_mode", _ECO))

_SIGEN = {
    "PCS Remote Control": "unknown",
    "Standby": "hold",
    "Command Charging (PV First)": "charge",
    "Command Discharging (PV First)": "export",
}
_LIMITS = {"charge": "plant_ess_max_charging_limit", "export": "plant_ess_max_discharging_limit"}
_sigen_mode = _by_mode("plant_remote_ems_control_mode", _SIGEN, lambda v, o: v[_LIMITS[o]])
SIGENERGY = Make(
    "sigen",
    (
        switch("plant_remote_ems_enable", "off", by_uid=True),
        select(
            "plant_remote_ems_control_mode",
            "PCS Remote Control",
            ("Maximum Self Consumption", *_SIGEN),
            by_uid=True,
            needs=("plant_remote_ems_enable", "on"),
        ),
        *(number(key, 100, step=0.001, unit="kW", by_uid=True) for key in _LIMITS.values()),
    ),
    lambda v, _: _sigen_mode(v, _) if v["plant_remote_ems_enable"] == "on" else SERVING,
)


def _solaredge(platform, words, policy, prefix, **more):
    own, remote, never, always, hold, charge, export = words
    orders = {hold: "hold", charge: "charge", export: "export"}
    limits = {"charge": f"{prefix}charge_limit", "export": f"{prefix}discharge_limit"}
    by_mode = _by_mode("storage_command_mode", orders, lambda v, o: v[limits[o]] / 1000)

    def does(v, _):
        if v["storage_control_mode"] != remote:
            return SERVING
        if (doing := by_mode(v, _)) == SERVING:
            assert all(v[key] == 5000 for key in limits.values())
        assert doing[0] != "charge" or v[policy] == always
        return doing

    gated = more | ({"needs": ("storage_control_mode", remote)} if more else {})
    entities = [
        select("storage_control_mode", own, (own, remote), **more),
        select(policy, never, (never, always), **more),
        select("storage_default_mode", hold, (own, *orders), **gated),
        select("storage_command_mode", own, (own, *orders), **gated),
        number(f"{prefix}ac_charge_limit", 0, **more),
        *(watts(key, 5000, high=1_000_000, **gated) for key in limits.values()),
    ]
    if more:
        entities.append(number("storage_command_timeout", 3600, high=86400, unit="s", **gated))
    return Make(platform, tuple(entities), does)


SOLAREDGE = _solaredge(
    "solaredge_modbus_multi",
    (
        "Maximize Self Consumption",
        "Remote Control",
        "Disabled",
        "Always Allowed",
        "Solar Power Only (Off)",
        "Charge from Solar Power and Grid",
        "Discharge to Maximize Export",
    ),
    "ac_charge_policy",
    "storage_",
    by_uid=True,
)
SOLAREDGE_BUILT_IN = _solaredge(
    "solaredge_modbus",
    (
        "maximize_self_consumption",
        "remote_control",
        "disabled",
        "always",
        "solar_only",
        "charge_from_solar_and_grid",
        "discharge_to_maximize_export",
    ),
    "storage_ac_charge_policy",
    "",
)


def _fronius(v, _):
    names = "battery_charge_power_limit", "battery_discharge_power_limit"
    taking, giving = (v[name] if v[f"{name}_enabled"] == "on" else 100 for name in names)
    if giving < 0:
        assert v["battery_grid_charging"] == "on"
        return "charge", -5 * giving / 100
    return ("export", -5 * taking / 100) if taking < 0 else _by_limits(taking, giving)


def fronius(lowest):
    names = "battery_charge_power_limit", "battery_discharge_power_limit"
    return Make(
        "fronius",
        (
            *(number(name, 100, low=lowest, unit="%", uid="1-modbus-{}") for name in names),
            *(switch(f"{name}_enabled", "off", uid="1-modbus-{}") for name in names),
            switch("battery_grid_charging", "off", uid="1-modbus-{}"),
        ),
        _fronius,
    )


def _deye(v, _):
    taking, giving = (v[f"battery_max_{each}_current"] for each in ("charging", "discharging"))
    wants = v["battery_grid_charging"] == "on" and v["battery_grid_charging_start"] > 90
    if wants and v["time_of_use"] == "Disabled":
        return "charge", min(v["battery_grid_charging_current"], taking) * v[
            "battery_voltage"
        ] / 1000
    return _by_limits(taking, giving)


DEYE = Make(
    "solarman",
    (
        *(
            number(f"battery_{name}_current", first, high=350, unit="A")
            for name, first in (
                ("max_charging", 120),
                ("max_discharging", 110),
                ("grid_charging", 9),
            )
        ),
        number("battery_grid_charging_start", 30, unit="%"),
        switch("battery_grid_charging", "off"),
        select("time_of_use", "Week", ("Disabled", "Week")),
        sensor("battery_voltage", 50, unit="V"),
    ),
    _deye,
)

_GROUP = {"zero_charge_only": "store_sun", "standby": "hold", "to_full": "charge"}
HOMEWIZARD = Make(
    "homewizard",
    (select("battery_group_mode", "zero", ("zero", *_GROUP)),),
    _by_mode("battery_group_mode", _GROUP),
)

_marstek_mode = _by_mode(
    "force_mode",
    {"standby": "hold", "charge": "charge", "discharge": "export"},
    lambda v, o: v["set_charge_power" if o == "charge" else "set_discharge_power"] / 1000,
)
MARSTEK = Make(
    "marstek_modbus",
    (
        switch("rs485_control_mode", "off"),
        select("force_mode", "standby", ("standby", "charge", "discharge")),
        select("user_work_mode", "anti_feed", ("manual", "anti_feed", "trade_mode")),
        *(watts(f"set_{each}_power", 0, high=2500, step=50) for each in ("charge", "discharge")),
    ),
    lambda v, _: _marstek_mode(v, _) if v["rs485_control_mode"] == "on" else SERVING,
)


def _sonnen(v, last):
    if v["select_operating_mode"] != "manual":
        return SERVING
    kw = int(last[1]["power"]) / 1000
    return ("charge" if last[0] == "charge_battery" else "export", kw) if kw else HOLDING


_SONNEN_CALL = {**cv.ENTITY_SERVICE_FIELDS, p.Required("power"): str}
SONNEN = Make(
    "sonnenbatterie",
    (select("select_operating_mode", "automatic", ("manual", "automatic", "timeofuse")),),
    _sonnen,
    {"charge_battery": _SONNEN_CALL, "discharge_battery": _SONNEN_CALL},
)

INVERTERS = {
    "huawei": HUAWEI,
    "solax": SOLAX,
    "sungrow": SUNGROW,
    "goodwe": GOODWE,
    "goodwe_built_in": GOODWE_BUILT_IN,
    "sigenergy": SIGENERGY,
    "solaredge": SOLAREDGE,
    "solaredge_built_in": SOLAREDGE_BUILT_IN,
    "fronius": fronius(-100),
    "deye": DEYE,
    "homewizard": HOMEWIZARD,
    "marstek": MARSTEK,
    "sonnen": SONNEN,
}


def _at(current):
    return ("charge", current) if current >= 6 else HOLDING


def _switched(platform, switch_key, current, *more):
    def does(v, _):
        return _at(v[current.key]) if v[switch_key] == "on" else HOLDING

    return Make(platform, (switch(switch_key, "on"), current, *more), does)


def _ocpp(_, last):
    if last is None:
        return _at(32)
    data, profile = last[1], last[1]["custom_profile"]
    assert (data["devid"], data["conn_id"], profile["transactionId"]) == ("garage", 1, 4711)
    assert profile["chargingProfilePurpose"] == "TxProfile"
    return _at(profile["chargingSchedule"]["chargingSchedulePeriod"][0]["limit"])


EASEE = Make(
    "easee",
    (switch("is_enabled", "on"), sensor("dynamic_charger_limit", 32, unit="A")),
    lambda v, _: _at(v["dynamic_charger_limit"]),
    {
        "set_charger_dynamic_limit": {
            "device_id": str,
            p.Required("current"): p.All(cv.positive_int, p.Range(min=0, max=40)),
            "time_to_live": p.All(cv.positive_int, p.Range(max=1080)),
        }
    },
    on_call=lambda _, data: {"dynamic_charger_limit": data["current"]},
)
ZAPTEC = _switched(
    "zaptec", "charger_operation_mode", amperes("available_current", 32, low=0, on_parent=True)
)
GO_E = Make(
    "goecharger_api2",
    (select("frc", "0", ("0", "1", "2")), amperes("amp", 32)),
    lambda v, _: HOLDING if v["frc"] == "1" else _at(v["amp"]),
)
TESLA = _switched(
    "tesla_fleet",
    "charge_state_charging_state",
    amperes("charge_state_charge_current_request", 32, low=0),
    Spec("device_tracker", "location", "home"),
    Spec("device_tracker", "route", "not_home"),
)
WALLBOX = _switched(
    "wallbox",
    "pause_resume",
    amperes("maximum_charging_current", 32, unit=None),
    sensor("state", 1),
)
CHARGERS = {
    "easee": EASEE,
    "zaptec": ZAPTEC,
    "go_e": GO_E,
    "wallbox": WALLBOX,
    "ocpp": Make(
        "ocpp",
        (
            switch("charge_control", "on", by_uid=True, uid="switch.ocpp.garage.{}"),
            sensor("transaction_id", 4711, by_uid=True, uid="ocpp.garage.{}.sensor"),
        ),
        _ocpp,
        {
            "set_charge_rate": {
                "devid": cv.string,
                "conn_id": cv.positive_int,
                "custom_profile": p.Any(cv.string, dict),
            }
        },
    ),
    "tesla": TESLA,
    "peblar": _switched("peblar", "charge", amperes("charge_current_limit", 32)),
    "ohme": Make(
        "ohme",
        (select("charge_mode", "smart_charge", ("smart_charge", "max_charge", "paused")),),
        lambda v, _: HOLDING if v["charge_mode"] == "paused" else ("charge", None),
    ),
    "myenergi": Make(
        "myenergi",
        (
            select(
                "charge_mode", "Eco", ("Fast", "Eco", "Eco+", "Stopped"), by_uid=True, uid="e-1-{}"
            ),
        ),
        lambda v, _: HOLDING if v["charge_mode"] == "Stopped" else ("charge", None),
    ),
}

armed = partial(Spec, "binary_sensor", first="off")
APPLIANCES = {
    "home_connect": Make(
        "home_connect",
        (armed("remote_start"),),
        lambda _, last: last is not None,
        {"start_selected_program": {p.Required("device_id"): str}},
    ),
    "miele": Make(
        "miele", (armed("mobile_start"), Spec("button", "start")), lambda v, _: bool(v["start"])
    ),
    "smartthings": Make(
        "smartthings",
        (armed("remote_control"), select("operating_state", "stop", ("run", "pause", "stop"))),
        lambda v, _: v["operating_state"] == "run",
    ),
    "lg_thinq": Make(
        "lg_thinq",
        (armed("remote_control_enabled"), select("operation_mode", None, ("start", "stop"))),
        lambda v, _: v["operation_mode"] == "start",
    ),
}
