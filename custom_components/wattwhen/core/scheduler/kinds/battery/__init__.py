"""Home batteries and cars, which differ only in their fields."""

from ....limits import MAX_BATTERIES
from ....problem import Battery
from ...check.battery import check_batteries
from ..kind import Kind
from .limits import clipped_kwh
from .part import Batteries
from .validation import validate_batteries

BATTERY = Kind(
    key="batteries",
    device_type=Battery,
    most=MAX_BATTERIES,
    validate=validate_batteries,
    part=Batteries,
    check=check_batteries,
    fixed_kwh=clipped_kwh,
)
