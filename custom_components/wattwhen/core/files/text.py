"""JSON files, as editors and shells save them."""

import json
from pathlib import Path
from typing import Any

from ..errors import BadInputError

MAX_BYTES = 16 * 2**20


def read_json(path: Path) -> Any:
    """Read JSON in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise BadInputError(f"{path}: {error.strerror}") from error
    if len(content) > MAX_BYTES:
        raise BadInputError(f"{path}: is larger than the limit of {MAX_BYTES // 2**20} MB")
    try:
        text = content.decode(json.detect_encoding(content))
        if not text.strip():
            raise BadInputError("is empty")
        return json.loads(text, object_pairs_hook=_without_repeats)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise BadInputError(f"{path}: line {line} is not UTF-8; save the file as UTF-8") from error
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise BadInputError(f"{path}: is not JSON at {place}: {error.msg}") from error
    except RecursionError as error:
        raise BadInputError(f"{path}: is nested too deeply") from error
    except ValueError as error:
        raise BadInputError(f"{path}: {error}") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = {}
    for key, value in pairs:
        if key in data:
            raise BadInputError(f"the key {key!r} appears twice in one object")
        data[key] = value
    return data
