"""What control remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, override

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER
from ..devices.stored import Stored
from .connection import Level
from .profile import Pace
from .writes import Write

VERSION = 1
RELOAD_TAKES = timedelta(minutes=1)


@dataclass(kw_only=True)
class Touch(Stored):
    """A control that an order has set."""

    # The latest write to it, and when that was sent. One that was not needed has no time.
    write: Write
    at: datetime | None = None
    before: Any = None
    # It has shown the written value for long enough that any other value is a person's doing.
    sure: bool = False
    # Until then: the values that it may show without a person. None stands for any.
    excused: list[Any] | None = None


@dataclass(kw_only=True)
class Delivered(Stored):
    """An order that has gone out, so that a reload does not press its button again."""

    terms: str
    at: datetime


@dataclass(kw_only=True)
class Changes(Stored):
    """All that it takes to hand one real device back, even after its connection is removed."""

    name: str = ""
    pace: Pace = field(default_factory=Pace)
    touched: dict[str, Touch] = field(default_factory=dict)
    release: list[Write] = field(default_factory=list)
    # Whether an order that cannot be read back may be in force. None until the first order.
    forced: bool | None = None
    delivered: Delivered | None = None
    # The controls may be those of a car that is away.
    out_of_reach: bool = False
    # The order during which a person changed something.
    left_to_person: str | None = None


@dataclass(kw_only=True)
class Choice(Stored):
    """One device's Control select, and the reminder that is on the phones."""

    level: Level = "advice"
    answered_at: datetime | None = None
    reminded: str | None = None
    # Whether the machine allowed a remote start when it was last heard from.
    armed: bool | None = None


@dataclass(kw_only=True)
class ControlMemory(Stored):
    """Choices are by subentry ID, and changes by that and the connection's ID."""

    paused: bool = False
    # When Wattwhen stopped for new settings, and left its orders in force.
    reloaded_at: datetime | None = None
    choices: dict[str, Choice] = field(default_factory=dict)
    changes: dict[str, Changes] = field(default_factory=dict)
    # When each control was written during the last day.
    written: dict[str, list[datetime]] = field(default_factory=dict)


class ControlStore(Store[dict[str, Any]]):
    """Apart from the home's own, since it is written before every write to a device."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        # Written through to the disk, since it must outlast a power cut.
        super().__init__(hass, VERSION, f"{DOMAIN}.{entry_id}.control", atomic_writes=True)
        self.memory = ControlMemory()
        # A copy to compare with, which is much quicker than serialising at every look.
        self._on_disk: ControlMemory | None = None

    @property
    def follows_reload(self) -> bool:
        at = self.memory.reloaded_at
        return at is not None and dt_util.utcnow() - at < RELOAD_TAKES

    async def async_open(self) -> None:
        try:
            self.memory = ControlMemory.from_dict(await self.async_load() or {})
        except (HomeAssistantError, ValueError, LookupError, TypeError, AttributeError) as error:
            LOGGER.error("Every device is on Advice only, as %s is unreadable: %s", self.key, error)
            if isinstance(error, UnsupportedStorageVersionError):
                self.make_read_only()
        self._on_disk = ControlMemory.from_dict(self.memory.to_dict())

    async def async_keep(self) -> bool:
        """Write what has changed, and tell whether it is on disk now."""
        if self.memory == self._on_disk:
            return True
        before = self._on_disk
        await self.async_save(self.memory.to_dict())
        # Another device's write may have taken this one's data along.
        return self._on_disk is not before

    @callback
    def keep_soon(self) -> None:
        self.hass.async_create_task(self.async_keep(), eager_start=False)

    @override
    async def _async_write_data(self, data: dict[str, Any]) -> None:
        # Home Assistant only logs a full disk.
        contents = data["data"]
        await super()._async_write_data(data)
        self._on_disk = ControlMemory.from_dict(contents)
