"""The registry of the kinds of device."""

from collections.abc import Callable

from ...problem import Problem
from .appliance import APPLIANCE
from .battery import BATTERY
from .daily_load import DAILY_LOAD
from .kind import Kind
from .tank import TANK

__all__ = ["KINDS", "Kind", "kinds_in", "register"]

KINDS: list[Kind] = [APPLIANCE, BATTERY, TANK, DAILY_LOAD]


def register(kind: Kind) -> Callable[[], None]:
    """Add a kind from outside the package, and return the function that removes it again."""
    if any(kind.key == each.key or kind.device_type is each.device_type for each in KINDS):
        raise ValueError(f"The kind {kind.key} is registered already.")
    KINDS.append(kind)
    return lambda: KINDS.remove(kind)


def kinds_in(problem: Problem) -> list[Kind]:
    """Return the kinds of which a problem has any device."""
    return [kind for kind in KINDS if kind.devices(problem)]
