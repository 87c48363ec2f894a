"""Everything that the plan needs to know about the world outside the devices."""

from dataclasses import dataclass
from datetime import datetime

from ..core.peak_charge import PeakCharge


@dataclass(frozen=True, kw_only=True, slots=True)
class Outlook:
    """Each tuple of numbers has one per slot. Prices are all-in, per kWh."""

    import_price: tuple[float, ...]
    export_price: tuple[float, ...]
    estimated: tuple[bool, ...]
    known_until: datetime
    currency: str
    co2: tuple[float, ...] | None
    base_load_kw: tuple[float, ...]
    solar_kw: tuple[float, ...]
    import_limit_kw: float | None
    export_limit_kw: float | None
    follows_export_limit: bool = False
    # Several where the tariff has several, or the slots reach into the next month.
    peak_charge: PeakCharge | tuple[PeakCharge, ...] | None
    attribution: tuple[str, ...]
    # Where the grid company's part of the prices comes from.
    tariff_credit: str | None = None
