"""What one kWh costs, and what it earns."""

from datetime import datetime
from typing import NamedTuple

from .tariff import Tariff, Version


class Spot(NamedTuple):
    """The market's bare price in a slot, and its mean over the local clock hour."""

    price: float
    hourly: float

    def billed(self, version: Version) -> float:
        return self.hourly if version.hourly_billing else self.price


class PriceParts(NamedTuple):
    """An imported kWh's price in parts that add up to it, so `support` is negative."""

    energy: float
    vat: float
    fees: float
    support: float = 0.0


def import_parts(tariff: Tariff, local: datetime, spot: Spot, month_kwh: float = 0.0) -> PriceParts:
    """Return the price at a local time, in a month that has imported `month_kwh` so far."""
    version = tariff.on(local.date())
    energy, rate = spot.billed(version), version.vat_percent / 100
    fees, paid_back = sum(tariff.fees(local, energy).values()), 0.0
    if support := version.support_after(month_kwh):
        paid_back = support.share * max(spot.hourly - support.threshold, 0.0) * (1 + rate)
    if (fixed := version.fixed_price_after(month_kwh)) is not None:
        return PriceParts(fixed, 0.0, fees, 0.0 - paid_back)
    return PriceParts(energy, energy * rate, fees, 0.0 - paid_back)


def export_price(
    version: Version, spot: Spot, import_price: float, listed: float | None = None
) -> float:
    """Return what an exported kWh earns. `listed` is a supplier's own price in place of spot."""
    if version.unpaid_when_negative and spot.price < 0:
        # A negative bonus is a fee, which is charged all the same.
        return min(version.export_bonus, 0.0)
    if version.net_metering:
        return import_price + version.export_bonus
    prices = (version.fixed_export_price, listed, spot.billed(version))
    return next(price for price in prices if price is not None) + version.export_bonus
