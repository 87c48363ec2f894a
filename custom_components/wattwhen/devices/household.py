"""The home's devices, made from its subentries and their memories."""

from collections.abc import Iterator
from datetime import datetime
from itertools import count

from ..const import APPLIANCE, CAR
from ..storage.memory import ApplianceMemory, BatteryMemory, Memory
from .appliance import life
from .appliance.appliance import Appliance
from .appliance.watch import Watch
from .car.car import Car
from .device import Device, Home
from .rechargeable.device import Battery

# A plan names the grid's own unmet wishes so.
RESERVED_NAME = "grid"


class Household:
    """Every appliance, battery and car. The memories of removed ones are dropped."""

    def __init__(self, home: Home, memory: Memory, now: datetime) -> None:
        self.appliances: list[Appliance] = []
        self.batteries: list[Battery] = []
        for key, subentry in home.config_entry.subentries.items():
            name = self._free_name(subentry.title.strip() or subentry.subentry_type)
            if subentry.subentry_type == APPLIANCE:
                runs = memory.appliances.get(key) or ApplianceMemory(added_at=now)
                self.appliances.append(Appliance(home, subentry, name, runs))
            else:
                kind = Car if subentry.subentry_type == CAR else Battery
                orders = memory.batteries.get(key) or BatteryMemory()
                self.batteries.append(kind(home, subentry, name, orders))
        memory.appliances = {each.id: each.memory for each in self.appliances}
        memory.batteries = {each.id: each.memory for each in self.batteries}
        by_id = {each.id: each for each in self.appliances}
        for appliance in self.appliances:
            life.resume(appliance, now)
            if before := by_id.get(appliance.settings.after or ""):
                appliance.before = before
                before.followers.append(appliance)
        self.watches = [Watch(appliance, now) for appliance in self.appliances]

    def __iter__(self) -> Iterator[Device]:
        yield from self.appliances
        yield from self.batteries

    @property
    def cars(self) -> list[Car]:
        return [each for each in self.batteries if isinstance(each, Car)]

    @property
    def meters(self) -> list[str]:
        """The sensors of loads that are planned, and so are no part of the base load."""
        planned: list[Appliance | Car] = [*self.appliances, *self.cars]
        return [each.settings.power_sensor for each in planned if each.settings.power_sensor]

    def advance(self, now: datetime) -> None:
        # Leaders first, so that a follower sees the run that it has to wait for.
        for appliance in sorted(self.appliances, key=lambda each: each.place_in_line):
            life.advance(appliance, now)
        for battery in self.batteries:
            battery.advance(now)

    def _free_name(self, title: str) -> str:
        """Number a title that is taken, as Home Assistant's own rename dialog allows."""
        taken = {RESERVED_NAME, *(device.name for device in self)}
        names = (title if number == 1 else f"{title} {number}" for number in count(1))
        return next(name for name in names if name not in taken)
