"""Turns stored JSON back into the dataclasses that it was made from, checking every value."""

import math
from dataclasses import is_dataclass
from types import NoneType, UnionType
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from ..errors import BadInputError

T = TypeVar("T")

# The year 5138 in seconds: more than any time, count or power that is stored.
_LARGEST = 1e11


def restore(kind: type[T], state: Any, key: str) -> T:
    """Return `state[key]` as a `kind`, or raise BadInputError."""
    try:
        return cast(T, _convert(kind, state[key]))
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise BadInputError(f"The stored '{key}' is damaged: {error!r}") from error


def _convert(kind: Any, value: Any) -> Any:
    if is_dataclass(kind):
        hints = get_type_hints(kind)
        return cast(Any, kind)(**{key: _convert(hint, value[key]) for key, hint in hints.items()})
    if get_origin(kind) is UnionType:
        (other,) = set(get_args(kind)) - {NoneType}
        return None if value is None else _convert(other, value)
    if get_origin(kind) is list:
        if not isinstance(value, list):
            raise TypeError(f"{value!r} is not a list")
        return [_convert(get_args(kind)[0], item) for item in value]
    if not (math.isfinite(value) and 0 <= value < _LARGEST):
        raise ValueError(f"{value!r} is out of range")
    return kind(value)
