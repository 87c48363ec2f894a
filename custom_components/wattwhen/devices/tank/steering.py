"""A water tank's orders, for its relay or its water heater."""

from ..steering import Role
from ..switched.steering import SwitchedSteering
from .tank import Tank

# No order sets a temperature: the thermostat stays the owner's.
HEATER = Role(name="heater", orders=("heat", "wait"), fallback="heat", on="heat", off="wait")


class TankSteering(SwitchedSteering[Tank]):
    """It is turned down after the cars and the batteries."""

    role = HEATER
    rank = 4
