"""Appliances: machines that run one programme, once."""

from ....limits import MAX_APPLIANCES
from ....problem import Appliance
from ...check.appliance import check_appliances
from ..kind import Kind
from .limits import running_kwh
from .part import Appliances
from .validation import validate_appliances

APPLIANCE = Kind(
    key="appliances",
    device_type=Appliance,
    most=MAX_APPLIANCES,
    validate=validate_appliances,
    part=Appliances,
    check=check_appliances,
    fixed_kwh=running_kwh,
)
