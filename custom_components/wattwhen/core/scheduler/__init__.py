"""From a problem to a checked plan. docs/model.md sets each equation beside its code."""

from .check.plan import check_plan
from .planner import solve
from .validation import validate

__all__ = ["check_plan", "solve", "validate"]
