"""Pyomo variables and constraints whose entries are made only if something asks for one.

Pyomo makes an object for each entry and each term, which would take half of a re-plan's time.
The handover instead calls such a constraint's rule once, with an array of all its indices. So the
rule may not branch on its index, and must give the same for an array as for each index in it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.base.constraint import IndexedConstraint
from pyomo.core.base.var import IndexedVar
from pyomo.core.expr.numeric_expr import NumericExpression

from ..inputs.arrays import Floats, Ints

Numbers = Floats | float
# A variable, which of its entries each row has, and with what coefficient.
Term = tuple[Any, Ints, Numbers]


@dataclass(frozen=True)
class Relation:
    """`body` is zero in each row, or else at most zero."""

    body: "Vector"
    is_equality: bool = False


class Vector:
    """A linear expression for each of some rows."""

    # This has NumPy leave `array * vector` and the like to the methods below.
    __array_ufunc__ = None
    __hash__ = object.__hash__

    def __init__(self, terms: list[Term], constant: Numbers = 0.0) -> None:
        self.terms, self.constant = terms, constant

    def __add__(self, other: "Vector | Numbers") -> "Vector":
        if isinstance(other, Vector):
            return Vector(self.terms + other.terms, self.constant + other.constant)
        return Vector(self.terms, self.constant + other)

    def __mul__(self, factor: Numbers) -> "Vector":
        terms = [(variable, index, factor * each) for variable, index, each in self.terms]
        return Vector(terms, factor * self.constant)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Vector | Numbers") -> "Vector":
        return self + other * -1.0

    def __le__(self, other: "Vector | Numbers") -> Relation:
        return Relation(self - other)

    def __ge__(self, other: "Vector | Numbers") -> Relation:
        return Relation((self - other) * -1.0)

    def __eq__(self, other: "Vector | Numbers") -> Relation:  # type: ignore[override]
        return Relation(self - other, is_equality=True)


def entry(variable: Any, k: Any) -> Any:
    """Return `variable[k]`, or zero where it has none, such as before the first slot."""
    if isinstance(k, np.ndarray):
        return Vector([(variable, k, 1.0)])
    return variable[k] if k in variable.index_set() else 0.0


class VectorVar(IndexedVar):  # type: ignore[misc]
    """A real variable for each of some rising indices. Its bounds may be arrays, by index."""

    def __init__(
        self, indices: Sequence[int] | Ints, lower: Numbers = 0.0, upper: Numbers = np.inf
    ) -> None:
        self.indices: Ints = _array(indices)
        self.limits: Floats = np.empty((len(self.indices), 2))
        for side, bound in enumerate((lower, upper)):
            self.limits[:, side] = bound[self.indices] if isinstance(bound, np.ndarray) else bound
        super().__init__(pyo.SetOf(self.indices.tolist()), dense=False, bounds=_bounds(self))

    def made(self) -> Iterator[tuple[int, Any]]:
        """Yield the entries that have been asked for, each after its position."""
        positions = np.searchsorted(self.indices, list(self._data))
        return zip(positions.tolist(), self._data.values(), strict=True)

    def __getitem__(self, k: Any) -> Any:
        return entry(self, k) if isinstance(k, np.ndarray) else super().__getitem__(k)

    def __len__(self) -> int:
        return len(self.indices)


class VectorConstraint(IndexedConstraint):  # type: ignore[misc]
    """A constraint for each of some rising indices."""

    def __init__(self, indices: Sequence[int] | Ints, rule: Callable[[Any, Any], Any]) -> None:
        self.indices, self._function = _array(indices), rule
        super().__init__(pyo.SetOf(self.indices.tolist()), rule=rule)

    def construct(self, data: None = None) -> None:
        """Make no entry yet."""
        self._constructed = True

    @property
    def has_entries(self) -> bool:
        return bool(self._data)

    def relation(self) -> Relation:
        """Return all its rows at once."""
        relation: Relation = self._function(self.parent_block(), self.indices)
        return relation

    def __len__(self) -> int:
        return len(self.indices)


def for_each(block: Any, indices: Sequence[int] | Ints) -> Callable[[Any], None]:
    """Decorate a rule as `block.Constraint(indices)` does, to make a VectorConstraint of it."""
    return lambda rule: block.add_component(rule.__name__, VectorConstraint(indices, rule))


class Total(NumericExpression):  # type: ignore[misc]
    """A weighted sum of a VectorVar's entries, as a part of any Pyomo expression."""

    __slots__ = ("positions", "variable", "weights")

    def __init__(
        self, variable: VectorVar, weights: Numbers | list[float] = 1.0, at: Any = None
    ) -> None:
        """Sum the entries whose indices are listed in `at`, or else all of them."""
        positions = np.arange(len(variable)) if at is None else variable.indices.searchsorted(at)
        self.variable, self.positions = variable, positions.tolist()
        self.weights = np.full(len(positions), weights).tolist()

    @property
    def args(self) -> tuple[()]:
        return ()

    def nargs(self) -> int:
        return 0

    def _is_fixed(self, values: Any) -> bool:
        return False


def _array(indices: Sequence[int] | Ints) -> Ints:
    if isinstance(indices, range):
        return np.arange(indices.start, indices.stop, indices.step)
    return np.asarray(indices, int)


def _bounds(variable: VectorVar) -> Callable[[Any, int], tuple[float, ...]]:
    indices, limits = variable.indices, variable.limits
    return lambda _, k: tuple(limits[indices.searchsorted(k)].tolist())
