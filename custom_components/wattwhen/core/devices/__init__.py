"""Each kind of device as the problem file describes it, and as the plan file answers it."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol


class Named(Protocol):
    """A device in a problem, or its part of a plan. No two devices share a name."""

    @property
    def name(self) -> str: ...


def by_field(devices: Iterable[Named], fields: Mapping[str, type]) -> dict[str, Any]:
    """Sort devices into the field for their type, and the rest into `other_devices`."""
    lists: dict[str, tuple[Named, ...]] = dict.fromkeys((*fields, "other_devices"), ())
    for device in devices:
        own = (name for name, kind in fields.items() if isinstance(device, kind))
        lists[next(own, "other_devices")] += (device,)
    return lists
