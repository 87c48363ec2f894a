"""The whole home as one Pyomo model, with a block for each kind of device."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo

from ..inputs.arrays import Ints
from ..inputs.inputs import Inputs
from ..inputs.weights import Weights
from ..solver.deadline import Deadline
from ..solver.highs import Linear
from .grid import add_grid
from .peak import add_peak_charge
from .robustness import add_budget
from .terms import Priority, Terms


def state_home(
    inputs: Inputs, kinds: Mapping[str, Callable[[Any], Terms]], deadline: Deadline
) -> tuple[Any, list[Terms]]:
    """State everything but the runs and the either-or rules. Return it with everyone's terms."""
    problem, model = inputs.problem, pyo.ConcreteModel()
    model.kind = pyo.Block(list(kinds))
    terms = []
    for key, state in kinds.items():
        deadline.check()
        terms.append(state(model.kind[key]))
    model.grid = pyo.Block()
    terms.append(add_grid(model.grid, inputs, terms))
    model.peak = pyo.Block()
    terms.append(add_peak_charge(model.peak, inputs, model.grid))
    if problem.robustness.method == "budget":
        model.budget = pyo.Block()
        add_budget(model.budget, problem.slots)
    _add_total_misses(model, terms)
    return model, terms


def _add_total_misses(model: Any, terms: Sequence[Terms]) -> None:
    # The upper bound stays at zero until the search proves that it must concede something.
    model.missed = pyo.Var(range(len(Priority)), bounds=(0, 0))

    @model.Constraint(range(len(Priority)))
    def total_miss(model: Any, p: int) -> Any:
        """Σ devices' misses[p] + Σ miss[run] · share[run] ≤ missed[p]   (the priority's unit)."""
        return sum(each.misses.get(Priority(p), 0) for each in terms) <= model.missed[p]


def energy_objective(imported: Ints, exported: Ints, weights: Weights) -> Linear:
    """Return Σₖ C[k] · imported[k] − C_export[k] · exported[k]   (18; no unit)."""
    return Linear(np.append(imported, exported), np.append(weights.imported, -weights.exported))
