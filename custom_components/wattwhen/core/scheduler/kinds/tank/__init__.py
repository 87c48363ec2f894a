"""Water tanks: stores of heat with a known outflow and a moving minimum."""

from ....devices.tank import MAX_TANKS, Tank
from ...check.tank import check_tanks
from ...switching.part import SwitchedPart
from ..kind import Kind
from .equations import TankModel
from .validation import validate_tanks

TANK = Kind(
    key="tanks",
    device_type=Tank,
    most=MAX_TANKS,
    validate=validate_tanks,
    part=lambda inputs: SwitchedPart([TankModel(each, inputs) for each in inputs.problem.tanks]),
    check=check_tanks,
)
