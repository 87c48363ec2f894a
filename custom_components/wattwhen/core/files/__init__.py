"""The problem file and the plan file."""

import json
from pathlib import Path
from typing import Any

from ..errors import BadInputError
from ..plan import Plan
from ..problem import Problem
from .fields import from_json, to_json
from .text import read_json

__all__ = ["plan_from_dict", "plan_to_dict", "problem_from_dict", "problem_to_dict", "read_problem"]

VERSION = 1


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """Return a problem as its file holds it, without the keys that have their defaults."""
    return {"version": VERSION, **to_json(problem, defaults=False)}


def problem_from_dict(data: object) -> Problem:
    """Read a problem file's keys and types. `scheduler.validate` judges their values."""
    if not isinstance(data, dict):
        raise BadInputError("The problem must be an object, with keys such as import_price.")
    if "version" not in data:
        raise BadInputError(f"version: is required, and must be {VERSION}")
    if data["version"] != VERSION or data["version"] is True:
        found = json.dumps(data["version"], default=str)[:40]
        raise BadInputError(f"version: this release reads version {VERSION}, not {found}")
    return from_json(Problem, {key: value for key, value in data.items() if key != "version"})


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """Return a plan as its file holds it."""
    data: dict[str, Any] = to_json(plan, defaults=True)
    return data


def plan_from_dict(data: object) -> Plan:
    """Read a plan file."""
    return from_json(Plan, data)


def read_problem(path: str | Path) -> Problem:
    """Read a problem file, or the problem in a diagnostics download from Home Assistant."""
    data = read_json(Path(path))
    if isinstance(data, dict) and "version" not in data and isinstance(data.get("data"), dict):
        data = data["data"].get("problem")
        if data is None:
            raise BadInputError("data.problem: is missing; nothing had been planned yet")
    return problem_from_dict(data)
