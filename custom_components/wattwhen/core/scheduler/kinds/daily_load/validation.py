"""Refusal of daily loads that make no sense."""

from ....problem import Problem
from ...inputs import require
from ...switching.rhythm import Rhythm, slots_for
from ...switching.validation import validate_size, validate_switched


def validate_daily_loads(problem: Problem) -> None:
    """Raise BadInputError unless the daily loads can be planned."""
    for n, load in enumerate(problem.daily_loads):
        field = f"daily_loads[{n}]"
        validate_switched(field, load)
        require.number(f"{field}.kw", load.kw, 0.001)
        require.number(f"{field}.hours_per_day", load.hours_per_day, 0, 24)
        require.number(f"{field}.hours_run_today", load.hours_run_today, 0, 25)
        pause = load.longest_pause_minutes
        require.number(f"{field}.longest_pause_minutes", pause, 0, 2 * require.DAY)
        require.ordered(field, load, "shortest_pause_minutes", "longest_pause_minutes")
        levels = slots_for(load.hours_per_day * 60, problem.slot_minutes) + 1
        validate_size(field, problem, Rhythm(load, problem.slot_minutes, pause), levels)
