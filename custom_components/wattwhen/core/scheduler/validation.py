"""Refusal of problems that make no sense or are past the limits, before any work is done."""

from zoneinfo import ZoneInfo

from ..limits import MAX_SLOTS
from ..problem import Problem
from .inputs import require
from .inputs.peak_validation import validate_peak_charge
from .inputs.require import DAY, LARGEST, refuse
from .kinds import KINDS


def validate(problem: Problem) -> None:
    """Raise BadInputError, naming the field and the cause, unless the problem can be planned."""
    count = len(problem.import_price)
    require.count("import_price", problem.import_price, MAX_SLOTS, least=1)
    require.time("start", problem.start)
    require.number("slot_minutes", problem.slot_minutes, 1, DAY)
    for name in ("import_price", "export_price", "co2"):
        require.series(name, getattr(problem, name), count, -LARGEST)
    for name in ("base_load", "solar", "import_limit", "export_limit", "appliance_limit"):
        require.series(f"{name}_kw", getattr(problem, f"{name}_kw"), count, 0)
    require.number("co2_weight", problem.co2_weight, 0, 1)
    require.number("carbon_price", problem.carbon_price)
    require.number("max_price_per_kg", problem.max_price_per_kg)
    if not isinstance(problem.robustness.gamma, str):
        require.number("robustness.gamma", problem.robustness.gamma)
    _zone(problem.time_zone)
    validate_peak_charge(problem)
    _devices(problem)
    for kind in KINDS:
        kind.validate(problem)


def _zone(name: str | None) -> None:
    try:
        if name is not None:
            ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        refuse("time_zone", f"{name!r} is not an IANA zone, such as Europe/Stockholm")


def _devices(problem: Problem) -> None:
    """Refuse too many devices, a name that is empty or used twice, and an unknown kind."""
    for kind in KINDS:
        require.count(kind.key, kind.devices(problem), kind.most)
    taken = set()
    for kind in KINDS:
        for n, device in enumerate(kind.devices(problem)):
            if not device.name.strip():
                refuse(f"{kind.key}[{n}].name", "must not be empty")
            if device.name in taken:
                refuse(f"{kind.key}[{n}].name", f"{device.name!r} is used twice")
            taken.add(device.name)
    for n, device in enumerate(problem.other_devices):
        if not any(isinstance(device, kind.device_type) for kind in KINDS):
            refuse(f"other_devices[{n}]", f"no kind is registered for {type(device).__name__}")
