"""A tariff as JSON: in a file, a store or a diagnostics download."""

from pathlib import Path
from typing import Any

from ..errors import BadInputError
from ..files.fields import from_json, to_json
from ..files.text import read_json
from .tariff import Tariff
from .validation import refuse_hidden_fees, validate_tariff


def tariff_to_dict(tariff: Tariff) -> dict[str, Any]:
    """Return a tariff without the keys that have their defaults."""
    data: dict[str, Any] = to_json(tariff, defaults=False)
    return data


def tariff_from_dict(data: object) -> Tariff:
    """Read and validate a tariff, or raise BadInputError."""
    tariff = from_json(Tariff, data)
    validate_tariff(tariff)
    return tariff


def read_tariff(path: str | Path) -> Tariff:
    """Read a tariff file, or the tariff in a diagnostics download from Home Assistant."""
    data = read_json(Path(path))
    is_typed = True
    if isinstance(data, dict) and isinstance(download := data.get("data"), dict):
        is_typed, sources = False, download.get("sources")
        data = sources.get("tariff") if isinstance(sources, dict) else None
        if data is None:
            raise BadInputError(f"{path}: holds no tariff; download the diagnostics again")
    try:
        tariff = tariff_from_dict(data)
        if is_typed:
            refuse_hidden_fees(tariff)
    except BadInputError as error:
        raise BadInputError(f"{path}: {error}") from error
    return tariff
