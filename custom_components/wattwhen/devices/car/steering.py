"""A car's orders, for its charger."""

import math
from dataclasses import replace
from datetime import datetime
from typing import override

from ...const import MAINS_VOLTS
from ...helpers.clock import slot_start
from ..rechargeable.memory import Order
from ..rechargeable.steering import RechargeableSteering
from ..steering import Abilities, Command, Role, Seen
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
        # The quarter-hour, and the car's revision, for which it last did without a plan.
        self._bridged: tuple[datetime, int] | None = None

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
    def do_without_plan(self, now: datetime) -> None:
        car, occasion = self.device, (slot_start(now), self.device.revision)
        if occasion != self._bridged and car.plugged_in and not (car.lost or car.unsteered):
            self._bridged = occasion
            car.do_without_plan(now)

    @override
    def fallback(self) -> Command:
        return self._command("charge", self._entered.charge_kw)

    @override
    def request(self, now: datetime) -> object:
        """A charge that was stopped by hand is taken up again for the next departure."""
        is_charging = self.device.order(now).mode == "charge"
        return super().request(now) or (self.device.target(now) if is_charging else None)

    @override
    def trouble(self, now: datetime, *, has_failed: bool) -> str | None:
        if self.seen.is_off and self.device.order(now).mode == "charge":
            if has_failed:
                return "charger_failed"
            if self.seen.by_hand and "car_not_charging" in self.device.troubles:
                return "charger_stopped"
        return super().trouble(now, has_failed=has_failed)

    @override
    def see(self, seen: Seen) -> None:
        super().see(seen)
        amperes = 0.0 if seen.is_off else math.inf if seen.amperes is None else seen.amperes
        if (kw := amperes * self._entered.kw_per_ampere) != self.device.charger_allows_kw:
            self.device.charger_allows_kw = kw
            self.device.home.save_soon()

    @override
    def drawn_kw(self, now: datetime) -> float:
        return min(super().drawn_kw(now), self.device.charger_allows_kw)

    @override
    def turn_down(self, kw: float, now: datetime, until: datetime, *, for_fuse: bool) -> float:
        if self.device.unsteered or self.seen.is_off:
            return 0.0
        # It is turned down from what it draws, which may be less than its order.
        unused_kw = super().drawn_kw(now) - self.drawn_kw(now)
        return max(super().turn_down(kw + unused_kw, now, until, for_fuse=for_fuse) - unused_kw, 0)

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
