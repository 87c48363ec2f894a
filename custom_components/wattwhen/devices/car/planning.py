"""Puts cars into a problem, and takes their orders from its plan."""

from ..rechargeable.planning import RechargeablePart


class CarPart(RechargeablePart):
    """A charger cannot follow the sun by itself, so all charging is ordered."""

    of_cars = True
