"""The grid's charge on peaks of power. Field names are the keys of the problem file."""

from dataclasses import dataclass
from datetime import datetime

from .slots import Series


@dataclass(frozen=True, kw_only=True, slots=True)
class PeakCharge:
    """A monthly fee on the mean of the `count` highest peaks, by the kW or in steps.

    A peak is a metering period's mean import, times its weight. A plan pays for what it adds to
    the fee that the month's earlier and expected peaks come to.
    """

    price_per_kw: float | None = None
    # The month is billed for at least this much.
    paid_kw: float = 0.0
    mean_minutes: int = 60
    # Imported between the start of the first period and the problem's start.
    used_kwh: float = 0.0
    # When the next billing month begins, with no peak paid for yet.
    resets_at: datetime | None = None

    # (from kW, fee) in place of a price, rising from 0 kW. Landing on a step takes it.
    steps: tuple[tuple[float, float], ...] = ()
    count: int = 1
    # The lowest of the `count` peaks is billed instead of their mean.
    nth_highest: bool = False
    one_per_day: bool = False
    weights: Series = 1.0
    earlier_peaks_kw: tuple[float, ...] = ()
    # With `one_per_day`, the first day's highest peak before the problem's start.
    today_kw: float = 0.0
    # What the rest of the month will bring whatever is planned. They count like earlier peaks.
    expected_peaks_kw: tuple[float, ...] = ()

    # One forecast error can cost a whole step. For each step but the last, this is the power that
    # is safely inside it. Each kWh by which a period passes that is weighed at `unsafe_cost`,
    # which no bill shows.
    safe_kw: tuple[float, ...] = ()
    unsafe_cost: float = 0.0
    # With `one_per_day`, a power that is safe on the first day, since its peak is higher already.
    today_safe_kw: float = 0.0
    # How far the base load may pass its forecast, as at dinner time. It counts against `safe_kw`.
    surprise_kw: Series = 0.0
