"""The part of the model that holds the on/off devices of one kind."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..equations.terms import Priority, Terms
from ..parts import Links, Outcome, Reading, SharedRows
from ..solver.handover import Handover
from .switchable import Switchable


class SwitchedPart:
    """A block for each device. `settle` picks their paths between `link` and `read`."""

    def __init__(self, devices: Sequence[Switchable]) -> None:
        self.devices = devices
        self._variables: list[Any] = []

    def state(self, block: Any) -> Terms:
        block.device = pyo.Block(range(len(self.devices)))
        stated = [each.state(block.device[n]) for n, each in enumerate(self.devices)]
        self._variables = [kwh for kwh, _ in stated]
        return Terms(
            consumed=self._variables,
            most_consumed=np.sum([each.full_kwh * each.open for each in self.devices], axis=0),
            misses={Priority.SWITCHED: sum(miss for _, miss in stated)},
        )

    def link(self, block: Any, handover: Handover, shared: SharedRows) -> Links:
        for device, variable in zip(self.devices, self._variables, strict=True):
            device.columns = handover.columns(variable)
        self._variables = []
        return Links()

    def read(self, outcome: Outcome) -> Reading:
        unmet = [miss for each in self.devices for miss in each.unmet()]
        return Reading([each.planned() for each in self.devices], unmet)
