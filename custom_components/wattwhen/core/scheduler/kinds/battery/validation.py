"""Refusal of batteries that make no sense, or that would make the model too large."""

from ....problem import Battery, Problem
from ...inputs import require
from ...inputs.require import LARGEST, MAX_LISTED, refuse

# The model's size: the slots of all batteries together.
MAX_BATTERY_SLOTS = 15_000


def validate_batteries(problem: Problem) -> None:
    """Raise BadInputError unless the batteries can be planned."""
    count = len(problem.import_price)
    for n, battery in enumerate(problem.batteries):
        _battery(f"batteries[{n}]", battery)
        require.series(f"batteries[{n}].charge_cost", battery.charge_cost, count, 0)
    if count * len(problem.batteries) > MAX_BATTERY_SLOTS:
        refuse(
            "batteries",
            f"{len(problem.batteries)} of them over {count} slots is past the limit of "
            f"{MAX_BATTERY_SLOTS:,} slots in all; use longer slots or a shorter horizon",
        )


def _battery(field: str, battery: Battery) -> None:
    require.number(f"{field}.capacity_kwh", battery.capacity_kwh, 0.001)
    for name in ("initial_kwh", "min_kwh", "max_kwh", "final_kwh"):
        require.number(f"{field}.{name}", getattr(battery, name))
        require.ordered(field, battery, name, "capacity_kwh")
    require.ordered(field, battery, "min_kwh", "max_kwh")
    for name in ("charge_kw", "discharge_kw", "min_charge_kw", "wear_cost", "ramp_cost"):
        require.number(f"{field}.{name}", getattr(battery, name))
    require.ordered(field, battery, "min_charge_kw", "charge_kw")
    for name in ("charge_efficiency", "discharge_efficiency", "retention_per_hour"):
        require.number(f"{field}.{name}", getattr(battery, name), 0.01, 1)
    for name in ("max_switches_per_day", "switches_used"):
        require.number(f"{field}.{name}", getattr(battery, name))
    require.windows(f"{field}.charge_windows", battery.charge_windows)
    require.windows(f"{field}.discharge_windows", battery.discharge_windows)
    require.count(f"{field}.targets", battery.targets, MAX_LISTED)
    for n, target in enumerate(battery.targets):
        require.time(f"{field}.targets[{n}].at", target.at)
        require.number(f"{field}.targets[{n}].kwh", target.kwh)
    if battery.override is not None:
        require.time(f"{field}.override.until", battery.override.until)
        require.number(f"{field}.override.kw", battery.override.kw, -LARGEST)
    _inverter(field, battery)


def _inverter(field: str, battery: Battery) -> None:
    inverter, mode = battery.inverter, battery.override and battery.override.mode
    if inverter is None:
        if mode:
            refuse(f"{field}.override.mode", "needs `inverter`")
        return
    if mode == "store_sun" and not inverter.can_store_sun:
        refuse(f"{field}.override.mode", "store_sun needs inverter.can_store_sun")
    if battery.max_switches_per_day is not None and not inverter.can_hold:
        refuse(f"{field}.max_switches_per_day", "needs inverter.can_hold")
    require.number(f"{field}.inverter.shared_kw", inverter.shared_kw, 0.001)
    require.number(f"{field}.inverter.running_kw", inverter.running_kw)
    for name, given in {
        "charge_windows": battery.charge_windows is not None,
        "discharge_windows": battery.discharge_windows is not None,
        "min_charge_kw": battery.min_charge_kw > 0,
        "retention_per_hour": battery.retention_per_hour < 1,
    }.items():
        if given:
            refuse(f"{field}.{name}", "cannot be combined with `inverter`")
