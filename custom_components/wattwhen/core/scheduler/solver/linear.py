"""Pyomo's linear expressions as coefficients.

`pyomo.repn` does this too, but through a cache that all threads share, and at thrice the time.
"""

from typing import Any

from pyomo.core.expr import numeric_expr


def add_terms(
    expression: Any, factor: float, column_of: dict[int, int], terms: dict[int, float]
) -> float:
    """Add `factor` times an expression to `terms`, by column, and return its constant part."""
    kind = type(expression)
    if kind is numeric_expr.MonomialTermExpression:
        coefficient, variable = expression.args
        column = column_of[id(variable)]
        terms[column] = terms.get(column, 0.0) + factor * coefficient
    elif id(expression) in column_of:
        column = column_of[id(expression)]
        terms[column] = terms.get(column, 0.0) + factor
    elif isinstance(expression, numeric_expr.SumExpression):
        constant = 0.0
        for part in expression.args:
            constant += add_terms(part, factor, column_of, terms)
        return constant
    elif kind is numeric_expr.NegationExpression:
        return add_terms(expression.args[0], -factor, column_of, terms)
    elif kind is numeric_expr.ProductExpression:
        coefficient, inner = expression.args
        return add_terms(inner, factor * float(coefficient), column_of, terms)
    else:
        return factor * float(expression)
    return 0.0
