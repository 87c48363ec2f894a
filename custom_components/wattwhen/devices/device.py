"""One device, as the rest of the integration sees it, and the home as a device sees it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Protocol

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..core.plan import Plan, Unmet
from ..helpers.entity_ids import find_entity
from ..sources import Sources
from .limits import Limit
from .savings import Savings
from .stored import Stored

# A plan uses this name for what it cannot do about the grid connection.
RESERVED_NAME = "grid"


class Home(Protocol):
    """What a device needs from the coordinator."""

    hass: HomeAssistant
    # Neither exists yet while the devices are being made.
    savings: Savings
    sources: Sources

    @property
    def config_entry(self) -> ConfigEntry: ...

    @property
    def awake(self) -> bool:
        """Whether automations are listening."""

    @property
    def can_plan(self) -> bool:
        """Whether a new plan can be expected: there are prices, and the last round worked."""

    def announce(self, event_type: str, device: Device, data: dict[str, Any]) -> None:
        """Send an event, once the store has recorded what it tells."""

    def save_soon(self) -> None:
        """Update the entities and write the store, without planning again."""

    def changed(self) -> None:
        """Update the entities, write the store, and plan again."""


@dataclass(frozen=True, kw_only=True)
class CalendarEntry:
    """Something that a device is planned to do."""

    start: datetime
    end: datetime
    summary: str
    uid: str
    description: str | None = None


class Device(ABC):
    """One subentry. `name` is unique in the home, and is its name in the problem.

    Copies are made from its memory to try changes on. They are advanced, but never started.
    """

    # The key of the sensor that stands for it in events and responses.
    main_entity: str

    def __init__(self, home: Home, subentry: ConfigSubentry, name: str, memory: Stored) -> None:
        self.home = home
        self.id = subentry.subentry_id
        self.kind = subentry.subentry_type
        self.name = name
        self.memory = memory
        # Counts its changes. It takes no plan from a round that began before the latest one.
        self.revision = 0

    def advance(self, now: datetime) -> None:  # noqa: B027
        """Do whatever is due. It is called often: each minute, around each plan, on a reading."""

    @abstractmethod
    def view(self, now: datetime) -> dict[str, Any]:
        """Return what the card and action responses show of it."""

    def calendar(self, now: datetime) -> Iterable[CalendarEntry]:
        return ()

    def unmet(self, now: datetime) -> list[Unmet]:
        """Return what it knows will not go as asked, besides what the plan names."""
        return []

    def limits(self, now: datetime) -> list[Limit]:
        """Return its own settings and requests that may keep it from a cheaper plan."""
        return []

    def is_settled(self, now: datetime) -> bool:
        """Tell whether its plan has begun, or begins so soon that no price would move it."""
        return False

    def load_in(self, plan: Plan) -> Sequence[float]:
        """Return the kWh that a plan has it take in each slot, or nothing if it is left out."""
        return getattr(plan.device(self.name), "energy_kwh", ())

    @property
    def sensors(self) -> list[str]:
        """The entities whose every change calls `advance`."""
        return []

    @property
    def meters(self) -> list[str]:
        """Its power sensors. Its load is planned, so they are taken out of the base load."""
        return []

    @property
    def own_meters(self) -> list[str]:
        """Its own sensors that reckon what it uses, and that stand in for a missing meter."""
        return []

    @property
    def troubles(self) -> set[str]:
        """What keeps it from being planned well, as keys for the plan status."""
        return set()

    @callback
    def start(self) -> None:
        """Begin watching. Its entities exist by now."""

        @callback
        def on_reading(_: Event[EventStateChangedData]) -> None:
            self.advance(dt_util.utcnow())

        self.home.config_entry.async_on_unload(
            async_track_state_change_event(self.home.hass, self.sensors, on_reading)
        )

    @property
    def device_id(self) -> str:
        return dr.async_get_device_id_by_identifier(
            self.home.hass, (DOMAIN, self.id), config_entry_id=self.home.config_entry.entry_id
        )

    @property
    def entity_id(self) -> str | None:
        return find_entity(self.home.hass, "sensor", self.id, self.main_entity)

    def changed(self) -> None:
        self.revision += 1
        self.home.changed()

    def announce(self, event_type: str, **data: Any) -> None:
        self.home.announce(event_type, self, data)
