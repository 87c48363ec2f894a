"""What the household entered in a form, as typed settings."""

from collections.abc import Mapping
from datetime import time
from typing import Any

from homeassistant.helpers import config_validation as cv
from mashumaro import DataClassDictMixin
from mashumaro.config import BaseConfig


def without_sections(data: Mapping[str, Any]) -> dict[str, Any]:
    """Lift the fields of a form's sections to the top."""
    flat: dict[str, Any] = {}
    for key, value in data.items():
        flat |= value if isinstance(value, Mapping) else {key: value}
    return flat


class FromForm(DataClassDictMixin):
    """Settings whose field names are the keys of a form, and whose defaults are the form's."""

    class Config(BaseConfig):
        """Forms accept "7:00", which is no ISO time."""

        serialization_strategy = {time: {"deserialize": cv.time}}  # noqa: RUF012
