"""JSON data as facts, such as `plan.appliances[].start: time`."""

import re

_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d")


def shape(path, value):
    """Return the path and type of every value, but no bare path that has a type elsewhere."""
    facts = set(_walk(path, value))
    return facts - {fact.partition(": ")[0] for fact in facts if ": " in fact}


def _walk(path, value):
    if isinstance(value, dict):
        yield f"{path}: object"
        for key, item in value.items():
            yield from _walk(f"{path}.{key}", item)
    elif isinstance(value, list | tuple):
        yield f"{path}: list"
        for item in value:
            yield from _walk(f"{path}[]", item)
    else:
        yield path if value is None else f"{path}: {_type_of(value)}"


def _type_of(value):
    if isinstance(value, bool):
        return "true or false"
    if isinstance(value, int | float):
        return "number"
    if isinstance(value, str):
        return "time" if _TIME.match(value) else "text"
    return type(value).__name__
