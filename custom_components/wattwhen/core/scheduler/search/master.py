"""The home's blocks in HiGHS, with each appliance's runs linked into their rows."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ...problem import Appliance
from ..columns.pool import Link, Links, Pool
from ..columns.runs import Prices
from ..equations.build import WISHES, state_home
from ..equations.either_or import LowestPower, NeverBoth, OneWayMeter, Rule
from ..equations.robustness import deviations
from ..inputs.arrays import Floats, Ints
from ..inputs.inputs import Home
from ..inputs.weights import NUDGE
from ..kinds.appliance.equations import wait_slots
from ..kinds.battery.limits import days_of
from ..kinds.battery.switch_limit import SwitchLimit
from ..solver.deadline import Clock
from ..solver.highs import Solver

# Each column's lower and upper bound, and each pool's span.
Bounds = tuple[Floats, Floats, list[Ints]]


class Model:
    """The blocks, the solver that holds them, each appliance's runs, and the either-or rules."""

    def __init__(self, home: Home, clock: Clock) -> None:
        self.home = home
        self.blocks = state_home(home, clock)
        self.solver = Solver()
        self.solver.add(self.blocks)
        clock.check()
        self.pools = [self._pool(appliance) for appliance in home.waiting]
        self._link_orders()
        self.rules = self._rules()
        self.flexible_pools = [pool for pool in self.pools if pool.flexible]
        self.fixed_pools = [pool for pool in self.pools if not pool.flexible]
        self.fixed_columns: Ints = np.empty(0, int)
        # How far each kind of wish may be missed, once it is known that some must be.
        self.conceded: dict[str, float] = {}
        self.offer_runs(straying=False)

    def offer_runs(self, *, straying: bool) -> None:
        """Add the runs that keep every wish or, when straying, the others."""
        for pool in self.pools:
            pool.offer(self.solver, self.home.weights.imported, straying=straying)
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
        """Undo the narrowing that is done inside."""
        before = self.bounds()
        yield
        self.restore(before)

    def minimise_cost(self, premiums: list[Floats] | None = None, gamma: int = 0) -> None:
        """Aim for the objective (18), with a premium per kWh for each appliance or with Γ (25)."""
        objective = self.blocks.bill
        if gamma:
            budget = self.blocks.budget
            objective = objective + gamma * budget.z + sum(budget.q.values())
        self.solver.minimise(objective)
        for n, pool in enumerate(self.pools):
            premium = premiums[n] if premiums else np.zeros((1, pool.slots.count))
            lingering = NUDGE * pool.flexible * np.arange(pool.slots.count + 1.0)
            pool.charge(self.solver, Prices(self._start_costs(pool.appliance), lingering, premium))

    def minimise_unmet(self, wish: str) -> None:
        """Aim only to meet one kind of wish."""
        self.solver.minimise(self.blocks.unmet[wish])
        for pool in self.pools:
            free = np.zeros(pool.slots.count + 1)
            pool.charge(self.solver, Prices(free, free, free[None, 1:]))

    def allow_unmet(self, wish: str, amount: float) -> None:
        column = np.array([self.solver.column(self.blocks.unmet[wish])])
        self.solver.set_bounds(column, 0.0, amount)

    @property
    def most_nudged(self) -> float:
        """The most that nudges add to any plan's objective."""
        home = self.home
        discharge = sum(float(limits.discharge.sum()) for limits in home.batteries)
        delay = (len(self.pools) + len(self.flexible_pools)) * len(home.solar)
        return NUDGE * (discharge + float(home.solar.sum()) + delay)

    def _start_costs(self, appliance: Appliance) -> Floats:
        slots = self.home.problem.slots
        starts = np.arange(slots.count + 1)
        if appliance.published_start is None:
            return NUDGE * starts
        moved = starts != slots.at(appliance.published_start)
        return np.asarray(moved * (appliance.move_cost * self.home.weights.money + NUDGE * starts))

    def _pool(self, appliance: Appliance) -> Pool:
        """Link an appliance's runs to the rows that they enter."""
        blocks, rows, slots = self.blocks, self.solver.rows, self.home.problem.slots
        per_kwh = [Link(rows(blocks.grid.balance))]
        if hasattr(blocks, "shared"):
            per_kwh.append(Link(rows(blocks.shared.power_limit)))
        if hasattr(blocks, "budget"):
            exposure = deviations(self.home.weights.imported, appliance, slots)
            per_kwh.append(Link(rows(blocks.budget.covers_exposure), exposure))
        own = blocks.appliance[appliance.name]
        one_run = Link(rows(own.one_run).repeat(slots.count + 1))
        miss_row = int(rows(blocks.tally)[WISHES.index("appliances")])
        links = Links(per_kwh, at_start=[one_run], at_end=[], miss_row=miss_row)
        return Pool(appliance, slots, links, self.solver.column(own.left_out))

    def _link_orders(self) -> None:
        pools = {pool.appliance.name: pool for pool in self.pools}
        for name, pool in pools.items():
            leader, block = self.home.leader_of(pool.appliance), self.blocks.appliance[name]
            if leader is None:
                continue
            leader_ends = pools[leader.name].links.at_end if leader.started is None else []
            in_order = self.solver.rows(block.in_order)
            pool.links.at_start.append(Link(in_order))
            leader_ends.append(Link(in_order, -1.0))
            if pool.appliance.max_wait_minutes is not None:
                soon = self.solver.rows(block.soon_enough)
                earlier = np.arange(len(soon)) - wait_slots(pool.appliance, leader, pool.slots)
                pool.links.at_start.append(Link(soon[np.maximum(earlier, 0)], -1.0))
                leader_ends.append(Link(soon))

    def _rules(self) -> list[Rule]:
        problem, solver, grid = self.home.problem, self.solver, self.blocks.grid
        blocks = list(self.blocks.battery.values())
        rules: list[Rule] = [OneWayMeter(solver, grid, blocks, self.home.surplus)]
        for battery, limits, block in zip(
            problem.batteries, self.home.batteries, blocks, strict=True
        ):
            rules.append(NeverBoth(solver, block.charge, block.discharge))
            if not battery.may_charge_from_grid:
                rules.append(NeverBoth(solver, block.charge, grid.imported, limits.ordered))
            if not battery.may_export:
                rules.append(NeverBoth(solver, block.discharge, grid.exported, limits.ordered))
            if battery.max_switches_per_day is not None:
                rules.append(SwitchLimit(solver, block, battery, days_of(problem), limits.ordered))
            if battery.min_charge_kw > 0:
                least = battery.min_charge_kw * problem.slots.hours
                rules.append(LowestPower(solver, block.charge, least, limits.ordered))
        return rules
