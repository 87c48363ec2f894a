"""A home battery's orders, for its inverter."""

import math
from dataclasses import replace
from datetime import datetime
from typing import override

from ..rechargeable.memory import Order
from ..rechargeable.steering import RechargeableSteering
from ..steering import Abilities, Command, Role
from .battery import Battery

INVERTER = Role(
    name="inverter",
    orders=("serve_house", "hold", "store_sun", "charge", "export"),
    fallback="serve_house",
    on="charge",
    off="serve_house",
    power_unit="W",
)
LEFT_TO_ITSELF = Abilities(orders=frozenset({"serve_house"}))
LOWEST_KW = 0.3


class BatterySteering(RechargeableSteering[Battery]):
    """One whose inverter takes no orders is planned as serving the house."""

    role = INVERTER
    rank = 2

    def __init__(self, device: Battery) -> None:
        super().__init__(device)
        self._entered = device.settings

    @override
    def command(self, now: datetime) -> Command | None:
        order, settings = self.device.order(now), self._entered
        if order.valid_until is None:
            return None
        full_kw = settings.discharge_kw if order.mode == "export" else settings.charge_kw
        return Command(name=order.mode, kw=order.kw, full_kw=full_kw, until=order.valid_until)

    @override
    def adapt(self, abilities: Abilities | None, *, obeys: bool) -> None:
        entered, able = self._entered, abilities if obeys else LEFT_TO_ITSELF
        if able is None:
            self.device.settings = entered
            return
        self.device.settings = replace(
            entered,
            can_hold="hold" in able.orders,
            can_store_sun="store_sun" in able.orders,
            may_charge_from_grid=entered.may_charge_from_grid and "charge" in able.orders,
            may_export=entered.may_export and "export" in able.orders,
            takes_power=able.takes_power,
            charge_kw=min(entered.charge_kw, able.most_kw.get("charge", math.inf)),
            discharge_kw=min(entered.discharge_kw, able.most_kw.get("export", math.inf)),
        )

    @override
    def _at_most(self, kw: float, until: datetime) -> Order:
        if kw < LOWEST_KW or not self.device.settings.takes_power:
            return Order(mode="serve_house", valid_until=until)
        return Order(mode="charge", kw=math.floor(10 * kw) / 10, valid_until=until)
