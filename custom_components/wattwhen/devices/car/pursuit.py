"""A target that passes unmet is pursued, until it is met or the household calls it off."""

from datetime import datetime, timedelta

from ...core.problem import Target
from .aims import Progress
from .departures import coming_targets
from .memory import CarMemory

# A departure that passed longer ago than this, while Home Assistant was off, has been made.
LONGEST_OVERLOOKED = timedelta(hours=3)


def is_called_off(target: Target, memory: CarMemory) -> bool:
    """Tell whether the household has the car wait through a target's time."""
    held = memory.override
    return bool(held and held.mode == "hold" and held.valid_until and target.at < held.valid_until)


def begins(target: Target, memory: CarMemory, progress: Progress, now: datetime) -> bool:
    """Tell whether a target that has just passed is to be pursued."""
    recent = now - target.at < LONGEST_OVERLOOKED
    return recent and not progress.has_met(target) and not is_called_off(target, memory)


def is_over(target: Target, memory: CarMemory, progress: Progress) -> bool:
    """Tell whether it has been met, called off, or taken out of the settings."""
    before = target.at - timedelta(seconds=1)
    withdrawn = target not in coming_targets(progress.settings, memory, before)
    return withdrawn or progress.has_met(target) or is_called_off(target, memory)
