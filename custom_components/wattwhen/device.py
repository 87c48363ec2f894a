"""What appliances, batteries and cars have in common."""

from typing import Any, Protocol

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant

from .savings import Savings


class Home(Protocol):
    """What a device needs from the coordinator."""

    hass: HomeAssistant
    config_entry: ConfigEntry
    savings: Savings

    @property
    def awake(self) -> bool:
        """Whether automations are listening."""

    def announce(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        """Send an event, once the store has recorded what it tells."""

    def changed(self) -> None:
        """Save, show and re-plan."""


class Device:
    """One subentry. `name` is unique in the home, and is its name in the problem."""

    def __init__(self, home: Home, subentry: ConfigSubentry, name: str) -> None:
        self.home = home
        self.id = subentry.subentry_id
        self.name = name
        # A plan that was begun at an earlier revision answers an outdated question.
        self.revision = 0

    def changed(self) -> None:
        self.revision += 1
        self.home.changed()

    def announce(self, event_type: str, **data: Any) -> None:
        self.home.announce(event_type, self, data)
