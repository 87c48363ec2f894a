"""The restricted master problem: the home's equations in HiGHS, with the runs known so far."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from ..columns.pool import Link, Pool
from ..columns.runs import RunCosts
from ..equations.build import energy_objective, state_home
from ..equations.either_or import Integrality, OneWayMeter, Rule
from ..equations.robustness import deviations
from ..equations.terms import Priority
from ..inputs.arrays import Floats, Ints
from ..inputs.inputs import Inputs
from ..parts import Part, SharedRows
from ..solver.deadline import Deadline
from ..solver.garbage import collection_postponed
from ..solver.handover import Handover
from ..solver.highs import Linear, Solver

# Each column's lower and upper bound, and each pool's span.
Bounds = tuple[Floats, Floats, list[Ints]]


@dataclass(frozen=True)
class Premium:
    """How early and late starts enter the objective. By default they do not."""

    # For the method `budget`.
    gamma: int | None = None
    # For `expected`: each pool's premium, and the marginal prices behind it if those were used.
    per_kwh: list[Floats] | None = None
    marginal: Floats | None = None


class Master:
    """The solver, with each appliance's pool of runs and the rules that an LP cannot state."""

    def __init__(self, inputs: Inputs, parts: Mapping[str, Part], deadline: Deadline) -> None:
        self.inputs, self.parts, self.solver = inputs, parts, Solver()
        self.pools: list[Pool] = []
        self.rules: list[Rule] = []
        with collection_postponed():
            self._build(deadline)
        self.flexible_pools = [pool for pool in self.pools if pool.flexible]
        self.fixed_pools = [pool for pool in self.pools if not pool.flexible]
        self.fixed_columns: Ints = np.empty(0, int)
        # How far each priority may be missed, once it is known that some must be.
        self.conceded: dict[Priority, float] = {}
        # The priorities for which time ran out before that amount was proven the least.
        self.unproven: set[Priority] = set()
        self.add_first_runs(with_misses=False)

    def _build(self, deadline: Deadline) -> None:
        """Hand the equations to the solver. No Pyomo object outlives this call."""
        inputs, handover = self.inputs, Handover(self.solver)
        kinds = {key: part.state for key, part in self.parts.items()}
        model, terms = state_home(inputs, kinds, deadline)
        handover.add(model)
        deadline.check()
        self.shared = shared = SharedRows(
            balance=handover.rows(model.grid.balance),
            imported=handover.columns(model.grid.imported),
            exported=handover.columns(model.grid.exported),
            curtailed=handover.columns(model.grid.curtailed),
            total_miss=handover.rows(model.total_miss),
        )
        supplied = [handover.columns(flow) for each in terms for flow in each.supplied]
        if len(self.solver.integers):
            self.rules.append(Integrality(self.solver.integers))
        self.rules.append(OneWayMeter(shared.exported, shared.imported, supplied, inputs.surplus))
        for key, part in self.parts.items():
            links = part.link(model.kind[key], handover, shared)
            self.pools += links.pools
            self.rules += links.rules
        self.missed = handover.columns(model.missed)
        self.energy = handover.linear(energy_objective(model.grid, inputs))
        # In money. The peak charge's is the last.
        self.costs = [handover.linear(each.cost) for each in terms]
        self.steering = [handover.linear(each.steering) for each in terms]
        self.most_tie_break = sum(each.most_tie_break for each in terms)
        self.shifts_energy = any(each.consumed or each.supplied for each in terms)
        if hasattr(model, "budget"):
            self._budget_z = handover.linear(model.budget.z)
            self._budget_q = handover.linear(sum(model.budget.q.values()))
            rows = handover.rows(model.budget.covers_exposure)
            for pool in self.pools:
                exposure = deviations(inputs.weights.imported, pool.appliance, pool.slots)
                pool.rows.per_kwh.append(Link(rows, exposure))

    def add_first_runs(self, *, with_misses: bool) -> None:
        """Add the runs that miss no soft constraint, or else those that miss some."""
        for pool in self.pools:
            pool.add_first_runs(self.solver, self.inputs.weights.imported, with_misses=with_misses)
        fixed = [pool.columns for pool in self.fixed_pools]
        self.fixed_columns = np.concatenate([np.empty(0, int), *fixed])

    def bounds(self) -> Bounds:
        spans = [pool.span for pool in self.pools]
        return self.solver.lower.copy(), self.solver.upper.copy(), spans

    def restore(self, bounds: Bounds) -> None:
        lower, upper, spans = bounds
        self.solver.restore_bounds(lower, upper)
        for pool, span in zip(self.pools, spans, strict=True):
            pool.span = span

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undo the changes of bounds that are made inside."""
        before = self.bounds()
        yield
        self.restore(before)

    def minimise_cost(self, premium: Premium) -> None:
        """Aim for the objective (18), with the expected premiums or with Γ · z + Σq (25)."""
        money = self.inputs.weights.money
        terms = [self.energy, *(cost.times(money) for cost in self.costs), *self.steering]
        if premium.gamma:
            terms += [self._budget_z.times(premium.gamma), self._budget_q]
        self.solver.minimise(*terms)
        for n, pool in enumerate(self.pools):
            per_kwh = premium.per_kwh[n] if premium.per_kwh else pool.steering.energy
            pool.set_costs(self.solver, RunCosts(pool.steering.start, pool.steering.end, per_kwh))

    def minimise_miss(self, priority: Priority) -> None:
        """Aim only to meet the soft constraints of one priority."""
        self.solver.minimise(Linear(self.missed[[priority]], np.ones(1)))
        for pool in self.pools:
            pool.set_costs(self.solver, RunCosts.none(pool.slots.count))

    def allow_miss(self, priority: Priority, amount: float) -> None:
        self.solver.set_bounds(self.missed[[priority]], 0.0, amount)
