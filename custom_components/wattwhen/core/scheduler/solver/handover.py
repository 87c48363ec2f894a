"""The hand-over of Pyomo blocks to HiGHS.

Pyomo's own interfaces redirect the whole process's output while they solve, which would swallow
other integrations' logs.
"""

from itertools import chain
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import relational_expr

from ..inputs.arrays import Floats, Ints
from .highs import Entries, Linear, Solver
from .layout import Layout, slots_of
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
        variables = [each for each in components if each.ctype is pyo.Var]
        self._add_variables([each for each in variables if id(each) not in self._places])
        constraints = [each for each in components if each.ctype is pyo.Constraint]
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
        self._place(components, len(self.solver.lower))
        variables = [each for component in components for each in component.values()]
        pairs = (_fixed_bounds(each) if each.fixed else each.bounds for each in variables)
        bounds = np.array([*chain.from_iterable(pairs)], dtype=float).reshape(-1, 2)
        lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
        upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
        columns = self.solver.add_columns(lower, upper, entries)
        self._column_of.update(zip(map(id, variables), columns.tolist(), strict=True))
        whole = [each.domain is not pyo.Reals and _is_integer(each) for each in variables]
        self.solver.require_integers(columns[np.flatnonzero(whole)])
        return columns

    def _place(self, components: list[Any], first: int) -> None:
        for component in components:
            self._places[id(component)] = first + np.arange(len(component))
            first += len(component)

    def _add_rows(self, components: list[Any], active: set[int]) -> None:
        lower, upper = [], []
        starts: list[int] = []
        columns: list[int] = []
        values: list[float] = []
        self._place(components, self.solver.row_count)
        for component in components:
            for constraint in component.values():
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
