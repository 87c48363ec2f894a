"""A tariff as a back-test needs it: a price for each slot, and rules for every month."""

import math
from datetime import tzinfo
from itertools import groupby

import numpy as np

from ..peak_charge import PeakCharge
from ..problem import Problem
from ..slots import Slots
from ..tables.series import Floats
from ..tariffs import PeakRule, Tariff, Version, Weight, export_price, import_parts
from ..tariffs.billing import spots

# The series of what an import costs once the month has passed its cap.
BEYOND_CAP = "beyond_cap_price"


def prices_under(tariff: Tariff, slots: Slots, zone: tzinfo, spot: Floats) -> dict[str, Floats]:
    """Return the series of prices, by their names in the records. Unknown stays NaN."""
    rows = []
    for time, price in zip(slots.times(), spots(slots, zone, spot.tolist()), strict=True):
        local = time.astimezone(zone)
        bought, beyond = (sum(import_parts(tariff, local, price, kwh)) for kwh in (0, math.inf))
        rows.append((bought, export_price(tariff.on(local.date()), price, bought), beyond))
    columns = np.where(np.isfinite(spot), np.transpose(rows), np.nan)
    return dict(zip(("import_price", "export_price", BEYOND_CAP), columns, strict=True))


def tariff_of(problem: Problem, zone: tzinfo) -> Tariff:
    """Return a problem's peak charges as the rules of every month."""
    resets = [charge.resets_at for charge in problem.peak_charges if charge.resets_at]
    rules = (
        PeakRule(
            price_per_kw=charge.price_per_kw or 0.0,
            free_kw=charge.paid_kw,
            steps=charge.steps,
            mean_minutes=charge.mean_minutes,
            count=charge.count,
            one_per_day=charge.one_per_day,
            nth_highest=charge.nth_highest,
            weights=_daily_weights(problem, charge, zone),
        )
        for charge in problem.peak_charges
        # A plan that reaches into the next month lists that month's charges again.
        if charge.resets_at in (None, min(resets, default=None))
    )
    return Tariff(versions=(Version(peaks=tuple(rules)),))


def _daily_weights(problem: Problem, charge: PeakCharge, zone: tzinfo) -> tuple[Weight, ...]:
    """Return the first day's weights, by the clock."""
    if isinstance(charge.weights, int | float):
        return (Weight(weight=charge.weights),)
    slots = problem.slots
    count = min(slots.count, 1440 // slots.minutes)
    if charge.resets_at:
        count = min(count, slots.first_from(charge.resets_at))
    found = []
    for weight, run in groupby(range(count), key=charge.weights.__getitem__):
        same = list(run)
        start, end = (slots.time(k).astimezone(zone).time() for k in (same[0], same[-1] + 1))
        found.append(Weight(weight=weight, start=start, end=end))
    return tuple(found)
