"""A car's orders, for its charger."""

import math
from dataclasses import replace
from datetime import datetime
from typing import override

from ...const import MAINS_VOLTS
from ..rechargeable.memory import Order
from ..rechargeable.steering import RechargeableSteering
from ..steering import Abilities, Command, Role
from .car import Car

CHARGER = Role(
    name="charger",
    orders=("charge", "hold", "serve_house", "export"),
    fallback="charge",
    on="charge",
    off="hold",
    power_unit="A",
)
# Within this many points of its own limit, a car may decline to charge.
NEARLY_FULL = 5
# Currents are whole, and are rounded down unless they are this near the next: 11 kW is 15.9 A.
NEARLY_AN_AMPERE = 0.3


class CarSteering(RechargeableSteering[Car]):
    """One whose charger takes no orders is planned as charging at once."""

    role = CHARGER
    rank = 1

    def __init__(self, device: Car) -> None:
        super().__init__(device)
        self._entered = device.settings

    @override
    def command(self, now: datetime) -> Command | None:
        car, order = self.device, self.device.order(now)
        if order.valid_until is None:
            return None
        room_kwh = car.limit_kwh - (car.level_kwh or 0.0)
        return replace(
            self._command(order.mode, order.kw),
            until=order.valid_until,
            may_refuse=order.mode == "charge" and room_kwh <= car.settings.kwh(NEARLY_FULL),
        )

    @override
    def fallback(self) -> Command:
        return self._command("charge", self._entered.charge_kw)

    @property
    @override
    def present(self) -> bool:
        return self.device.plugged_in

    @override
    def adapt(self, abilities: Abilities | None, *, obeys: bool) -> None:
        entered = self.device.settings = self._entered
        self.device.unsteered = not obeys
        if abilities is None:
            return
        most_kw = min(
            entered.charge_kw,
            abilities.most_kw.get("charge", math.inf),
            (abilities.most_amperes or math.inf) * entered.kw_per_ampere,
        )
        self.device.settings = replace(
            entered,
            charge_kw=most_kw,
            # They would otherwise be guessed anew from the lower power.
            charger_phases=round(1000 * entered.kw_per_ampere / MAINS_VOLTS),
            min_charge_kw=min(entered.lowest_kw, most_kw) if abilities.takes_power else most_kw,
            discharge_kw=entered.discharge_kw if "serve_house" in abilities.orders else 0.0,
            may_export=entered.may_export and "export" in abilities.orders,
        )

    def _command(self, name: str, kw: float) -> Command:
        settings = self._entered
        return Command(
            name=name,
            kw=kw,
            amperes=math.floor(kw / settings.kw_per_ampere + NEARLY_AN_AMPERE),
            full_kw=settings.discharge_kw if name == "export" else settings.charge_kw,
        )

    @override
    def _at_most(self, kw: float, until: datetime) -> Order:
        settings = self.device.settings
        kw = round(math.floor(kw / settings.kw_per_ampere) * settings.kw_per_ampere, 2)
        if kw <= 0 or kw < round(settings.lowest_kw, 2):
            return Order(mode="hold", valid_until=until)
        return Order(mode="charge", kw=kw, valid_until=until)
