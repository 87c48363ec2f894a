"""Chargers, and cars that are commanded themselves. Each is handed back charging."""

from functools import partial
from typing import Any

from ..profile import Call, DeviceId, InUniqueId, Key, Pace, Power, Profile, Reading, Set, Timeout

_charger = partial(Profile, role="charger")
_AMPERES = Power(unit="A")
# These are polled every minute or two.
_CLOUD = Pace(lag_seconds=150)


def _switched(switch: str, number: str, *, gap_seconds: float = 0, **rest: Any) -> Profile:
    """Return a charger with a current, and a switch that shows whether it is charging."""
    on, off = (Set(Key("switch", switch), to, shows_activity=True) for to in ("on", "off"))
    current = Set(Key("number", number), Power(), put_back="at_end", gap_seconds=gap_seconds)
    orders = {"charge": (current, on), "hold": (off,)}
    return _charger(anchor=on.key, orders=orders, release=(on,), **rest)


def _by_mode(charge: str, hold: str, **rest: Any) -> Profile:
    """Return a charger that has modes, and no current."""
    mode = Key("select", "charge_mode")
    orders = {"charge": (Set(mode, charge),), "hold": (Set(mode, hold),)}
    return _charger(anchor=mode, orders=orders, release=orders["charge"], pace=_CLOUD, **rest)


def _easee() -> Profile:
    def limit(amperes: float | Power, minutes: float | Timeout) -> tuple[Call]:
        data = {"device_id": DeviceId(), "current": amperes, "time_to_live": minutes}
        shown_by = Key("sensor", "dynamic_charger_limit"), amperes
        return (Call("easee.set_charger_dynamic_limit", data, shown_by),)

    # The dynamic limit wears nothing, unlike the "max" ones. Below 6 A it stops the car.
    limited = limit(_AMPERES, Timeout("min"))
    return _charger(
        name="easee",
        title="Easee",
        platforms=("easee",),
        anchor=Key("switch", "is_enabled"),
        orders={"charge": limited, "hold": limited},
        release=limit(32, 0),
        pace=Pace(per_day=300),
        ignores_repeats=True,
    )


def _go_e() -> Profile:
    force = Key("select", "frc")
    current = Set(Key("number", "amp"), Power(), put_back="at_end")
    return _charger(
        name="go_e",
        title="go-e",
        platforms=("goecharger_api2",),
        anchor=force,
        orders={"charge": (current, Set(force, "2")), "hold": (Set(force, "1"),)},
        release=(Set(force, "0"),),
        pace=Pace(per_day=300, lag_seconds=90),
    )


def _ocpp() -> Profile:
    def limit(**until: Timeout) -> tuple[Call]:
        # A session's own profile stays out of the charger's flash memory. The switch would end
        # the session, and the number is stored.
        profile = {
            "transactionId": Reading(Key("sensor", "transaction_id.sensor")),
            "chargingProfileId": 77,
            "stackLevel": 1,
            "chargingProfilePurpose": "TxProfile",
            "chargingProfileKind": "Relative",
            **until,
            "chargingSchedule": {
                "chargingRateUnit": "A",
                "chargingSchedulePeriod": [{"startPeriod": 0, "limit": _AMPERES}],
            },
        }
        data = {
            "devid": InUniqueId(r"^switch\.ocpp\.([^.]+)\."),
            "conn_id": InUniqueId(r"\.conn(\d+)\.", "1", as_number=True),
            "custom_profile": profile,
        }
        return (Call("ocpp.set_charge_rate", data),)

    limited = limit(validTo=Timeout("time"))
    return _charger(
        name="ocpp",
        title="OCPP",
        platforms=("ocpp",),
        anchor=Key("switch", "charge_control"),
        orders={"charge": limited, "hold": limited},
        release=limit(),
    )


def _peblar() -> Profile:
    on, off = (Set(Key("switch", "charge"), to) for to in ("on", "off"))
    current = Set(Key("number", "charge_current_limit"), Power(), put_back="at_end")
    return _charger(
        name="peblar",
        title="Peblar",
        platforms=("peblar",),
        anchor=on.key,
        orders={"charge": (current, on), "hold": (off,)},
        release=(on,),
    )


CHARGERS = (
    _easee(),
    _switched(
        "charger_operation_mode",
        "available_current",
        gap_seconds=15 * 60,
        name="zaptec",
        title="Zaptec",
        platforms=("zaptec",),
        pace=_CLOUD,
    ),
    _go_e(),
    _switched(
        "pause_resume",
        "maximum_charging_current",
        name="wallbox",
        title="Wallbox",
        platforms=("wallbox",),
        pace=_CLOUD,
    ),
    _ocpp(),
    _switched(
        "charge_state_charging_state",
        "charge_state_charge_current_request",
        name="tesla",
        title="Tesla",
        platforms=("tesla_fleet", "teslemetry", "tessie"),
        # Each command may wake the car and is billed, and the car is polled every ten minutes.
        pace=Pace(per_day=30, lag_seconds=11 * 60),
        may_be_in_car=True,
        location=Key("device_tracker", "location"),
    ),
    _peblar(),
    _by_mode("max_charge", "paused", name="ohme", title="Ohme", platforms=("ohme",)),
    _by_mode("Fast", "Stopped", name="myenergi", title="myenergi", platforms=("myenergi",)),
)
