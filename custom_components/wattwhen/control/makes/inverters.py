"""Inverters. A limit that an order sets is put back by the next order that does not set it."""

from functools import partial

from ..profile import Call, DeviceId, Key, Pace, Power, Profile, Set, Steps, Timeout

_inverter = partial(Profile, role="inverter")
_select, _number, _switch = (partial(Key, each) for each in ("select", "number", "switch"))


def _huawei() -> Profile:
    battery = {"device_id": DeviceId()}
    forced = battery | {"power": Power(unit="W"), "duration": Timeout("min")}
    stop = Call("huawei_solar.stop_forcible_charge", battery)
    give_nothing = Set(_number("storage_maximum_discharging_power"), 0)
    return _inverter(
        name="huawei",
        title="Huawei",
        platforms=("huawei_solar",),
        # It is on the "Batteries" device, which the actions want. The numbers are the inverter's.
        anchor=Key("sensor", "forcible_charge_summary"),
        orders={
            "serve_house": (stop,),
            "store_sun": (stop, give_nothing),
            "hold": (stop, give_nothing, Set(_number("storage_maximum_charging_power"), 0)),
            "charge": (Call("huawei_solar.forcible_charge", forced),),
            "export": (Call("huawei_solar.forcible_discharge", forced),),
        },
    )


def _solax() -> Profile:
    mode = _select("remotecontrol_power_control")
    trigger = Set(Key("button", "remotecontrol_trigger"), checked=False)

    def remote(option: str, power: float | Power) -> Steps:
        return (
            Set(_number("remotecontrol_active_power"), power, put_back="at_end"),
            Set(_number("remotecontrol_autorepeat_duration"), Timeout("s"), put_back="at_end"),
            Set(mode, option),
            trigger,
        )

    return _inverter(
        name="solax",
        title="SolaX",
        platforms=("solax_modbus",),
        anchor=mode,
        orders={
            "serve_house": (Set(mode, "Disabled"), trigger),
            "store_sun": remote("Enabled No Discharge", 0),
            "hold": remote("Enabled Battery Control", 0),
            "charge": remote("Enabled Battery Control", Power()),
            "export": remote("Enabled Battery Control", Power(-1)),
        },
        # Remote control is not stored in the inverter.
        pace=Pace(per_day=300),
    )


def _sungrow() -> Profile:
    mode, command = _select("uid_ems_mode"), _select("uid_battery_forced_charge_discharge")
    power = Set(_number("uid_battery_forced_charge_discharge_power"), Power(), put_back="at_end")
    stop, forced = Set(command, "Stop (default)"), Set(mode, "Forced mode")
    return _inverter(
        name="sungrow",
        title="Sungrow",
        platforms=("template",),
        anchor=mode,
        orders={
            "serve_house": (Set(mode, "Self-consumption mode (default)"), stop),
            "hold": (stop, forced),
            "charge": (power, Set(command, "Forced charge"), forced),
            "export": (power, Set(command, "Forced discharge"), forced),
        },
    )


def _goodwe() -> Profile:
    mode, power = _select("ems_mode"), Set(_number("ems_power_limit"), Power(), put_back="at_end")
    return _inverter(
        name="goodwe",
        title="GoodWe",
        platforms=("goodwe",),
        anchor=mode,
        orders={
            "serve_house": (Set(mode, "auto"),),
            "hold": (Set(mode, "battery_standby"),),
            "charge": (power, Set(mode, "charge_battery")),
            "export": (power, Set(mode, "discharge_battery")),
        },
    )


def _goodwe_built_in() -> Profile:
    mode = _select("operation_mode")
    options = {"serve_house": "general", "charge": "eco_charge", "export": "eco_discharge"}
    return _inverter(
        name="goodwe_built_in",
        title="GoodWe",
        platforms=("goodwe",),
        anchor=mode,
        orders={order: (Set(mode, option),) for order, option in options.items()},
    )


def _sigenergy() -> Profile:
    mode = _select("plant_remote_ems_control_mode")
    remote = Set(_switch("plant_remote_ems_enable"), "on", gate=True)
    return _inverter(
        name="sigenergy",
        title="Sigenergy",
        platforms=("sigen",),
        anchor=mode,
        orders={
            "serve_house": (remote, Set(mode, "Maximum Self Consumption")),
            "hold": (remote, Set(mode, "Standby")),
            "charge": (
                remote,
                Set(_number("plant_ess_max_charging_limit"), Power()),
                Set(mode, "Command Charging (PV First)"),
            ),
            "export": (
                remote,
                Set(_number("plant_ess_max_discharging_limit"), Power()),
                Set(mode, "Command Discharging (PV First)"),
            ),
        },
    )


def _solaredge(
    name: str, platform: str, words: dict[str, str], prefix: str, timeout: Steps
) -> Profile:
    """Two integrations reach the same registers, by other names."""
    mode = _select("storage_command_mode")
    # Remote control stays on between orders, since each change of it wears the flash memory.
    remote = (
        Set(_select("storage_control_mode"), words["remote"], gate=True),
        Set(_select("storage_default_mode"), words["serve_house"]),
    )

    def forced(order: str, *first: Set) -> Steps:
        return (*remote, *first, *timeout, Set(mode, words[order], again=bool(timeout)))

    return _inverter(
        name=name,
        title="SolarEdge",
        platforms=(platform,),
        anchor=mode,
        orders={
            "serve_house": (*remote, Set(mode, words["serve_house"])),
            "hold": forced("hold"),
            "charge": forced(
                "charge",
                Set(_select(words["policy"]), words["from_grid"], put_back="at_end"),
                Set(_number(f"{prefix}charge_limit"), Power()),
            ),
            "export": forced("export", Set(_number(f"{prefix}discharge_limit"), Power())),
        },
        pace=Pace(per_day=60),
    )


_SOLAREDGE_MULTI = {
    "remote": "Remote Control",
    "policy": "ac_charge_policy",
    "from_grid": "Always Allowed",
    "serve_house": "Maximize Self Consumption",
    "hold": "Solar Power Only (Off)",
    "charge": "Charge from Solar Power and Grid",
    "export": "Discharge to Maximize Export",
}
_SOLAREDGE_BUILT_IN = {
    "remote": "remote_control",
    "policy": "storage_ac_charge_policy",
    "from_grid": "always",
    "serve_house": "maximize_self_consumption",
    "hold": "solar_only",
    "charge": "charge_from_solar_and_grid",
    "export": "discharge_to_maximize_export",
}
_SOLAREDGE_TIMEOUT = (Set(_number("storage_command_timeout"), Timeout("s"), checked=False),)


def _fronius() -> Profile:
    def limit(direction: str, percent: float | Power | None) -> Steps:
        name = f"battery_{direction}_power_limit"
        if percent is None:
            return (Set(_switch(f"{name}_enabled"), "off"),)
        return Set(_number(name), percent, put_back="at_end"), Set(_switch(f"{name}_enabled"), "on")

    from_grid = Set(_switch("battery_grid_charging"), "on")
    return _inverter(
        name="fronius",
        title="Fronius",
        platforms=("fronius",),
        anchor=_number("battery_discharge_power_limit"),
        # A negative limit forces the other direction. Home Assistant 2026.10 accepts none.
        orders={
            "serve_house": (*limit("charge", None), *limit("discharge", None)),
            "store_sun": (*limit("charge", None), *limit("discharge", 0)),
            "hold": (*limit("discharge", 0), *limit("charge", 0)),
            "charge": (*limit("charge", None), from_grid, *limit("discharge", Power(-1))),
            "export": (*limit("discharge", None), *limit("charge", Power(-1))),
        },
    )


def _deye() -> Profile:
    give_nothing = Set(_number("battery_max_discharging_current"), 0)
    amperes = Power(volts=Key("sensor", "battery_voltage"))
    return _inverter(
        name="deye",
        title="Deye, Sunsynk",
        platforms=("solarman",),
        anchor=give_nothing.key,
        orders={
            "serve_house": (),
            "store_sun": (give_nothing,),
            "hold": (give_nothing, Set(_number("battery_max_charging_current"), 0)),
            "charge": (
                Set(_number("battery_grid_charging_current"), amperes),
                Set(_number("battery_grid_charging_start"), 100),
                Set(_switch("battery_grid_charging"), "on"),
                Set(_select("time_of_use"), "Disabled"),
            ),
        },
        pace=Pace(per_day=60),
    )


def _homewizard() -> Profile:
    mode = _select("battery_group_mode")
    options = {
        "serve_house": "zero",
        "store_sun": "zero_charge_only",
        "hold": "standby",
        "charge": "to_full",
    }
    return _inverter(
        name="homewizard",
        title="HomeWizard",
        platforms=("homewizard",),
        anchor=mode,
        orders={order: (Set(mode, option),) for order, option in options.items()},
    )


def _marstek() -> Profile:
    mode, remote = _select("force_mode"), _switch("rs485_control_mode")

    def forced(option: str) -> Steps:
        power = Set(_number(f"set_{option}_power"), Power(), put_back="never")
        return Set(remote, "on"), power, Set(mode, option)

    return _inverter(
        name="marstek",
        title="Marstek",
        platforms=("marstek_modbus",),
        anchor=mode,
        orders={
            "serve_house": (
                Set(mode, "standby"),
                Set(_select("user_work_mode"), "anti_feed", checked=False),
                Set(remote, "off"),
            ),
            "hold": (Set(remote, "on"), Set(mode, "standby")),
            "charge": forced("charge"),
            "export": forced("discharge"),
        },
    )


def _sonnen() -> Profile:
    mode, watts = _select("select_operating_mode"), Power(unit="W", as_text=True)

    def manual(**powers: str | Power) -> Steps:
        calls = (
            Call(f"sonnenbatterie.{action}_battery", {"device_id": DeviceId(), "power": power})
            for action, power in powers.items()
        )
        return Set(mode, "manual"), *calls

    return _inverter(
        name="sonnen",
        title="sonnen",
        platforms=("sonnenbatterie",),
        anchor=mode,
        orders={
            "serve_house": (Set(mode, "automatic"),),
            "hold": manual(charge="0", discharge="0"),
            "charge": manual(discharge="0", charge=watts),
            "export": manual(charge="0", discharge=watts),
        },
    )


INVERTERS = (
    _huawei(),
    _solax(),
    _sungrow(),
    _goodwe(),
    _goodwe_built_in(),
    _sigenergy(),
    _solaredge(
        "solaredge", "solaredge_modbus_multi", _SOLAREDGE_MULTI, "storage_", _SOLAREDGE_TIMEOUT
    ),
    _solaredge("solaredge_built_in", "solaredge_modbus", _SOLAREDGE_BUILT_IN, "", ()),
    _fronius(),
    _deye(),
    _homewizard(),
    _marstek(),
    _sonnen(),
)
