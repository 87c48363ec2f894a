"""One model for every household's electricity bill, in dated versions."""

from .billing import Invoice, invoice
from .days_off import public_holidays
from .energy import PriceParts, Spot, export_price, import_parts
from .standing import Standing, peak_charges
from .stored import read_tariff, tariff_from_dict, tariff_to_dict
from .tariff import Fee, PeakRule, Support, Tariff, Version, Weight
from .validation import validate_tariff
from .when import MONTHS, WEEKDAYS, WORKING_DAYS, Month, Weekday, When

__all__ = [
    "MONTHS",
    "WEEKDAYS",
    "WORKING_DAYS",
    "Fee",
    "Invoice",
    "Month",
    "PeakRule",
    "PriceParts",
    "Spot",
    "Standing",
    "Support",
    "Tariff",
    "Version",
    "Weekday",
    "Weight",
    "When",
    "export_price",
    "import_parts",
    "invoice",
    "peak_charges",
    "public_holidays",
    "read_tariff",
    "tariff_from_dict",
    "tariff_to_dict",
    "validate_tariff",
]
