"""The restricted master problem: the home's equations in HiGHS, with the runs known so far."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta

import numpy as np

from ..columns.pool import Link, Pool
from ..columns.runs import RunCosts
from ..equations.balance import ABSENT, Balance
from ..equations.build import energy_objective, state_home
from ..equations.either_or import Integrality, NeverBoth, OneWayMeter, Rule
from ..equations.robustness import deviations
from ..equations.slot_costs import Margins
from ..equations.terms import Priority, Terms
from ..inputs.arrays import Floats, Ints
from ..inputs.inputs import Inputs
from ..parts import Part, Rounding, SharedRows
from ..solver.deadline import Deadline
from ..solver.garbage import collection_postponed
from ..solver.handover import Handover
from ..solver.highs import Basis, Linear, Solver
from ..solver.layout import Layout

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


@dataclass(frozen=True)
class Hint:
    """An earlier plan of the same home, in this model's columns. It may no longer be feasible."""

    values: Floats
    # These are given only if little has changed since the latest full search.
    marginal: Floats | None = None
    slack: dict[str, float] = field(default_factory=dict)
    age: timedelta = timedelta()


class Master:
    """The solver, with each appliance's pool of runs and the rules that an LP cannot state."""

    def __init__(
        self, inputs: Inputs, parts: Mapping[str, Part], deadline: Deadline, *, for_warm_start: bool
    ) -> None:
        self.inputs, self.parts, self.solver = inputs, parts, Solver()
        self.pools: list[Pool] = []
        self.either_or: list[Rule] = []
        self.roundings: list[Rounding] = []
        # What a warm start gives this solve, and what it keeps for the next.
        self.hint: Hint | None = None
        self.layout: tuple[Layout, Layout] = {}, {}
        self.root_basis: Basis | None = None
        self.slack: dict[str, float] = {}
        with collection_postponed():
            self._build(deadline, for_warm_start=for_warm_start)
        self.flexible_pools = [pool for pool in self.pools if pool.flexible]
        self.fixed_pools = [pool for pool in self.pools if not pool.flexible]
        self.fixed_columns: Ints = np.empty(0, int)
        # How far each priority may be missed, once it is known that some must be.
        self.conceded: dict[Priority, float] = {}
        # The priorities for which time ran out before that amount was proven the least.
        self.unproven: set[Priority] = set()
        self.add_first_runs(with_misses=False)
        for pool in self.fixed_pools:
            self.layout[0][f"runs of {pool.appliance.name}"] = pool.columns, pool.runs.start

    def _build(self, deadline: Deadline, *, for_warm_start: bool) -> None:
        """Hand the equations to the solver. No Pyomo object outlives this call."""
        inputs, handover = self.inputs, Handover(self.solver)
        kinds = {key: part.state for key, part in self.parts.items()}
        model, terms = state_home(inputs, kinds, deadline)
        handover.add(model)
        deadline.check()
        if for_warm_start:
            self.layout = handover.layout(without_slots="peak")
        self.shared = shared = SharedRows(
            balance=handover.rows(model.grid.balance),
            imported=handover.columns(model.grid.imported),
            exported=handover.columns(model.grid.exported),
            curtailed=handover.columns(model.grid.curtailed),
            total_miss=handover.rows(model.total_miss),
        )
        supplied = [handover.columns(flow) for each in terms for flow in each.supplied]
        self._whole = [Integrality(self.solver.integers)] if len(self.solver.integers) else []
        self.meter = OneWayMeter(shared.exported, shared.imported, supplied, inputs.surplus)
        self.either_or.append(self.meter)
        for key, part in self.parts.items():
            links = part.link(model.kind[key], handover, shared)
            self.pools += links.pools
            self.either_or += links.rules
            self.roundings += links.roundings
        self._tabulate(
            [handover.columns(f) for each in terms for f in each.consumed], supplied, terms
        )
        # These rows, and the cuts that are added later, tie no slot to another.
        self._slot_rows = np.append(shared.balance, handover.rows(model.grid.no_resale_cut))
        self._first_cut = self.solver.row_count
        self.missed = handover.columns(model.missed)
        self.energy = energy_objective(shared.imported, shared.exported, inputs.weights)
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

    def _tabulate(self, consumed: list[Ints], supplied: list[Ints], terms: list[Terms]) -> None:
        inputs, shared = self.inputs, self.shared
        curtailed = np.full(len(inputs.solar), ABSENT)
        curtailed[inputs.solar > 0] = shared.curtailed
        flows = [(shared.imported, -1), (shared.exported, 1), (curtailed, 1)]
        flows += [(each, 1) for each in consumed] + [(each, -1) for each in supplied]
        most_by_runs = sum(each.most_consumed for each in terms if not each.consumed)
        self.balance = Balance(flows, inputs.surplus, most_by_runs)
        for rule in self.either_or:
            if isinstance(rule, NeverBoth):
                one, other = map(self.balance.flow, rule.columns)
                self.balance.keep_apart(one, other, rule.exempt)

    @property
    def rules(self) -> list[Rule]:
        return [*self._whole, *self.either_or]

    @contextmanager
    def without_either_or(self) -> Iterator[None]:
        """Let solutions break the either-or rules. Runs and integers still have to be whole."""
        kept = self.either_or, self.roundings
        self.either_or, self.roundings = [], []
        yield
        self.either_or, self.roundings = kept

    def margins(self, values: Floats) -> Margins:
        """Return the last LP's solution, with what it says that each flow is worth."""
        solver, duals = self.solver, self.solver.duals()
        duals[self._slot_rows] = duals[self._first_cut :] = 0
        columns = np.sort(self.balance.columns[self.balance.columns != ABSENT])
        prices = np.zeros(len(values))
        prices[columns] = solver.priced(duals, columns)
        bounds = solver.lower.copy(), solver.upper.copy()
        return Margins(self.balance, values, *bounds, solver.costs, self.balance.table(prices))

    def slot_prices(self, columns: Ints) -> Floats:
        """Return what the last LP charges a flow for a kWh in each slot, through the meter."""
        duals, mine = self.solver.duals(), np.zeros(self.solver.row_count, bool)
        mine[self._slot_rows] = mine[self._first_cut :] = True
        return self.solver.priced(duals * mine, columns) - self.solver.costs[columns]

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
