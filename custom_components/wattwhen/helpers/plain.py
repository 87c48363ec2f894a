"""Values as events, attributes and responses carry them."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util


def plain(value: Any) -> Any:
    """Write times in the home's zone with their offset, and round off the solver's noise."""
    if isinstance(value, datetime):
        return dt_util.as_local(value).isoformat(timespec="seconds")
    if isinstance(value, float):
        # Adding zero turns -0.0 into 0.0.
        return round(float(value), 5) + 0.0
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return value
