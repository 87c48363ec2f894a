"""What a home's whole bill comes to with one load more, asked many times over."""

import threading
from dataclasses import replace

import numpy as np

from ..errors import PlanningError
from ..problem import Problem, Robustness
from .equations.terms import Priority
from .inputs.arrays import Floats
from .planner import build_master
from .search.master import Premium
from .solver.deadline import Deadline
from .solver.highs import Entries
from .validation import validate

# What a missed soft constraint weighs: more than any price, so that none is missed to save money.
PENALTY = 1e3


class Bill:
    """The least money that the home can pay, with its batteries free to make room for a load.

    Appliances are left out, so pass their energy as the load. This is the linear relaxation, which
    takes a few pivots for each load but ignores the either-or rules.
    """

    def __init__(self, problem: Problem, stop: threading.Event | None = None) -> None:
        problem = replace(
            problem, appliances=(), no_overlap=(), co2=None, robustness=Robustness(method="nominal")
        )
        validate(problem)
        self._deadline = Deadline(stop=stop)
        self._master = master = build_master(problem, self._deadline)
        master.minimise_cost(Premium())
        # Penalties instead of concessions, which would have to be searched anew for each load.
        master.solver.set_bounds(master.missed, 0.0, np.inf)
        master.solver.set_costs(master.missed, np.full(len(Priority), PENALTY))
        count = problem.slots.count
        entries = Entries(np.arange(count), master.shared.balance, np.ones(count))
        self._load = master.solver.add_columns(np.zeros(count), np.zeros(count), entries)
        self._most_imported = master.solver.upper[master.shared.imported]

    def of(self, load_kwh: Floats) -> float:
        """Return the money for energy, peaks and wear. Load over the import limit is bought."""
        master, inputs = self._master, self._master.inputs
        allowed = np.maximum(inputs.import_limit, load_kwh - inputs.surplus)
        most = np.minimum(allowed, self._most_imported + load_kwh)
        master.solver.set_bounds(master.shared.imported, 0.0, most)
        master.solver.set_bounds(self._load, load_kwh, load_kwh)
        solution = master.solver.solve_lp(self._deadline)
        if solution is None:
            raise PlanningError("The solver found no plan.")
        energy = master.energy.at(solution.values) / inputs.weights.money
        return energy + sum(cost.at(solution.values) for cost in master.costs)
