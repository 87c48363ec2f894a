"""The meter, where all devices meet: equations 15 and 16."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..inputs.arrays import Floats, kwh_per_slot
from ..inputs.inputs import Inputs
from ..inputs.weights import TIE_BREAK
from ..solver.vectors import Total, VectorVar, entry, for_each
from .terms import Priority, Terms

# In kWh. A bound that is no real limit must not be reached, or it would distort the duals.
HEADROOM = 1e-3


def add_grid(block: Any, inputs: Inputs, devices: Sequence[Terms]) -> Terms:
    """State the exchange with the grid, given what each kind of device takes and gives."""
    slots = range(len(inputs.solar))
    solar, surplus = inputs.solar, inputs.surplus
    consumed = [flow for each in devices for flow in each.consumed]
    supplied = [flow for each in devices for flow in each.supplied]
    most_in = _most_imported(inputs, devices)
    most_out = _most_exported(inputs, devices)
    # 0 ≤ imported[k] ≤ import limit[k],  0 ≤ exported[k] ≤ export limit[k]   (16; kWh)
    block.imported = VectorVar(slots, 0, most_in)
    block.exported = VectorVar(slots, 0, most_out)
    # 0 ≤ curtailed[k] ≤ solar[k], or only what the export limit could leave over   (kWh)
    block.curtailed = VectorVar(np.flatnonzero(solar), 0, _most_curtailed(inputs))

    @for_each(block, slots)
    def balance(block: Any, k: Any) -> Any:
        """What is used equals what is supplied.

        exported[k] + curtailed[k] + Σ consumed[k] + Σ energy[run, k] · share[run]
            − imported[k] − Σ supplied[k] = solar[k] − fixed load[k]   (15; kWh)
        """
        used = sum(entry(flow, k) for flow in (block.exported, block.curtailed, *consumed))
        return used - sum(entry(flow, k) for flow in (block.imported, *supplied)) == surplus[k]

    # Where the fixed load alone is over the limit, the import may be too, by no more than that.
    overloaded = np.flatnonzero(-inputs.surplus > inputs.import_limit)
    block.overload = VectorVar(overloaded)

    @for_each(block, overloaded)
    def import_limit(block: Any, k: Any) -> Any:
        """imported[k] ≤ import limit[k] + overload[k]   (16 as a soft constraint; kWh)."""
        return block.imported[k] <= inputs.import_limit[k] + block.overload[k]

    # The house is served first, so even at full power only this share of what is given is sold.
    sold = np.divide(most_out, most_out - surplus, out=np.ones(len(slots)), where=surplus < 0)

    @for_each(block, np.flatnonzero(inputs.weights.exported > inputs.weights.imported))
    def no_resale_cut(block: Any, k: Any) -> Any:
        """A valid inequality, for slots in which the LP would buy energy only to sell it.

        exported[k] ≤ surplus[k] + Σ supplied[k]   (kWh), or, where the surplus is negative,
        exported[k] ≤ most_out[k] / (most_out[k] − surplus[k]) · Σ supplied[k]
        """
        given = sum(entry(flow, k) for flow in supplied)
        return block.exported[k] <= np.maximum(surplus[k], 0) + sold[k] * given

    return Terms(
        steering=TIE_BREAK * Total(block.curtailed),
        most_tie_break=TIE_BREAK * float(solar.sum()),
        misses={Priority.IMPORT_LIMIT: Total(block.overload)},
    )


def _most_imported(inputs: Inputs, devices: Sequence[Terms]) -> Floats:
    """Return the import limit, or all that the home could use if that is less."""
    usable = inputs.fixed_load + sum(each.most_consumed for each in devices)
    allowed = np.maximum(inputs.import_limit, -inputs.surplus)
    return np.asarray(np.minimum(allowed, usable + HEADROOM))


def _most_curtailed(inputs: Inputs) -> Floats:
    problem = inputs.problem
    if problem.curtails_freely:
        return inputs.solar
    return np.maximum(inputs.surplus - kwh_per_slot(problem, problem.export_limit_kw), 0)


def _most_exported(inputs: Inputs, devices: Sequence[Terms]) -> Floats:
    """Return the export limit, or all that the home could spare if that is less."""
    spare = inputs.surplus + sum(each.most_sold for each in devices)
    return np.clip(spare, 0, kwh_per_slot(inputs.problem, inputs.problem.export_limit_kw))
