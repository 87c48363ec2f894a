"""All of a home's devices of one kind."""

from datetime import datetime
from typing import Any, ClassVar

from homeassistant.core import callback

from .device import Device, Home
from .stored import Stored


class Group[D: Device]:
    """A kind subclasses this if its devices depend on each other, or share a setting."""

    # Its devices do something else while the household is away.
    heeds_away: ClassVar[bool] = False

    def __init__(self, home: Home, devices: list[D], memory: Stored) -> None:
        self.home = home
        self.devices = devices
        self.memory = memory

    @property
    def away(self) -> bool:
        return False

    @property
    def back_at(self) -> datetime | None:
        """When the household has said that it will be back."""
        return None

    def set_away(self, away: bool) -> None:
        """Take note that the household has left, or has come home."""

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
