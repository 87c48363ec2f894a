"""Dataclasses to and from JSON values, led by their type annotations."""

import json
import sys
import types
from dataclasses import MISSING, Field, fields, is_dataclass
from datetime import UTC, date, datetime, time
from difflib import get_close_matches
from typing import Any, Literal, NoReturn, TypeVar, Union, cast, get_args, get_origin

from ..errors import BadInputError

T = TypeVar("T")

NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text",
    datetime: "a time such as 2026-01-31T18:00:00+01:00",
    date: "a date such as 2027-01-01",
    time: "a time of day such as 06:00",
}


def to_json(value: Any, *, defaults: bool) -> Any:
    """Return JSON values. A default of None is left out, and other defaults if asked."""
    if is_dataclass(value):
        return {
            field.name: to_json(item, defaults=defaults)
            for field in _in_file(value)
            if (item := getattr(value, field.name)) != field.default
            or (defaults and item is not None and not field.metadata.get("only_if_any"))
        }
    if isinstance(value, tuple | list):
        return [to_json(item, defaults=defaults) for item in value]
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    if isinstance(value, date | time):
        return value.isoformat()
    return value


def from_json(kind: type[T], value: object) -> T:
    """Build a dataclass, or raise BadInputError with the path of the field that is wrong."""
    return cast(T, _read(kind, value, ""))


def _in_file(kind: Any) -> list[Field[Any]]:
    return [field for field in fields(kind) if field.metadata.get("in_file", True)]


def _read(kind: Any, value: Any, path: str) -> Any:
    options = get_args(kind) if get_origin(kind) in (Union, types.UnionType) else (kind,)
    for option in options:
        if _looks_like(option, value):
            if is_dataclass(option):
                return _read_object(option, value, path)
            if get_origin(option) is tuple:
                return _read_list(get_args(option), value, path)
            if _is(option, datetime):
                return _read_time(value, path)
            if _is(option, date, time):
                return _read_local(option, value, path)
            return option(value) if option in (int, float) else value
    wanted = " or ".join(_describe(option) for option in options if option is not types.NoneType)
    return _refuse(path, f"must be {wanted}, not {_show(value)}")


def _is(kind: Any, *classes: type) -> bool:
    # Not by identity, since a frozen clock puts subclasses in place of the date's classes.
    return isinstance(kind, type) and issubclass(kind, classes)


def _looks_like(kind: Any, value: Any) -> bool:
    if kind in (int, float):
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return is_number and abs(value) <= sys.float_info.max and (kind is float or value % 1 == 0)
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_origin(kind) is tuple:
        return isinstance(value, list | tuple)
    if _is(kind, str, date, time):
        # JSON can spell half of a surrogate pair, which nothing can print.
        return isinstance(value, str) and not any("\ud800" <= each <= "\udfff" for each in value)
    return isinstance(value, dict if is_dataclass(kind) else kind)


def _read_object(kind: Any, data: dict[str, Any], path: str) -> Any:
    known = {field.name: field for field in _in_file(kind)}
    prefix = f"{path}." if path else ""
    for key in data:
        if key not in known:
            close = get_close_matches(str(key).lower(), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
            _refuse(prefix + _show(key).strip('"'), f"unknown key; {hint}")
    values = {}
    for name, field in known.items():
        required = field.default is MISSING
        if required and name not in data:
            _refuse(prefix + name, "is required")
        # An optional key that is null has its default.
        if required or data.get(name) is not None:
            values[name] = _read(field.type, data[name], prefix + name)
    return kind(**values)


def _read_list(kinds: tuple[Any, ...], items: list[Any], path: str) -> tuple[Any, ...]:
    if kinds[-1] is Ellipsis:
        kinds = kinds[:1] * len(items)
    if len(items) != len(kinds):
        _refuse(path, f"must be a list of {len(kinds)} items, not {len(items)}")
    return tuple(_read(kinds[n], item, f"{path}[{n}]") for n, item in enumerate(items))


def _read_time(text: str, path: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip().upper())
        if moment.tzinfo is not None:
            # This fails for a time at the very edge of the calendar.
            moment.astimezone(UTC)
    except (ValueError, OverflowError):
        _refuse(path, f"must be {NAMES[datetime]}, not {_show(text)}")
    if moment.tzinfo is None:
        _refuse(path, f"{_show(text)} needs an offset, such as Z or +01:00")
    return moment


def _read_local(kind: Any, text: str, path: str) -> Any:
    """Read a date, or a time of day as people write it: 6:00, 06.00, 6 or 24:00."""
    written = text.strip()
    if kind is time:
        hour, *rest = written.replace(".", ":").split(":")
        midnight = hour == "24" and not "".join(rest).strip("0")
        written = ":".join(["00" if midnight else hour.zfill(2), *rest]) if hour else ""
    try:
        value = kind.fromisoformat(written)
    except ValueError:
        value = None
    if value is None or getattr(value, "tzinfo", None):
        _refuse(path, f"must be {NAMES[kind]}, not {_show(text)}")
    return value


def _describe(kind: Any) -> str:
    if get_origin(kind) is Literal:
        return " or ".join(map(json.dumps, get_args(kind)))
    if get_origin(kind) is tuple:
        return "a list"
    return NAMES.get(kind, "an object")


def _show(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value, default=str, ensure_ascii=False).encode(errors="replace").decode()
    return text if len(text) <= 60 else f"{text[:60]}…"


def _refuse(path: str, cause: str) -> NoReturn:
    raise BadInputError(f"{path or 'The file'}: {cause}")
