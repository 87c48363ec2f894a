"""Refusal of problems that make no sense or are past the limits, before any work is done."""

from collections.abc import Sequence, Sized
from datetime import datetime
from difflib import get_close_matches
from typing import NoReturn
from zoneinfo import ZoneInfo

from ..errors import BadInputError
from ..limits import MAX_APPLIANCES as MAX_APPLIANCES
from ..limits import MAX_BATTERIES as MAX_BATTERIES
from ..limits import MAX_PHASES as MAX_PHASES
from ..limits import MAX_SLOTS
from ..problem import Appliance, Battery, PeakCharge, Phase, Problem, Series
from ..programme import total_minutes
from ..slots import Window
from .columns.phases import bounds_of
from .equations.robustness import shift_odds

# Of one device's windows or targets, and of its start offsets.
MAX_LISTED = 100
MAX_OFFSETS = 3000
# The model's size: the slots of all batteries, and those of all possible runs.
MAX_BATTERY_SLOTS = 15_000
MAX_CELLS = 3_000_000
DAY = 1440
MAX_MINUTES = 31 * DAY
# No price, power or energy of a home is larger. The solver's tolerances need a limit.
LARGEST = 1e6
LARGEST_PHASE_KWH = 1e4


def validate(problem: Problem) -> None:
    """Raise BadInputError, naming the field and the cause, unless the problem can be planned."""
    _count("import_price", problem.import_price, MAX_SLOTS, least=1)
    _count("appliances", problem.appliances, MAX_APPLIANCES)
    _count("batteries", problem.batteries, MAX_BATTERIES)
    _time("start", problem.start)
    _number("slot_minutes", problem.slot_minutes, 1, DAY)
    for name in ("import_price", "export_price", "co2"):
        _series(name, getattr(problem, name), len(problem.import_price), -LARGEST)
    for name in ("base_load", "solar", "import_limit", "export_limit", "appliance_limit"):
        _series(f"{name}_kw", getattr(problem, f"{name}_kw"), len(problem.import_price), 0)
    _number("co2_weight", problem.co2_weight, 0, 1)
    _number("carbon_price", problem.carbon_price)
    if not isinstance(problem.robustness.gamma, str):
        _number("robustness.gamma", problem.robustness.gamma)
    _zone(problem.time_zone)
    if problem.peak_charge is not None:
        _peak_charge(problem.peak_charge)
    for n, appliance in enumerate(problem.appliances):
        _appliance(f"appliances[{n}]", appliance, problem)
    for n, battery in enumerate(problem.batteries):
        _battery(f"batteries[{n}]", battery)
    _names(problem)
    _order(problem.appliances)
    _size(problem)


def _refuse(field: str, cause: str) -> NoReturn:
    raise BadInputError(f"{field}: {cause}")


def _count(field: str, items: Sized | None, most: int, least: int = 0) -> None:
    if items is not None and len(items) > most:
        _refuse(field, f"has {len(items)} items, and the limit is {most}")
    if items is not None and len(items) < least:
        _refuse(field, "must not be empty")


def _number(field: str, value: float | None, low: float = 0, high: float = LARGEST) -> None:
    # NaN fails this comparison too.
    if value is not None and not low <= value <= high:
        _refuse(field, f"must be from {low:,.10g} to {high:,.10g}, not {value}")


def _ordered(field: str, owner: object, low: str, high: str) -> None:
    least, most = getattr(owner, low), getattr(owner, high)
    if least is not None and most is not None and least > most + 1e-9:
        _refuse(f"{field}.{low}", f"{least:g} is more than {high}, {most:g}")


def _series(field: str, series: Series | None, count: int, low: float) -> None:
    if series is None or isinstance(series, int | float):
        _number(field, series, low)
        return
    if len(series) != count:
        _refuse(field, f"has {len(series)} values, but import_price has {count}")
    for n, value in enumerate(series):
        if not low <= value <= LARGEST:
            _number(f"{field}[{n}]", value, low)


def _time(field: str, moment: datetime | None) -> None:
    if moment is not None and moment.utcoffset() is None:
        _refuse(field, f"{moment.isoformat()} needs an offset, such as Z or +01:00")
    if moment is not None and not 1970 <= moment.year <= 2200:
        _refuse(field, f"the year must be from 1970 to 2200, not {moment.year}")


def _zone(name: str | None) -> None:
    try:
        if name is not None:
            ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        _refuse("time_zone", f"{name!r} is not an IANA zone, such as Europe/Stockholm")


def _windows(field: str, windows: Sequence[Window] | None) -> None:
    _count(field, windows, MAX_LISTED)
    for n, (opens, closes) in enumerate(windows or ()):
        _time(f"{field}[{n}][0]", opens)
        _time(f"{field}[{n}][1]", closes)
        if closes.timestamp() < opens.timestamp():
            _refuse(f"{field}[{n}]", "ends before it begins")


def _peak_charge(charge: PeakCharge) -> None:
    for name in ("price_per_kw", "paid_kw", "used_kwh"):
        _number(f"peak_charge.{name}", getattr(charge, name))
    if charge.mean_minutes < 1 or DAY % charge.mean_minutes:
        _refuse("peak_charge.mean_minutes", f"must divide a day, not {charge.mean_minutes}")
    _time("peak_charge.resets_at", charge.resets_at)


def _appliance(field: str, appliance: Appliance, problem: Problem) -> None:
    _count(f"{field}.phases", appliance.phases, MAX_PHASES, least=1)
    for n, phase in enumerate(appliance.phases):
        _phase(f"{field}.phases[{n}]", phase)
    if appliance.flexible:
        for n, bounds in enumerate(bounds_of(appliance, problem.slot_minutes)):
            if not bounds.lengths:
                _refuse(
                    f"{field}.phases[{n}]",
                    f"no allowed length in slots of {problem.slot_minutes} minutes "
                    f"holds {bounds.energy:g} kWh between min_kw and max_kw",
                )
    _windows(f"{field}.windows", appliance.windows)
    _number(f"{field}.max_wait_minutes", appliance.max_wait_minutes)
    if appliance.max_wait_minutes is not None and appliance.after is None:
        _refuse(f"{field}.max_wait_minutes", "needs `after`, the appliance to wait for")
    _time(f"{field}.started", appliance.started)
    if appliance.started is not None and appliance.started >= problem.slots.end:
        _refuse(f"{field}.started", "lies after the last slot")
    _time(f"{field}.published_start", appliance.published_start)
    _number(f"{field}.move_cost", appliance.move_cost)
    _number(f"{field}.spread_minutes", appliance.spread_minutes, 0, DAY)
    if (offsets := appliance.start_offsets) is not None:
        _count(f"{field}.start_offsets", offsets, MAX_OFFSETS)
        for n, (minutes, weight) in enumerate(offsets):
            _number(f"{field}.start_offsets[{n}][0]", minutes, -DAY, DAY)
            _number(f"{field}.start_offsets[{n}][1]", weight)
        if not any(weight for _, weight in offsets):
            _refuse(f"{field}.start_offsets", "needs a weight above 0")


def _phase(field: str, phase: Phase) -> None:
    _number(f"{field}.energy_kwh", phase.energy_kwh, 0, LARGEST_PHASE_KWH)
    for name in ("min_kw", "max_kw"):
        _number(f"{field}.{name}", getattr(phase, name))
    _number(f"{field}.minutes", phase.minutes, 0.001, MAX_MINUTES)
    for name in ("min_minutes", "max_minutes", "min_pause_minutes", "max_pause_minutes"):
        _number(f"{field}.{name}", getattr(phase, name), 0, MAX_MINUTES)
    for bound in ("kw", "minutes", "pause_minutes"):
        _ordered(field, phase, f"min_{bound}", f"max_{bound}")


def _battery(field: str, battery: Battery) -> None:
    _number(f"{field}.capacity_kwh", battery.capacity_kwh, 0.001)
    for name in ("initial_kwh", "min_kwh", "max_kwh", "final_kwh"):
        _number(f"{field}.{name}", getattr(battery, name))
        _ordered(field, battery, name, "capacity_kwh")
    _ordered(field, battery, "min_kwh", "max_kwh")
    for name in ("charge_kw", "discharge_kw", "min_charge_kw", "wear_cost", "ramp_cost"):
        _number(f"{field}.{name}", getattr(battery, name))
    _ordered(field, battery, "min_charge_kw", "charge_kw")
    for name in ("charge_efficiency", "discharge_efficiency", "retention_per_hour"):
        _number(f"{field}.{name}", getattr(battery, name), 0.01, 1)
    for name in ("max_switches_per_day", "switches_used"):
        _number(f"{field}.{name}", getattr(battery, name))
    _windows(f"{field}.charge_windows", battery.charge_windows)
    _windows(f"{field}.discharge_windows", battery.discharge_windows)
    _count(f"{field}.targets", battery.targets, MAX_LISTED)
    for n, target in enumerate(battery.targets):
        _time(f"{field}.targets[{n}].at", target.at)
        _number(f"{field}.targets[{n}].kwh", target.kwh)
    if battery.override is not None:
        _time(f"{field}.override.until", battery.override.until)
        _number(f"{field}.override.kw", battery.override.kw, -LARGEST)


def _names(problem: Problem) -> None:
    taken = set()
    for kind in ("appliances", "batteries"):
        for n, device in enumerate(getattr(problem, kind)):
            if not device.name.strip():
                _refuse(f"{kind}[{n}].name", "must not be empty")
            if device.name in taken:
                _refuse(f"{kind}[{n}].name", f"{device.name!r} is used twice")
            taken.add(device.name)


def _order(appliances: Sequence[Appliance]) -> None:
    leaders = {appliance.name: appliance.after for appliance in appliances}
    for n, appliance in enumerate(appliances):
        if appliance.after is not None and appliance.after not in leaders:
            close = get_close_matches(appliance.after, leaders, n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            _refuse(f"appliances[{n}].after", f"no appliance is named {appliance.after!r}{hint}")
    for n, appliance in enumerate(appliances):
        leader = appliance.after
        for _ in appliances:
            if leader == appliance.name:
                _refuse(f"appliances[{n}].after", f"{leader!r} would wait for itself, in a cycle")
            leader = None if leader is None else leaders[leader]


def _size(problem: Problem) -> None:
    count = len(problem.import_price)
    if count * len(problem.batteries) > MAX_BATTERY_SLOTS:
        _refuse(
            "batteries",
            f"{len(problem.batteries)} of them over {count} slots is past the limit of "
            f"{MAX_BATTERY_SLOTS:,} slots in all; use longer slots or a shorter horizon",
        )
    cells = sum(_cells(each, problem) for each in problem.appliances if each.started is None)
    if cells > MAX_CELLS:
        _refuse(
            "appliances",
            f"their possible runs fill {cells:,.0f} slots, and the limit is {MAX_CELLS:,}; "
            "use longer slots, a shorter horizon or narrower bounds on phases",
        )


def _cells(appliance: Appliance, problem: Problem) -> float:
    """Return how many numbers it takes to price an appliance's runs."""
    count, early = len(problem.import_price), 0
    if problem.robustness.method == "expected":
        early = min(max(-min(shift_odds(appliance, problem.slots)), 0), count)
    if not appliance.flexible:
        return count * (min(total_minutes(appliance.phases) / problem.slot_minutes, count) + early)
    phases = bounds_of(appliance, problem.slot_minutes)
    longest = min(sum(each.pauses[-1] + each.lengths[-1] for each in phases), count)
    per_place = sum(sum(each.lengths[:count]) + len(each.pauses[:count]) for each in phases)
    places = count * len(appliance.windows or [None]) + early * longest
    return places * per_place + count * early
