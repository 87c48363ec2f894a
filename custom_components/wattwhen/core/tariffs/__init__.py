"""One model for every household's electricity bill, in dated versions."""

from .days_off import public_holidays
from .stored import read_tariff, tariff_from_dict, tariff_to_dict
from .tariff import Fee, PeakRule, Support, Tariff, Version, Weight
from .validation import validate_tariff
from .when import MONTHS, WEEKDAYS, WORKING_DAYS, Month, Weekday, When

__all__ = [
    "MONTHS",
    "WEEKDAYS",
    "WORKING_DAYS",
    "Fee",
    "Month",
    "PeakRule",
    "Support",
    "Tariff",
    "Version",
    "Weekday",
    "Weight",
    "When",
    "public_holidays",
    "read_tariff",
    "tariff_from_dict",
    "tariff_to_dict",
    "validate_tariff",
]
