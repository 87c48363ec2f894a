"""The hand-over of Pyomo blocks to HiGHS.

Pyomo's own interfaces redirect the whole process's output while they solve, which would swallow
other integrations' logs.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import relational_expr

from ..inputs.arrays import Floats, Ints
from .highs import Entries, Linear, Solver
from .layout import Layout, entry_of
from .linear import add_terms, unsupported

SUPPORTED = (
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Expression, pyo.Param),
    *(pyo.Set, pyo.RangeSet, pyo.SetOf),
)


class Handover:
    """Turns variables into columns and constraints into rows, and knows which became which.

    It keeps the blocks alive, so drop it once the numbers are noted.
    """

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        # Components are known by id, which holds only while they are alive.
        self._alive: list[Any] = []
        self._column_of: dict[int, int] = {}
        self._row_of: dict[int, int] = {}

    def add(self, block: Any) -> None:
        """Add a block's variables and constraints, which may use those of earlier blocks."""
        self._alive.append(block)
        active = list(block.component_objects(active=True))
        for component in active:
            if component.ctype not in SUPPORTED:
                unsupported(f"{component.name} is a {component.ctype.__name__}")
        variables = [each for var in block.component_objects(pyo.Var) for each in var.values()]
        self._add_variables([each for each in variables if id(each) not in self._column_of])
        self._add_rows(list(block.component_objects(pyo.Constraint)), set(map(id, active)))

    def add_variable(self, variable: Any, costs: Floats, entries: Entries) -> None:
        """Add a variable that also enters rows that exist, ahead of its block."""
        self.solver.set_costs(self._add_variables(list(variable.values()), entries), costs)

    def variables(self, columns: Ints, slots: list[int]) -> Any:
        """Return a variable that stands for columns that exist, with their present bounds."""
        lower, upper = self.solver.lower[columns].tolist(), self.solver.upper[columns].tolist()
        variable = pyo.Var(slots, bounds=lambda _, k: (lower[k], upper[k]))
        variable.construct()
        self._alive.append(variable)
        self._column_of.update((id(variable[k]), int(columns[k])) for k in slots)
        return variable

    def column(self, variable: Any) -> int:
        return self._column_of[id(variable)]

    def columns(self, variable: Any) -> Ints:
        return np.array([self._column_of[id(each)] for each in variable.values()], dtype=int)

    def rows(self, constraint: Any) -> Ints:
        return np.array([self._row_of[id(each)] for each in constraint.values()], dtype=int)

    def layout(self, block: Any, *, without_slots: str) -> tuple[Layout, Layout]:
        """Return where a block's variables and constraints are. One block in it has no slots."""
        layouts: tuple[Layout, Layout] = {}, {}
        for layout, kind, place_of in zip(
            layouts, (pyo.Var, pyo.Constraint), (self._column_of, self._row_of), strict=True
        ):
            for each in filter(len, block.component_objects(kind)):
                name, first = each.name, place_of[id(next(iter(each.values())))]
                layout[name] = entry_of(each, first, by_slot=not name.startswith(without_slots))
        return layouts

    def linear(self, expression: Any) -> Linear:
        """Return an expression in a form that outlives the blocks."""
        terms: dict[int, float] = {}
        constant = add_terms(expression, 1.0, self._column_of, terms)
        return Linear(np.fromiter(terms, int), np.fromiter(terms.values(), float), constant)

    def _add_variables(self, variables: list[Any], entries: Entries | None = None) -> Ints:
        pairs = [_fixed_bounds(each) if each.fixed else each.bounds for each in variables]
        bounds = np.array(pairs, dtype=float).reshape(-1, 2)
        lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
        upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
        columns = self.solver.add_columns(lower, upper, entries)
        self._column_of.update(zip(map(id, variables), columns.tolist(), strict=True))
        whole = [each.domain is not pyo.Reals and _is_integer(each) for each in variables]
        self.solver.require_integers(columns[np.flatnonzero(whole)])
        return columns

    def _add_rows(self, components: list[Any], active: set[int]) -> None:
        lower, upper = [], []
        starts: list[int] = []
        columns: list[int] = []
        values: list[float] = []
        first = self.solver.row_count
        for component in components:
            for constraint in component.values():
                self._row_of[id(constraint)] = first + len(starts)
                terms: dict[int, float] = {}
                # A deactivated constraint keeps a row with no bounds, so that runs can enter it.
                low, high = -np.inf, np.inf
                if id(component) in active and constraint.active:
                    low, high = self._row(constraint, terms)
                lower.append(low)
                upper.append(high)
                starts.append(len(columns))
                columns += terms
                values += terms.values()
        self.solver.add_rows(lower, upper, starts, columns, values)

    def _row(self, constraint: Any, terms: dict[int, float]) -> tuple[float, float]:
        """Fill in a constraint's coefficients, and return the bounds on their sum."""
        relation = constraint.expr
        if isinstance(relation, relational_expr.RangedExpression):
            low, body, high = relation.args
            if not pyo.is_fixed(low) or not pyo.is_fixed(high):
                unsupported(f"the bounds of {constraint.name} are variables")
            constant = add_terms(body, 1.0, self._column_of, terms)
            return (
                -np.inf if low is None else pyo.value(low) - constant,
                np.inf if high is None else pyo.value(high) - constant,
            )
        # Pyomo turns `a >= b` into `b <= a`.
        left, right = relation.args
        constant = add_terms(left, 1.0, self._column_of, terms)
        constant += add_terms(right, -1.0, self._column_of, terms)
        is_equality = isinstance(relation, relational_expr.EqualityExpression)
        return -constant if is_equality else -np.inf, -constant


def _fixed_bounds(variable: Any) -> tuple[float, float]:
    if variable.value is None:
        unsupported(f"{variable.name} is fixed, but has no value")
    return variable.value, variable.value


def _is_integer(variable: Any) -> bool:
    if variable.is_integer():
        return True
    if not variable.is_continuous():
        unsupported(f"the domain of {variable.name} is neither real nor integer")
    return False
