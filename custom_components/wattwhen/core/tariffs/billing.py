"""The bill for what a meter has shown, worked out as a grid company and a supplier would."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, tzinfo
from statistics import fmean
from typing import NamedTuple

from ..slots import Slots
from .energy import Spot, export_price, import_parts
from .peaks import means_of, peak_fee, peaks_of, period_start
from .tariff import Tariff


class Invoice(NamedTuple):
    """Parts that add up to the bill, so `support` and `exports` are negative."""

    # With its VAT.
    energy: float
    fees: float
    support: float
    exports: float
    peaks: float

    @property
    def total(self) -> float:
        return sum(self)


def invoice(
    tariff: Tariff, slots: Slots, zone: tzinfo, spot: Sequence[float], grid_kwh: Sequence[float]
) -> Invoice:
    """Bill each slot's exchange, imports positive. A month is taken to have no other imports."""
    energy = fees = support = exports = 0.0
    month_kwh: defaultdict[date, float] = defaultdict(float)
    for time, price, kwh in zip(slots.times(), spots(slots, zone, spot), grid_kwh, strict=True):
        local = time.astimezone(zone)
        version, month = tariff.on(local.date()), local.date().replace(day=1)
        if kwh < 0:
            paid = sum(import_parts(tariff, local, price, month_kwh[month]))
            exports += kwh * export_price(version, price, paid)
            continue
        cap = version.monthly_cap_kwh
        under_cap = kwh if cap is None else min(kwh, max(cap - month_kwh[month], 0.0))
        for bought, before in ((under_cap, 0.0), (kwh - under_cap, cap or 0.0)):
            parts = import_parts(tariff, local, price, before)
            energy += bought * (parts.energy + parts.vat)
            fees += bought * parts.fees
            support += bought * parts.support
        month_kwh[month] += kwh
    return Invoice(energy, fees, support, exports, peak_fees(tariff, slots, zone, grid_kwh))


def peak_fees(tariff: Tariff, slots: Slots, zone: tzinfo, grid_kwh: Sequence[float]) -> float:
    """Return the peak charges of every month that the slots touch."""
    total = 0.0
    for month in {time.astimezone(zone).date().replace(day=1) for time in slots.times()}:
        for rule in tariff.peak_rules(month):
            means = {
                start: kw
                for start, kw in mean_imports(slots, zone, grid_kwh, rule.mean_minutes).items()
                if start.astimezone(zone).date().replace(day=1) == month
            }
            total += peak_fee(rule, (peak.kw for peak in peaks_of(tariff, rule, means, zone)))
    return total


def mean_imports(
    slots: Slots, zone: tzinfo, grid_kwh: Sequence[float], minutes: int
) -> dict[datetime, float]:
    """Return each metering period's mean import in kW. A longer slot stands for its periods."""
    return means_of(zip(slots.times(), grid_kwh, strict=True), max(minutes, slots.minutes), zone)


def spots(slots: Slots, zone: tzinfo, prices: Sequence[float]) -> list[Spot]:
    """Pair each slot's spot price with the mean of its local clock hour."""
    hours = [period_start(time, 60, zone) for time in slots.times()]
    by_hour = defaultdict(list)
    for hour, price in zip(hours, prices, strict=True):
        if math.isfinite(price):
            by_hour[hour].append(price)
    pairs = zip(hours, prices, strict=True)
    return [Spot(price, fmean(by_hour[hour] or [price])) for hour, price in pairs]
