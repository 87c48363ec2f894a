"""The kinds of device. Nothing else outside a kind's own folder names one."""

from collections.abc import Callable
from typing import Any

from .appliance.kind import APPLIANCE
from .battery.kind import BATTERY
from .car.kind import CAR
from .daily_hours.kind import DAILY_HOURS
from .kind import DeviceKind
from .tank.kind import TANK

KINDS: dict[str, DeviceKind[Any]] = {
    kind.name: kind for kind in (APPLIANCE, BATTERY, CAR, TANK, DAILY_HOURS)
}


def register(kind: DeviceKind[Any]) -> Callable[[], object]:
    """Add a kind, before the integration is set up. Returns what takes it away again."""
    if kind.name in KINDS:
        raise ValueError(f"There is already a kind of device called {kind.name}")
    KINDS[kind.name] = kind
    return lambda: KINDS.pop(kind.name)
