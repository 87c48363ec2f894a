"""The house and the grid, as one battery meets them. Energies are kWh in each slot."""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Flags, Floats
from ..inputs.weights import Weights

# Equally likely outcomes, as factors on the forecasts of the sun and of the base load. The first
# is the forecast itself.
SUN = np.array([1.0, 0.45, 1.5, 0.8, 1.2])
LOAD = np.array([1.0, 1.0, 1.0, 1.7, 0.5])


@dataclass(frozen=True, kw_only=True)
class Surroundings:
    """Everything that is settled before a battery's orders are picked."""

    hours: float
    weights: Weights
    sun: Floats
    # The base load is a forecast. The rest is what the plan has other devices take.
    base_load: Floats
    planned_load: Floats
    # How much sun gets past the hybrid inverters while this battery rests. Infinite without any.
    passable_sun: Floats
    import_limit: Floats
    export_limit: Floats
    # What may be imported with no higher peak charge, and the objective per kWh above that.
    free_import: Floats
    peak_weight: Floats
    # Where another battery's orders or rules leave no room for an order with a power.
    may_charge: Flags
    may_export: Flags

    @property
    def load(self) -> Floats:
        return self.base_load + self.planned_load

    @property
    def grid_at_rest(self) -> Floats:
        """What the meter shows on the forecast if this battery rests, before the export limit."""
        return np.asarray(self.load - np.minimum(self.sun, self.passable_sun))

    def outcomes(self) -> tuple[Floats, Floats]:
        """Return the sun and the load, by slot and outcome."""
        return self.sun[:, None] * SUN, self.base_load[:, None] * LOAD + self.planned_load[:, None]

    @property
    def highest_grid_at_rest(self) -> Floats:
        """The same as `grid_at_rest`, in each slot's worst outcome."""
        sun, load = self.outcomes()
        return np.asarray((load - np.minimum(sun, self.passable_sun[:, None])).max(axis=1))
