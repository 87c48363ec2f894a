"""The home's devices, made from its subentries and their memories."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import Any

from homeassistant.util import dt as dt_util

from .device import RESERVED_NAME, Device, Home
from .group import Group
from .missing_sensors import TROUBLE, MissingSensors
from .registry import KINDS
from .stored import Stored


@dataclass(kw_only=True)
class HouseholdMemory:
    """By kind: what its devices share, and what each remembers, by subentry ID."""

    kinds: dict[str, Stored] = field(default_factory=dict)
    devices: dict[str, dict[str, Stored]] = field(default_factory=dict)


class Household:
    """Every device in the order in which it was added, and grouped by kind."""

    def __init__(self, home: Home, memory: HouseholdMemory) -> None:
        self._home = home
        self._missing = MissingSensors(home.hass)
        self._devices: list[Device] = []
        for key, subentry in home.config_entry.subentries.items():
            kind = KINDS[subentry.subentry_type]
            name = self._free_name(subentry.title.strip() or kind.name)
            own = memory.devices.setdefault(kind.name, {}).setdefault(key, kind.memory())
            self._devices.append(kind.device(home, subentry, name, own))
        self.groups: dict[str, Group[Any]] = {
            name: kind.group(
                home,
                [device for device in self if device.kind == name],
                memory.kinds.setdefault(name, kind.shared_memory()),
            )
            for name, kind in KINDS.items()
        }
        # What is taken out of the base load. The sources keep this very list.
        self.meters = self._meters()

    def __iter__(self) -> Iterator[Device]:
        return iter(self._devices)

    @property
    def away(self) -> bool:
        return any(group.away for group in self.groups.values())

    def set_away(self, away: bool) -> None:
        for group in self.groups.values():
            group.set_away(away)

    @property
    def troubles(self) -> set[str]:
        troubles = {trouble for device in self for trouble in device.troubles}
        if self._home.awake and any(map(self._missing.of, self)):
            troubles.add(TROUBLE)
        return troubles

    def start(self) -> None:
        # A new device's own sensors exist only now, and a new kind has not heard of an absence.
        self.meters[:] = self._meters()
        self.set_away(self.away)
        for group in self.groups.values():
            group.start()
        self._home.config_entry.async_on_unload(
            lambda: self._missing.update_repairs((), dt_util.utcnow())
        )

    def tick(self, now: datetime) -> None:
        if any(each.away and each.back_at and each.back_at <= now for each in self.groups.values()):
            self.set_away(False)
        for group in self.groups.values():
            group.tick(now)
        self._missing.update_repairs(self, now)

    def advance(self, now: datetime) -> None:
        for group in self.groups.values():
            group.advance(now)

    def _meters(self) -> list[str]:
        return [meter for device in self for meter in (*device.meters, *device.own_meters)]

    def _free_name(self, title: str) -> str:
        """Number a title that is taken: Home Assistant's rename dialog allows two alike."""
        taken = {RESERVED_NAME, *(device.name for device in self)}
        names = (title if number == 1 else f"{title} {number}" for number in count(1))
        return next(name for name in names if name not in taken)
