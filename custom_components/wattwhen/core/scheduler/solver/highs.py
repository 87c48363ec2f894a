"""The hand-over to HiGHS.

Pyomo's own interfaces redirect the whole process's output while they solve, which would swallow
other integrations' logs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import highspy
import numpy as np
import pyomo.core as pyo
from highspy import HighsModelStatus as Status

from ...errors import PlanningError
from ..gaps import Gaps, tolerance
from ..inputs.arrays import Floats, Ints
from .deadline import GRACE_SECONDS, Clock
from .linear import add_terms

# After this many nodes, the gap that is enough will do.
NODES = 20
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)

# On models this small, these cost more time than they save.
LP_OPTIONS = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    # Fine enough to notice the nudges that break ties.
    "dual_feasibility_tolerance": 1e-9,
}
MIP_OPTIONS = {
    "presolve": "on",
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
}


@dataclass(frozen=True)
class Solution:
    """A value for each column, and the objective there."""

    objective: float
    values: Floats


@dataclass(frozen=True)
class Entries:
    """Coefficients of new columns, counted from zero, in rows that exist."""

    columns: Ints
    rows: Ints
    values: Floats

    @classmethod
    def joined(cls, *parts: Self) -> Self:
        return cls(
            np.concatenate([each.columns for each in parts]),
            np.concatenate([each.rows for each in parts]),
            np.concatenate([each.values for each in parts]),
        )


class Solver:
    """One HiGHS instance that grows by Pyomo blocks and by columns."""

    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, **LP_OPTIONS)
        # Components are known by id, so their blocks must stay alive.
        self._blocks: list[Any] = []
        self._column_of: dict[int, int] = {}
        self._row_of: dict[int, int] = {}
        self._binaries: list[int] = []
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)

    def copy(self) -> Self:
        twin = type(self)()
        twin._highs.passModel(self._highs.getLp())
        twin._blocks, twin._binaries = list(self._blocks), list(self._binaries)
        twin._column_of, twin._row_of = dict(self._column_of), dict(self._row_of)
        twin.lower, twin.upper = self.lower.copy(), self.upper.copy()
        return twin

    def add(self, block: Any) -> None:
        """Add a block's variables and constraints, which may use those of earlier blocks."""
        self._blocks.append(block)
        components = block.component_objects(pyo.Var)
        variables = [each for var in components for each in var.values()]
        self._add_variables([each for each in variables if id(each) not in self._column_of])
        self._add_rows(
            [each for rule in block.component_objects(pyo.Constraint) for each in rule.values()]
        )

    def add_variable(self, variable: Any, costs: Floats, entries: Entries) -> None:
        """Add a variable that also enters rows that exist, ahead of its block."""
        self.set_costs(self._add_variables(list(variable.values()), entries), costs)

    def _add_variables(self, variables: list[Any], entries: Entries | None = None) -> Ints:
        bounds = np.array([each.bounds for each in variables], dtype=float).reshape(-1, 2)
        lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
        upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
        columns = self.add_columns(lower, upper, entries)
        self._column_of.update(zip(map(id, variables), columns.tolist(), strict=True))
        self._binaries += [self.column(each) for each in variables if each.domain is pyo.Binary]
        return columns

    def add_columns(self, lower: Floats, upper: Floats, entries: Entries | None = None) -> Ints:
        """Add columns that cost nothing yet, and return their numbers."""
        first, count = len(self.lower), len(lower)
        entries = entries or Entries(np.empty(0, int), np.empty(0, int), np.empty(0))
        order = np.argsort(entries.columns, kind="stable")
        starts = np.searchsorted(entries.columns[order], np.arange(count))
        matrix = (len(order), starts, entries.rows[order], entries.values[order])
        _accepted(self._highs.addCols(count, np.zeros(count), lower, upper, *matrix))
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        return np.arange(first, first + count)

    def _add_rows(self, constraints: list[Any]) -> None:
        lower, upper, starts = [], [], []
        columns: list[int] = []
        values: list[float] = []
        for row, constraint in enumerate(constraints, self._highs.getNumRow()):
            self._row_of[id(constraint)] = row
            relation = constraint.expr
            left, right = relation.args
            terms: dict[int, float] = {}
            constant = add_terms(left, 1.0, self._column_of, terms)
            constant += add_terms(right, -1.0, self._column_of, terms)
            # Pyomo turns `a >= b` into `b <= a`.
            lower.append(
                -constant if isinstance(relation, pyo.expr.EqualityExpression) else -np.inf
            )
            upper.append(-constant)
            starts.append(len(columns))
            columns += terms
            values += terms.values()
        matrix = (len(columns), starts, columns, values)
        _accepted(self._highs.addRows(len(lower), lower, upper, *matrix))

    def column(self, variable: Any) -> int:
        return self._column_of[id(variable)]

    def columns(self, variable: Any) -> Ints:
        return np.array([self._column_of[id(each)] for each in variable.values()], dtype=int)

    def rows(self, constraint: Any) -> Ints:
        return np.array([self._row_of[id(each)] for each in constraint.values()], dtype=int)

    def minimise(self, expression: Any) -> None:
        """Make an expression the whole objective."""
        terms: dict[int, float] = {}
        self._highs.changeObjectiveOffset(add_terms(expression, 1.0, self._column_of, terms))
        costs = np.zeros(len(self.lower))
        costs[list(terms)] = list(terms.values())
        self.set_costs(np.arange(len(costs)), costs)

    def set_costs(self, columns: Ints, costs: Floats) -> None:
        _accepted(self._highs.changeColsCost(len(columns), columns, costs))

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        self._highs.changeColsBounds(
            len(columns), columns, self.lower[columns], self.upper[columns]
        )

    def restore_bounds(self, lower: Floats, upper: Floats) -> None:
        """Go back to earlier bounds. Columns that are newer than those get none but zero."""
        newer = len(self.lower) - len(lower)
        lower, upper = np.append(lower, [0.0] * newer), np.append(upper, [np.inf] * newer)
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        self.set_bounds(changed, lower[changed], upper[changed])

    def solve_lp(self, clock: Clock) -> Solution | None:
        """Solve from the last basis. None means that there is no solution."""
        for _ in range(2):
            self._run_until(self._highs.cbSimplexInterrupt, lambda _: clock.is_over)
            clock.check()
            status = self._highs.getModelStatus()
            if status == Status.kOptimal:
                return self._solution()
            if status in INFEASIBLE:
                return None
            # A basis can go bad after many changes.
            self._highs.clearSolver()
        raise PlanningError(f"The solver failed: {status.name}.")

    def duals(self) -> Floats:
        """Return what one more unit on the right of each row adds to the last LP's objective."""
        return np.array(self._highs.getSolution().row_dual)

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def proof_of_none(self) -> Floats:
        """Return the direction in which the duals of an LP with no solution grow without end."""
        _, known, ray = self._highs.getDualRay()
        if not known:
            raise PlanningError("The solver failed: it gave no reason for finding no solution.")
        return np.asarray(ray / np.abs(ray).max())

    def solve_mip(
        self, binaries: Ints, gaps: Gaps, cutoff: float, clock: Clock
    ) -> tuple[Solution | None, float]:
        """Look for a solution below `cutoff`. Return the best found, and a bound on all."""
        whole = np.append(binaries, self._binaries).astype(int)
        self._highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
        seconds = max(clock.left + (GRACE_SECONDS if cutoff == np.inf else 0), 0)
        self._set(mip_abs_gap=gaps.aim, mip_rel_gap=gaps.aim, objective_bound=cutoff)
        self._set(**MIP_OPTIONS, time_limit=seconds)

        def will_do(state: Any) -> bool:
            best = min(state.mip_primal_bound, cutoff)
            near = best - state.mip_dual_bound <= tolerance(gaps.enough - gaps.aim, best)
            enough = clock.left < 0 or (near and state.mip_node_count >= NODES)
            return clock.is_over or (enough and best < np.inf)

        self._run_until(self._highs.cbMipInterrupt, will_do)
        clock.check()
        if self._highs.getModelStatus() in (*INFEASIBLE, Status.kObjectiveBound):
            return None, cutoff
        info = self._highs.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return self._solution() if found else None, min(info.mip_dual_bound, cutoff)

    def _run_until(self, callback: Any, should_end: Callable[[Any], bool]) -> None:
        callback.subscribe(lambda event: event.interrupt(bool(should_end(event.data_out))))
        self._highs.run()
        callback.clear()

    def _solution(self) -> Solution:
        values = np.fromiter(self._highs.getSolution().col_value, float)
        # A value just outside its bounds would be narrowed again and again.
        return Solution(self._highs.getObjectiveValue(), values.clip(self.lower, self.upper))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise PlanningError("The solver refused the model: its numbers are too far apart.")
