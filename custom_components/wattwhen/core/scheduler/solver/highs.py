"""One HiGHS instance, in terms of numbered columns and rows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import highspy
import numpy as np
from highspy import HighsModelStatus as Status

from ...errors import PlanningError
from ..gaps import Gaps, tolerance
from ..inputs.arrays import Floats, Ints
from .deadline import GRACE_SECONDS, Deadline

# After this many nodes, HiGHS may stop at `Gaps.enough` instead of `Gaps.aim`.
NODES = 20
# Starting a linear program takes about as long as this many pivots.
PIVOTS_IN_A_START = 15
# To ask whether to stop takes Python's lock at every pivot, so only a longer LP is watched.
UNWATCHED_PIVOTS = 1500
INFEASIBLE = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
# The ways for an integer solve to end with a valid bound. Any other is a failure.
ENDED = (Status.kOptimal, Status.kInterrupt, Status.kTimeLimit)

# On models this small, what is turned off here costs more time than it saves.
LP_OPTIONS = {
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
    # Fine enough to notice the small costs that break ties.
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
class Linear:
    """A constant, plus a coefficient times each of some columns."""

    columns: Ints
    coefficients: Floats
    constant: float = 0.0

    def at(self, values: Floats) -> float:
        return float(self.constant + self.coefficients @ values[self.columns])

    def times(self, factor: float) -> Self:
        return type(self)(self.columns, factor * self.coefficients, factor * self.constant)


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


@dataclass(frozen=True)
class Basis:
    """HiGHS's own record of which columns and rows are basic."""

    statuses: Any


class Solver:
    """A model that grows by rows and columns, solved as a linear or as an integer program."""

    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, **LP_OPTIONS)
        # The columns that must be whole numbers. The linear program relaxes that.
        self.integers: Ints = np.empty(0, int)
        self.lower: Floats = np.empty(0)
        self.upper: Floats = np.empty(0)
        self.costs: Floats = np.empty(0)
        # A measure of the time that its linear programs have taken, the same on every machine.
        self.work = 0.0

    def copy(self) -> Self:
        twin = type(self)()
        _accepted(twin._highs.passModel(self._highs.getLp()))
        twin.integers, twin.lower, twin.upper = self.integers, self.lower.copy(), self.upper.copy()
        twin.costs = self.costs.copy()
        return twin

    @property
    def row_count(self) -> int:
        return int(self._highs.getNumRow())

    def add_columns(self, lower: Floats, upper: Floats, entries: Entries | None = None) -> Ints:
        """Add columns that cost nothing yet, and return their numbers."""
        first, count = len(self.lower), len(lower)
        entries = entries or Entries(np.empty(0, int), np.empty(0, int), np.empty(0))
        order = np.argsort(entries.columns, kind="stable")
        starts = np.searchsorted(entries.columns[order], np.arange(count))
        matrix = (len(order), starts, entries.rows[order], entries.values[order])
        _accepted(self._highs.addCols(count, np.zeros(count), lower, upper, *matrix))
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self.costs = np.append(self.costs, np.zeros(count))
        return np.arange(first, first + count)

    def add_rows(
        self,
        lower: list[float] | Floats,
        upper: list[float] | Floats,
        starts: list[int] | Ints,
        columns: list[int] | Ints,
        values: list[float] | Floats,
    ) -> None:
        """Add rows with bounds, from a matrix in compressed sparse row form."""
        matrix = (len(columns), starts, columns, values)
        _accepted(self._highs.addRows(len(lower), lower, upper, *matrix))

    def require_integers(self, columns: Ints) -> None:
        self.integers = np.append(self.integers, columns)

    def minimise(self, *terms: Linear) -> None:
        """Make a sum of terms the whole objective."""
        _accepted(self._highs.changeObjectiveOffset(sum(each.constant for each in terms)))
        costs = np.zeros(len(self.lower))
        for each in terms:
            costs[each.columns] += each.coefficients
        self.set_costs(np.arange(len(costs)), costs)

    def set_costs(self, columns: Ints, costs: Floats) -> None:
        self.costs[columns] = costs
        _accepted(self._highs.changeColsCost(len(columns), columns, costs))

    def set_bounds(self, columns: Ints, lower: Floats | float, upper: Floats | float) -> None:
        self.lower[columns], self.upper[columns] = lower, upper
        bounds = self.lower[columns], self.upper[columns]
        _accepted(self._highs.changeColsBounds(len(columns), columns, *bounds))

    def restore_bounds(self, lower: Floats, upper: Floats) -> None:
        """Go back to earlier bounds. Columns added since then may be anything from zero up."""
        newer = len(self.lower) - len(lower)
        lower, upper = np.append(lower, [0.0] * newer), np.append(upper, [np.inf] * newer)
        changed = np.flatnonzero((lower != self.lower) | (upper != self.upper))
        if len(changed):
            self.set_bounds(changed, lower[changed], upper[changed])

    def solve_lp(self, deadline: Deadline) -> Solution | None:
        """Solve the linear program, starting from the last basis. None means infeasible."""
        for _ in range(2):
            status = self._pivot(UNWATCHED_PIVOTS, None)
            if status == Status.kIterationLimit:
                status = self._pivot(highspy.kHighsIInf, lambda _: deadline.is_over)
            deadline.check()
            if status == Status.kOptimal:
                return self._solution()
            if status in INFEASIBLE:
                return None
            # A basis can become ill-conditioned after many changes, so try once without it.
            self._highs.clearSolver()
        raise _failure(status)

    def basis(self) -> Basis:
        return Basis(self._highs.getBasis())

    def start_from(self, basis: Basis, columns: Ints, rows: Ints) -> None:
        """Begin with another model's basis, given what each column and row was there, or −1."""
        by_column = [*basis.statuses.col_status, highspy.HighsBasisStatus.kLower]
        by_row = [*basis.statuses.row_status, highspy.HighsBasisStatus.kBasic]
        guess: Any = highspy.HighsBasis()
        guess.col_status = [by_column[n] for n in columns.tolist()]
        guess.row_status = [by_row[n] for n in rows.tolist()]
        # HiGHS mends such a basis where it is singular or has too few members.
        guess.alien = True
        _accepted(self._highs.setBasis(guess))

    def duals(self) -> Floats:
        """Return what one more unit on the right of each row adds to the last LP's objective."""
        return np.array(self._highs.getSolution().row_dual)

    def reduced_costs(self) -> Floats:
        return np.array(self._highs.getSolution().col_dual)

    def priced(self, duals: Floats, columns: Ints) -> Floats:
        """Return the reduced costs of some columns, in rising order, at any duals."""
        _, starts, rows, values = self._highs.getColsEntries(len(columns), columns)
        sums = np.append(0, np.cumsum(duals[rows] * values))
        return np.asarray(self.costs[columns] - np.diff(sums[np.append(starts, len(rows))]))

    def farkas_ray(self) -> Floats:
        """Return the multipliers of the rows that prove the last LP infeasible."""
        _, known, ray = self._highs.getDualRay()
        if not known:
            raise PlanningError("The solver failed: it gave no reason for finding no solution.")
        return np.asarray(ray / np.abs(ray).max())

    def solve_mip(
        self, binaries: Ints, gaps: Gaps, cutoff: float, deadline: Deadline
    ) -> tuple[Solution | None, float]:
        """Look for a solution below `cutoff`. Return the best found, and a lower bound."""
        whole = np.append(binaries, self.integers).astype(int)
        kinds = np.ones(len(whole), np.uint8)
        _accepted(self._highs.changeColsIntegrality(len(whole), whole, kinds))
        seconds = max(deadline.left + (GRACE_SECONDS if cutoff == np.inf else 0), 0.0)
        self._set(mip_abs_gap=gaps.aim, mip_rel_gap=gaps.aim, objective_bound=cutoff)
        self._set(**MIP_OPTIONS, time_limit=seconds, simplex_iteration_limit=highspy.kHighsIInf)

        def will_do(state: Any) -> bool:
            best = min(state.mip_primal_bound, cutoff)
            near = best - state.mip_dual_bound <= tolerance(gaps.enough - gaps.aim, best)
            enough = deadline.left < 0 or (near and state.mip_node_count >= NODES)
            return deadline.is_over or (enough and best < np.inf)

        status = self._run_until(self._highs.cbMipInterrupt, will_do)
        deadline.check()
        if status in (*INFEASIBLE, Status.kObjectiveBound):
            return None, cutoff
        if status not in ENDED:
            raise _failure(status)
        info = self._highs.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return self._solution() if found else None, min(info.mip_dual_bound, cutoff)

    def _pivot(self, most: int, should_end: Callable[[Any], bool] | None) -> Status:
        self._set(simplex_iteration_limit=most)
        status = self._run_until(self._highs.cbSimplexInterrupt, should_end)
        pivots = max(self._highs.getInfo().simplex_iteration_count, 0)
        self.work += (len(self.lower) + self.row_count) * (1 + pivots / PIVOTS_IN_A_START)
        return status

    def _run_until(self, callback: Any, should_end: Callable[[Any], bool] | None) -> Status:
        if should_end:
            callback.subscribe(lambda event: event.interrupt(bool(should_end(event.data_out))))
        self._highs.run()
        callback.clear()
        status: Status = self._highs.getModelStatus()
        return status

    def _solution(self) -> Solution:
        values = np.fromiter(self._highs.getSolution().col_value, float)
        # The search would branch again and again on a value just outside its bounds.
        return Solution(self._highs.getObjectiveValue(), values.clip(self.lower, self.upper))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise PlanningError(f"The solver refused the option {name} = {value!r}.")


def _failure(status: Status) -> PlanningError:
    return PlanningError(f"The solver failed: {status.name}.")


def _accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise PlanningError("The solver refused the model: its numbers are too far apart.")
