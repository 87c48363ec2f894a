"""Pyomo's linear expressions as coefficients.

`pyomo.repn` does this too, but through a cache that all threads share, and at thrice the time.
"""

from typing import Any, NoReturn

import pyomo.core as pyo
from pyomo.core.expr import numeric_expr
from pyomo.core.expr.numvalue import native_numeric_types

from ...errors import PlanningError
from .vectors import Total

_MONOMIAL = numeric_expr.MonomialTermExpression


def unsupported(what: str) -> NoReturn:
    """Refuse a part of a model that HiGHS would otherwise never hear of."""
    raise PlanningError(f"The model cannot be handed to the solver: {what}.")


def add_terms(
    expression: Any, factor: float, column_of: dict[int, int], terms: dict[int, float]
) -> float:
    """Add `factor` times an expression to `terms`, by column, and return its constant part."""
    kind = type(expression)
    if kind in native_numeric_types:
        return factor * float(expression)
    if kind is _MONOMIAL:
        coefficient, expression = expression.args
        factor *= coefficient if type(coefficient) is float else pyo.value(coefficient)
    if (column := column_of.get(id(expression))) is not None:
        terms[column] = terms.get(column, 0.0) + factor
        return 0.0
    if isinstance(expression, Total):
        first = column_of[id(expression.variable)]
        for position, weight in zip(expression.positions, expression.weights, strict=True):
            terms[first + position] = terms.get(first + position, 0.0) + factor * weight
        return 0.0
    if isinstance(expression, numeric_expr.SumExpression):
        constant = 0.0
        for part in expression.args:
            # Most parts are a variable, or a number times one. A call for each would take long.
            scale, variable = part.args if type(part) is _MONOMIAL else (1.0, part)
            column = column_of.get(id(variable))
            if column is not None and type(scale) in native_numeric_types:
                terms[column] = terms.get(column, 0.0) + factor * scale
            else:
                constant += add_terms(part, factor, column_of, terms)
        return constant
    scale, inner = _scaled(expression)
    return add_terms(inner, factor * scale, column_of, terms)


def _scaled(expression: Any) -> tuple[float, Any]:
    """Return a number and a simpler expression whose product is the expression."""
    if isinstance(expression, numeric_expr.NegationExpression):
        return -1.0, expression.args[0]
    if isinstance(expression, numeric_expr.ProductExpression):
        for constant, other in (expression.args, expression.args[::-1]):
            if pyo.is_fixed(constant):
                return pyo.value(constant), other
    if isinstance(expression, numeric_expr.DivisionExpression) and pyo.is_fixed(expression.args[1]):
        return 1 / pyo.value(expression.args[1]), expression.args[0]
    if expression.is_named_expression_type():
        return 1.0, expression.expr
    if pyo.is_fixed(expression):
        return pyo.value(expression), 1.0
    if expression.is_variable_type():
        unsupported(f"{expression.name} belongs to no block that the solver has")
    unsupported(f"{expression} is not linear")
