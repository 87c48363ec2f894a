"""What steering a battery and steering a car have in common."""

from abc import abstractmethod
from datetime import datetime
from typing import override

from ..steering import Command, Steering
from .device import Rechargeable
from .memory import Order


class RechargeableSteering[D: Rechargeable](Steering[D]):
    """Either can charge more slowly for a while, when the live meter shows too little room."""

    @override
    def next_order(self, now: datetime) -> tuple[datetime, Command] | None:
        if (period := self.device.next_change(now)) is None:
            return None
        return period.start, Command(name=period.mode, kw=period.kw, until=period.end)

    @override
    def request(self, now: datetime) -> object:
        return self.device.active_override(now)

    @override
    def drawn_kw(self, now: datetime) -> float:
        order = self.device.order(now)
        return {"charge": order.kw, "export": -order.kw}.get(order.mode, 0.0)

    @override
    def turn_down(self, kw: float, now: datetime, until: datetime, *, for_fuse: bool) -> float:
        device = self.device
        order, asked = device.order(now), device.memory.override
        # What a person has asked for, or set, may cost a capacity step, but not the fuse.
        is_asked = self.seen.by_hand or (asked and asked.is_valid(now))
        if order.mode != "charge" or (is_asked and not for_fuse):
            return 0.0
        device.turned_down = self._at_most(order.kw - kw, min(until, order.valid_until or until))
        device.changed()
        return order.kw - device.turned_down.kw

    @abstractmethod
    def _at_most(self, kw: float, until: datetime) -> Order:
        """Return the order that charges as fast as it can within a power."""
