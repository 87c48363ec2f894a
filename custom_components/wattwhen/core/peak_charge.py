"""The grid's charge on peaks of power. Field names are the keys of the problem file."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, kw_only=True, slots=True)
class PeakCharge:
    """The grid's fee for each kW by which the busiest metering period passes `paid_kw`."""

    price_per_kw: float
    paid_kw: float = 0.0
    mean_minutes: int = 60
    # Imported between the start of the first period and the problem's start.
    used_kwh: float = 0.0
    # When the next billing month begins, with no peak paid for yet.
    resets_at: datetime | None = None
