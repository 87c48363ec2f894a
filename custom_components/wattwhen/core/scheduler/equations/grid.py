"""The meter, where everything meets: equations 15 and 16."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import Floats, kwh_per_slot
from ..inputs.inputs import Home

# In kWh. A bound that is no real limit must not be reached, or it would distort the duals.
HEADROOM = 1e-3


def add_grid(block: Any, home: Home, batteries: list[Any]) -> None:
    """State the exchange with the grid, given the batteries' blocks."""
    slots = range(len(home.solar))
    solar, surplus = home.solar.tolist(), home.surplus.tolist()
    most_in, most_out = most_imported(home).tolist(), most_exported(home).tolist()
    block.imported = pyo.Var(slots, bounds=lambda _, k: (0, most_in[k]))
    block.exported = pyo.Var(slots, bounds=lambda _, k: (0, most_out[k]))
    block.curtailed = pyo.Var([k for k in slots if solar[k]], bounds=lambda _, k: (0, solar[k]))

    @block.Constraint(slots)
    def balance(block: Any, k: int) -> Any:
        """What is used equals what is supplied (15). Each run adds its energy in the slot."""
        used = block.exported[k] + sum(battery.charge[k] for battery in batteries)
        supplied = block.imported[k] + sum(battery.discharge[k] for battery in batteries)
        return (used + block.curtailed[k] if solar[k] else used) - supplied == surplus[k]

    # Where the fixed load alone is over the limit, the import may be too, by no more than that.
    overloaded = np.flatnonzero(-home.surplus > home.import_limit).tolist()
    block.overload = pyo.Var(overloaded, bounds=(0, None))

    @block.Constraint(overloaded)
    def import_limit(block: Any, k: int) -> Any:
        return block.imported[k] <= float(home.import_limit[k]) + block.overload[k]

    @block.Constraint(np.flatnonzero(home.weights.exported > home.weights.imported).tolist())
    def exports_its_own(block: Any, k: int) -> Any:
        """Where exports pay more than imports cost, what is sold was not just bought."""
        discharged = sum(battery.discharge[k] for battery in batteries)
        if surplus[k] < 0:
            # The house is served first, so even at full power only this share is sold.
            return block.exported[k] <= most_out[k] / (most_out[k] - surplus[k]) * discharged
        return block.exported[k] <= surplus[k] + discharged


def most_imported(home: Home) -> Floats:
    """Return the import limit (16), or all that the home could use if that is less."""
    usable = home.fixed_load + home.most_drawn + sum(each.charge for each in home.batteries)
    return np.asarray(np.minimum(np.maximum(home.import_limit, -home.surplus), usable + HEADROOM))


def most_exported(home: Home) -> Floats:
    """Return the export limit (16), or all that the home could spare if that is less."""
    spare = home.surplus
    for battery, limits in zip(home.problem.batteries, home.batteries, strict=True):
        may_export = battery.may_export | (np.arange(len(spare)) < limits.ordered)
        spare = spare + limits.discharge * may_export
    return np.clip(spare, 0, kwh_per_slot(home.problem, home.problem.export_limit_kw))
