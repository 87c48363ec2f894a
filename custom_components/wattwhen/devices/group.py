"""All of a home's devices of one kind."""

from datetime import datetime
from typing import Any

from homeassistant.core import callback

from .device import Device, Home
from .stored import Stored


class Group[D: Device]:
    """A kind subclasses this if its devices depend on each other, or share a setting."""

    def __init__(self, home: Home, devices: list[D], memory: Stored) -> None:
        self.home = home
        self.devices = devices
        self.memory = memory

    @callback
    def start(self) -> None:
        for device in self.devices:
            device.start()

    def advance(self, now: datetime) -> None:
        for device in self.devices:
            device.advance(now)

    def tick(self, now: datetime) -> None:
        """Do what is done only once a minute, just before `advance`."""

    def view(self) -> dict[str, Any]:
        """Return what the kind adds to the top level of the card's data."""
        return {}
