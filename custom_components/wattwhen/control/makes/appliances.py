"""Appliances. Each starts the programme that is selected on the machine."""

from ..profile import Call, DeviceId, Key, Pace, Profile, Set, Step

# A start is sent again only when a sensor has had this long to see it.
STARTS = Pace(per_day=30, lag_seconds=7 * 60)


def _machine(name: str, title: str, armed: str, start: Step) -> Profile:
    sensor = Key("binary_sensor", armed)
    return Profile(
        name=name,
        title=title,
        role="appliance",
        platforms=(name,),
        anchor=start.key if isinstance(start, Set) else sensor,
        orders={"start": (start,)},
        armed=sensor,
        pace=STARTS,
    )


APPLIANCES = (
    _machine(
        "home_connect",
        "Home Connect",
        "remote_start",
        Call("home_connect.start_selected_program", {"device_id": DeviceId()}),
    ),
    _machine("miele", "Miele", "mobile_start", Set(Key("button", "start"), checked=False)),
    _machine(
        "smartthings",
        "SmartThings",
        "remote_control",
        Set(Key("select", "operating_state"), "run", checked=False),
    ),
    _machine(
        "lg_thinq",
        "LG",
        "remote_control_enabled",
        Set(Key("select", "operation_mode"), "start", checked=False),
    ),
)
