"""Daily loads: steady powers that need some hours of each day."""

from ....devices.daily_load import MAX_DAILY_LOADS, DailyLoad
from ...check.daily_load import check_daily_loads
from ...switching.part import SwitchedPart
from ..kind import Kind
from .equations import DailyLoadModel
from .validation import validate_daily_loads

DAILY_LOAD = Kind(
    key="daily_loads",
    device_type=DailyLoad,
    most=MAX_DAILY_LOADS,
    validate=validate_daily_loads,
    part=lambda inputs: SwitchedPart(
        [DailyLoadModel(each, inputs) for each in inputs.problem.daily_loads]
    ),
    check=check_daily_loads,
)
