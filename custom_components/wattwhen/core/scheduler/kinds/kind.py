"""All that the scheduler needs to know about a kind of device."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...problem import Problem
from ..check.findings import DeviceCheck
from ..inputs.arrays import Floats
from ..inputs.inputs import Inputs
from ..parts import Part


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of device: how it is validated, modelled and checked."""

    # What a list of them is called in the problem file and in errors, such as "batteries".
    key: str
    device_type: type
    # How many of them a problem may have.
    most: int
    # Raises BadInputError. It is called for every problem, with or without such devices.
    validate: Callable[[Problem], None]
    part: Callable[[Inputs], Part]
    check: DeviceCheck
    # The kWh that they draw in each slot whatever is planned.
    fixed_kwh: Callable[[Problem], Floats | float] = lambda _: 0.0

    def devices(self, problem: Problem) -> list[Any]:
        return [each for each in problem.devices if isinstance(each, self.device_type)]
