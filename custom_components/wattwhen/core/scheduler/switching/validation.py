"""Refusal of the fields that all on/off devices have."""

from ...devices.switched import Switched
from ...problem import Problem
from ..inputs import require
from ..inputs.require import DAY, refuse
from .rhythm import Rhythm

# The shortest path's size: its slots times its phases times its classes of levels.
MAX_STATES = 20_000_000


def validate_switched(field: str, device: Switched) -> None:
    """Raise BadInputError unless those fields make sense."""
    require.windows(f"{field}.windows", device.windows)
    require.number(f"{field}.shortest_run_minutes", device.shortest_run_minutes, 0, DAY)
    require.number(f"{field}.shortest_pause_minutes", device.shortest_pause_minutes, 0, DAY)
    require.number(f"{field}.minutes_since_switch", device.minutes_since_switch)
    require.number(f"{field}.start_cost", device.start_cost)
    require.time(f"{field}.on_until", device.on_until)


def validate_size(field: str, problem: Problem, rhythm: Rhythm, buckets: int) -> None:
    """Raise BadInputError if the shortest path would take too long."""
    states = problem.slots.count * rhythm.count * buckets
    if states > MAX_STATES:
        refuse(
            field,
            f"its levels, runs and pauses make {states:,} states over the horizon, and the limit "
            f"is {MAX_STATES:,}; use longer slots, a shorter horizon, or shorter runs and pauses",
        )
