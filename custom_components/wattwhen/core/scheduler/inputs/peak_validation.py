"""Refuses a peak charge that makes no sense."""

from itertools import pairwise

from ...peak_charge import PeakCharge
from ...problem import Problem
from . import require
from .require import DAY, refuse

MAX_CHARGES = 24
MAX_COUNT = 31
MAX_STEPS = 30
# A month of quarter-hours.
MAX_EARLIER_PEAKS = 3000


def validate_peak_charge(problem: Problem) -> None:
    """Raise BadInputError unless every peak charge makes sense."""
    require.count("peak_charge", problem.peak_charges, MAX_CHARGES)
    is_alone = isinstance(problem.peak_charge, PeakCharge)
    for n, charge in enumerate(problem.peak_charges):
        path = "peak_charge" if is_alone else f"peak_charge[{n}]"
        _validate_periods(path, charge, len(problem.import_price))
        _validate_fee(path, charge)


def _validate_periods(path: str, charge: PeakCharge, slots: int) -> None:
    for name in ("paid_kw", "used_kwh", "today_kw", "today_safe_kw"):
        require.number(f"{path}.{name}", getattr(charge, name))
    if charge.mean_minutes < 1 or DAY % charge.mean_minutes:
        refuse(f"{path}.mean_minutes", f"must divide a day, not {charge.mean_minutes}")
    require.time(f"{path}.resets_at", charge.resets_at)
    require.number(f"{path}.count", charge.count, 1, MAX_COUNT)
    require.series(f"{path}.weights", charge.weights, slots, 0)
    require.series(f"{path}.surprise_kw", charge.surprise_kw, slots, 0)
    if charge.today_kw and not charge.one_per_day:
        refuse(f"{path}.today_kw", "needs one_per_day; else list the peak in earlier_peaks_kw")
    for name in ("earlier_peaks_kw", "expected_peaks_kw", "safe_kw"):
        require.count(f"{path}.{name}", getattr(charge, name), MAX_EARLIER_PEAKS)
        for n, kw in enumerate(getattr(charge, name)):
            require.number(f"{path}.{name}[{n}]", kw)


def _validate_fee(path: str, charge: PeakCharge) -> None:
    require.number(f"{path}.price_per_kw", charge.price_per_kw)
    require.number(f"{path}.unsafe_cost", charge.unsafe_cost)
    require.count(f"{path}.steps", charge.steps, MAX_STEPS)
    if charge.price_per_kw is None and not charge.steps:
        refuse(f"{path}.price_per_kw", "is required, unless there are steps")
    if charge.price_per_kw and charge.steps:
        refuse(f"{path}.steps", "cannot be combined with price_per_kw")
    for n, step in enumerate(charge.steps):
        for column, value in enumerate(step):
            require.number(f"{path}.steps[{n}][{column}]", value)
    if charge.steps and charge.steps[0][0] != 0:
        refuse(f"{path}.steps[0]", "must be from 0 kW; begin with [0, 0] if the least is free")
    for n, (low, high) in enumerate(pairwise(charge.steps), 1):
        if high[0] <= low[0] or high[1] < low[1]:
            refuse(f"{path}.steps[{n}]", "must begin higher, and cost no less, than the one before")
    if charge.safe_kw and len(charge.safe_kw) != len(charge.steps) - 1:
        refuse(f"{path}.safe_kw", "must have one power for each step but the last")
    if any(high < low for low, high in pairwise(charge.safe_kw)):
        refuse(f"{path}.safe_kw", "must not fall from one step to the next")
