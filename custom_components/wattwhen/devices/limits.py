"""What may keep a device from a cheaper plan. Lifting it on a copy shows whether it does."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Limit:
    """The card words it by `key`, and fills the gaps from `values`."""

    key: str
    values: Mapping[str, Any] = field(default_factory=dict)
    # One of the kind's actions that lifts it. The card offers this very call.
    action: str | None = None
    data: Mapping[str, Any] = field(default_factory=dict)
    # For a limit that no action lifts, such as a setting: lifts it on a copy of the device.
    lift: Callable[[Any], object] | None = None
