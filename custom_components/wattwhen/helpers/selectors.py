"""The kinds of field that the forms are made of."""

from collections.abc import Iterable, Mapping
from datetime import time
from typing import Any, override

import probatio
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector


class _ClockTime(selector.TimeSelector):
    """Hours and minutes. The frontend knows this option, though the selector's schema does not."""

    @override
    def serialize(self) -> dict[str, Any]:
        return {"selector": {"time": {"no_second": True}}}


def field(kind: Mapping[str, Any]) -> selector.Selector[Any]:
    """Return the selector for a kind of field."""
    return _ClockTime() if kind == TIME else selector.selector(kind)


def amount(low: float, high: float, unit: str | None = None, step: Any = "any") -> dict[str, Any]:
    """Return a box for a number."""
    box = {"min": low, "max": high, "step": step, "mode": "box"}
    return {"number": box | ({"unit_of_measurement": unit} if unit else {})}


def choice(key: str, options: Iterable[str], *, multiple: bool = False) -> dict[str, Any]:
    """Return a list to pick from, worded by the translations under `key`."""
    config = {"options": list(options), "translation_key": key, "multiple": multiple}
    return {"select": config | {"mode": "dropdown"}}


def entity(*domains: str, device_class: str | None = None) -> dict[str, Any]:
    """Return a picker for another integration's entity."""
    only = {"device_class": device_class} if device_class else {}
    return {"entity": {"filter": {"domain": list(domains), **only}}}


def rows(key: str, fields: Mapping[str, Any], *required: str) -> dict[str, Any]:
    """Return a list of small forms. Each row is labelled by its first two fields."""
    label, description, *_ = fields
    return {
        "object": {
            "multiple": True,
            "translation_key": key,
            "label_field": label,
            "description_field": description,
            "fields": {
                name: {
                    "selector": field(kind) if kind == TIME else kind,
                    "required": name in required,
                }
                for name, kind in fields.items()
            },
        }
    }


TEXT: dict[str, Any] = {"text": {}}
TIME: dict[str, Any] = {"time": {}}
BOOLEAN: dict[str, Any] = {"boolean": {}}
PERCENT = amount(0, 100, "%")
KW = amount(0, 1000, "kW")


def form(defaults: type, fields: Mapping[str, Any], *required: str) -> dict[Any, Any]:
    """Return a form's fields, each with the default that a settings class gives it."""
    schema: dict[Any, Any] = {}
    for name, kind in fields.items():
        default = getattr(defaults, name, None)
        if name in required:
            key: Any = probatio.Required(name)
        elif default in (None, ()):
            key = probatio.Optional(name)
        else:
            key = probatio.Optional(name, default=_as_entered(default))
        schema[key] = field(kind)
    return schema


def collapsed(name: str, defaults: type, fields: Mapping[str, Any]) -> dict[Any, Any]:
    """Return a section of rare settings."""
    inner = probatio.Schema(form(defaults, fields))
    return {probatio.Optional(name): section(inner, {"collapsed": True})}


def _as_entered(value: Any) -> Any:
    if isinstance(value, time):
        return value.isoformat()
    return list(value) if isinstance(value, tuple) else value
