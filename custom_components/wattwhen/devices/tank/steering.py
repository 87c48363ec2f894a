"""A water tank's orders, for its relay or its water heater."""

from datetime import datetime
from typing import override

from ..steering import Role
from ..switched.steering import SwitchedSteering
from .tank import Tank

# No order sets a temperature: the thermostat stays the owner's.
HEATER = Role(name="heater", orders=("heat", "wait"), fallback="heat", on="heat", off="wait")


class TankSteering(SwitchedSteering[Tank]):
    """It is turned down after the cars and the batteries."""

    role = HEATER
    rank = 4

    @override
    def trouble(self, now: datetime, *, has_failed: bool) -> str | None:
        is_cold = self.device.is_left_off(now) or self.device.tracker.takes_no_power
        return "tank_unheated" if is_cold else super().trouble(now, has_failed=has_failed)
