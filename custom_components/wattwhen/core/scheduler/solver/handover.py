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
from .layout import Layout, slots_of
from .linear import add_terms, unsupported
from .vectors import VectorConstraint, VectorVar

SUPPORTED = (
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.Expression, pyo.Param),
    *(pyo.Set, pyo.RangeSet, pyo.SetOf),
)
# Stands for the column of an entry that a variable does not have.
NO_COLUMN = -1
# Rows' lower and upper bounds, their numbers of entries, and those entries' columns and values.
Rows = tuple[Floats, Floats, Ints, Ints, Floats]


class Handover:
    """Turns variables into columns and constraints into rows, and knows which became which.

    It keeps the blocks alive, so drop it once the numbers are noted.
    """

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        # Components are known by id, which holds only while they are alive. A VectorVar is known
        # by its first column.
        self._alive: list[Any] = []
        self._column_of: dict[int, int] = {}
        # The columns of each variable, and the rows of each constraint.
        self._places: dict[int, Ints] = {}
        self._added: list[Any] = []

    def add(self, block: Any) -> None:
        """Add a block's variables and constraints, which may use those of earlier blocks."""
        self._alive.append(block)
        components = list(block.component_objects())
        active = [each for each in components if _is_active(each)]
        for component in active:
            if component.ctype not in SUPPORTED:
                unsupported(f"{component.name} is a {component.ctype.__name__}")
        constraints = [each for each in components if each.ctype is pyo.Constraint]
        for each in constraints:
            if isinstance(each, VectorConstraint) and each.has_entries:
                # Any of them may have been changed, so all are made, with the variables they use.
                list(each.values())
        variables = [each for each in components if each.ctype is pyo.Var]
        self._add_variables([each for each in variables if id(each) not in self._places])
        self._add_rows(constraints, set(map(id, active)))
        self._added += variables + constraints

    def add_variable(self, variable: Any, costs: Floats, entries: Entries) -> None:
        """Add a variable that also enters rows that exist, ahead of its block."""
        self.solver.set_costs(self._add_variables([variable], entries), costs)

    def variables(self, columns: Ints, slots: list[int]) -> Any:
        """Return a variable that stands for columns that exist, with their present bounds."""
        lower, upper = self.solver.lower[columns].tolist(), self.solver.upper[columns].tolist()
        variable = pyo.Var(slots, bounds=lambda _, k: (lower[k], upper[k]))
        variable.construct()
        self._alive.append(variable)
        self._column_of.update((id(variable[k]), int(columns[k])) for k in slots)
        self._places[id(variable)] = columns[slots]
        return variable

    def column(self, variable: Any) -> int:
        return self._column_of[id(variable)]

    def columns(self, variable: Any) -> Ints:
        if (known := self._places.get(id(variable))) is not None:
            return known
        return np.array([self._column_of[id(each)] for each in variable.values()], dtype=int)

    def rows(self, constraint: Any) -> Ints:
        return self._places[id(constraint)]

    def layout(self, *, without_slots: str) -> tuple[Layout, Layout]:
        """Return where the variables and the constraints are. One block has none by slot."""
        columns: Layout = {}
        rows: Layout = {}
        for each in filter(len, self._added):
            name, places = each.name, self._places[id(each)]
            slots = None if name.startswith(without_slots) else slots_of(each)
            (columns if each.ctype is pyo.Var else rows)[name] = places, slots
        return columns, rows

    def linear(self, expression: Any) -> Linear:
        """Return an expression in a form that outlives the blocks."""
        terms: dict[int, float] = {}
        constant = add_terms(expression, 1.0, self._column_of, terms)
        return Linear(np.fromiter(terms, int), np.fromiter(terms.values(), float), constant)

    def _add_variables(self, components: list[Any], entries: Entries | None = None) -> Ints:
        first = len(self.solver.lower)
        self._place(components, first)
        bounds = np.empty((sum(map(len, components)), 2))
        made: dict[int, Any] = {}
        for component in components:
            places = self._places[id(component)]
            if isinstance(component, VectorVar):
                self._column_of[id(component)] = start = int(places[0]) if len(places) else first
                bounds[places - first] = component.limits
                made.update((start + position, each) for position, each in component.made())
            else:
                made.update(zip(places.tolist(), component.values(), strict=True))
        own = np.fromiter(made, int)
        pairs = [_fixed_bounds(each) if each.fixed else each.bounds for each in made.values()]
        bounds[own - first] = np.array(pairs, dtype=float).reshape(-1, 2)
        lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
        upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
        columns = self.solver.add_columns(lower, upper, entries)
        self._column_of.update(zip(map(id, made.values()), made, strict=True))
        whole = [each.domain is not pyo.Reals and _is_integer(each) for each in made.values()]
        self.solver.require_integers(own[np.flatnonzero(whole)])
        return columns

    def _place(self, components: list[Any], first: int) -> None:
        for component in components:
            self._places[id(component)] = first + np.arange(len(component))
            first += len(component)

    def _add_rows(self, components: list[Any], active: set[int]) -> None:
        self._place(components, self.solver.row_count)
        parts = []
        for component in filter(len, components):
            if id(component) not in active:
                parts.append(_free_rows(len(component)))
            elif isinstance(component, VectorConstraint) and not component.has_entries:
                parts.append(self._rows_at_once(component))
            else:
                parts.append(self._rows_one_by_one(component))
        if parts:
            lower, upper, counts, columns, values = map(np.concatenate, zip(*parts, strict=True))
            self.solver.add_rows(lower, upper, counts.cumsum() - counts, columns, values)

    def _rows_at_once(self, constraint: VectorConstraint) -> Rows:
        relation, count = constraint.relation(), len(constraint)
        shape = count, len(relation.body.terms)
        columns, values = np.empty(shape, int), np.empty(shape)
        for n, (variable, index, coefficient) in enumerate(relation.body.terms):
            columns[:, n], values[:, n] = self._columns_at(variable, index), coefficient
        used = (columns != NO_COLUMN) & (values != 0)
        upper = np.zeros(count) - relation.body.constant
        lower = upper if relation.is_equality else np.full(count, -np.inf)
        return lower, upper, used.sum(axis=1), columns[used], values[used]

    def _columns_at(self, variable: Any, index: Ints) -> Ints:
        """Return the columns of some entries of a variable, and NO_COLUMN for any that it lacks."""
        has = variable.indices if isinstance(variable, VectorVar) else np.fromiter(variable, int)
        # There is room for an index of −1 at the end.
        by_index = np.full(max(has.max(initial=0), index.max()) + 2, NO_COLUMN)
        by_index[has] = self.columns(variable)
        return by_index[index]

    def _rows_one_by_one(self, component: Any) -> Rows:
        lower, upper, counts, *_ = _free_rows(len(component))
        columns: list[int] = []
        values: list[float] = []
        for n, constraint in enumerate(component.values()):
            if constraint.active:
                terms: dict[int, float] = {}
                lower[n], upper[n] = self._row(constraint, terms)
                counts[n] = len(terms)
                columns += terms
                values += terms.values()
        return lower, upper, counts, np.array(columns, int), np.array(values, float)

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


def _free_rows(count: int) -> Rows:
    """A deactivated constraint keeps its rows, with no bounds, so that runs can enter them."""
    bound = np.full(count, np.inf)
    return -bound, bound, np.zeros(count, int), np.empty(0, int), np.empty(0)


def _is_active(component: Any) -> bool:
    block = component.parent_block()
    return bool(component.active) and (block is None or _is_active(block))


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
