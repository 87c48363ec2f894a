"""Refusal of appliances that make no sense, or that would make the model too large."""

from collections.abc import Collection, Sequence
from difflib import get_close_matches

from ....limits import MAX_APPLIANCES, MAX_PHASES
from ....problem import Appliance, Phase, Problem
from ....programme import total_minutes
from ...columns.phases import bounds_of
from ...equations.robustness import shift_odds
from ...inputs import require
from ...inputs.require import DAY, MAX_LISTED, refuse

MAX_OFFSETS = 3000
# The model's size: the slots of all possible runs, and those of all groups in `no_overlap`.
MAX_CELLS = 3_000_000
MAX_GROUP_SLOTS = 30_000
MAX_MINUTES = 31 * DAY
LARGEST_PHASE_KWH = 1e4


def validate_appliances(problem: Problem) -> None:
    """Raise BadInputError unless the appliances can be planned."""
    for n, appliance in enumerate(problem.appliances):
        _appliance(f"appliances[{n}]", appliance, problem)
    _order(problem.appliances)
    _groups(problem)
    cells = sum(_cells(each, problem) for each in problem.appliances if each.started is None)
    if cells > MAX_CELLS:
        refuse(
            "appliances",
            f"their possible runs fill {cells:,.0f} slots, and the limit is {MAX_CELLS:,}; "
            "use longer slots, a shorter horizon or narrower bounds on phases",
        )


def _appliance(field: str, appliance: Appliance, problem: Problem) -> None:
    require.count(f"{field}.phases", appliance.phases, MAX_PHASES, least=1)
    for n, phase in enumerate(appliance.phases):
        _phase(f"{field}.phases[{n}]", phase)
    if appliance.flexible:
        for n, bounds in enumerate(bounds_of(appliance, problem.slot_minutes)):
            if not bounds.lengths:
                refuse(
                    f"{field}.phases[{n}]",
                    f"no allowed length in slots of {problem.slot_minutes} minutes "
                    f"holds {bounds.energy:g} kWh between min_kw and max_kw",
                )
    require.windows(f"{field}.windows", appliance.windows)
    require.number(f"{field}.max_wait_minutes", appliance.max_wait_minutes)
    if appliance.max_wait_minutes is not None and appliance.after is None:
        refuse(f"{field}.max_wait_minutes", "needs `after`, the appliance to wait for")
    require.time(f"{field}.started", appliance.started)
    if appliance.started is not None and appliance.started >= problem.slots.end:
        refuse(f"{field}.started", "lies after the last slot")
    require.time(f"{field}.published_start", appliance.published_start)
    require.number(f"{field}.move_cost", appliance.move_cost)
    require.number(f"{field}.spread_minutes", appliance.spread_minutes, 0, DAY)
    if (offsets := appliance.start_offsets) is not None:
        require.count(f"{field}.start_offsets", offsets, MAX_OFFSETS)
        for n, (minutes, weight) in enumerate(offsets):
            require.number(f"{field}.start_offsets[{n}][0]", minutes, -DAY, DAY)
            require.number(f"{field}.start_offsets[{n}][1]", weight)
        if not any(weight for _, weight in offsets):
            refuse(f"{field}.start_offsets", "needs a weight above 0")


def _phase(field: str, phase: Phase) -> None:
    require.number(f"{field}.energy_kwh", phase.energy_kwh, 0, LARGEST_PHASE_KWH)
    for name in ("min_kw", "max_kw"):
        require.number(f"{field}.{name}", getattr(phase, name))
    require.number(f"{field}.minutes", phase.minutes, 0.001, MAX_MINUTES)
    for name in ("min_minutes", "max_minutes", "min_pause_minutes", "max_pause_minutes"):
        require.number(f"{field}.{name}", getattr(phase, name), 0, MAX_MINUTES)
    for bound in ("kw", "minutes", "pause_minutes"):
        require.ordered(field, phase, f"min_{bound}", f"max_{bound}")


def _known(field: str, name: str | None, names: Collection[str]) -> None:
    if name is not None and name not in names:
        close = get_close_matches(name, names, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        refuse(field, f"no appliance is named {name!r}{hint}")


def _order(appliances: Sequence[Appliance]) -> None:
    leaders = {appliance.name: appliance.after for appliance in appliances}
    for n, appliance in enumerate(appliances):
        _known(f"appliances[{n}].after", appliance.after, leaders)
    for n, appliance in enumerate(appliances):
        leader = appliance.after
        for _ in appliances:
            if leader == appliance.name:
                refuse(f"appliances[{n}].after", f"{leader!r} would wait for itself, in a cycle")
            leader = None if leader is None else leaders[leader]


def _groups(problem: Problem) -> None:
    most = min(MAX_LISTED, MAX_GROUP_SLOTS // len(problem.import_price))
    require.count("no_overlap", problem.no_overlap, most)
    known = {appliance.name for appliance in problem.appliances}
    for n, names in enumerate(problem.no_overlap):
        require.count(f"no_overlap[{n}]", names, MAX_APPLIANCES, least=1)
        for m, name in enumerate(names):
            _known(f"no_overlap[{n}][{m}]", name, known)
            if name in names[:m]:
                refuse(f"no_overlap[{n}][{m}]", f"{name!r} is listed twice")


def _cells(appliance: Appliance, problem: Problem) -> float:
    """Return how many numbers it takes to price an appliance's runs."""
    count, early = len(problem.import_price), 0
    if problem.robustness.method == "expected":
        early = min(max(-min(shift_odds(appliance, problem.slots)), 0), count)
    if not appliance.flexible:
        return count * (min(total_minutes(appliance.phases) / problem.slot_minutes, count) + early)
    phases = bounds_of(appliance, problem.slot_minutes)
    longest = min(sum(each.pauses[-1] + each.lengths[-1] for each in phases), count)
    per_position = sum(sum(each.lengths[:count]) + len(each.pauses[:count]) for each in phases)
    positions = count * len(appliance.windows or [None]) + early * longest
    return positions * per_position + count * early
