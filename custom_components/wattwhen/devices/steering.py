"""What a kind of device tells the driver that connects it to a real one."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import ClassVar

from .device import Device


@dataclass(frozen=True, kw_only=True)
class Role:
    """A sort of real device, and the orders that one may take. Profiles name their role."""

    name: str
    orders: tuple[str, ...]
    # What it does when left alone, which is also how it is handed back.
    fallback: str | None = None
    # The orders that a plain switch, or a pair of buttons, stands for.
    on: str
    off: str | None = None
    # The unit of a power setting that states none. Without it, the role has no such setting.
    power_unit: str | None = None
    # The order with which a plug holds a machine that has been started.
    plug_hold: str | None = None
    # Its order stays in force through a reload or a restart, though not through a shutdown.
    outlasts_restart: bool = False

    @property
    def required(self) -> tuple[str, ...]:
        return (self.on, self.off) if self.off else (self.on,)

    @property
    def resting(self) -> str | None:
        """The order, if there is one, that forces nothing."""
        return self.off if self.off == self.fallback else None


@dataclass(frozen=True, kw_only=True)
class Command:
    """The order that is to be in force now."""

    name: str
    kw: float = 0.0
    amperes: int = 0
    # The device's highest power in this direction, for settings in per cent.
    full_kw: float = 0.0
    until: datetime | None = None
    # Tells one run's order from the next one's.
    occasion: str = ""
    # The device may have good reason not to follow, as a full car has.
    may_refuse: bool = False
    # A sensor will end the order once it has worked. As long as it lasts, it is tried again.
    ends_when_seen: bool = False
    # It only keeps an earlier order in force, and is void once the device has left that.
    only_continues: bool = False

    @property
    def key(self) -> str:
        """What makes it another order. A new power or a later end does not."""
        return f"{self.name}_{self.occasion}" if self.occasion else self.name


@dataclass(frozen=True, kw_only=True)
class Abilities:
    """What the real device can be ordered to do."""

    orders: frozenset[str]
    takes_power: bool = False
    # The highest setting that its controls accept: by order in kW, or as a charger's current.
    most_kw: Mapping[str, float] = field(default_factory=dict)
    most_amperes: float | None = None


@dataclass(frozen=True, kw_only=True)
class Seen:
    """What a real device's controls show, while they may differ from its order."""

    # Someone else has changed them, and that stands for now.
    by_hand: bool = False
    is_off: bool = False
    amperes: float | None = None


class Steering[D: Device](ABC):
    """Stands between one planned device and its driver. Only `command` has to be written."""

    # A device's settings may give it another fallback than its kind's.
    role: Role
    # When the live meter shows too little room, the lowest rank is turned down first.
    rank: ClassVar[int] = 9
    # The buttons of its reminders, which `answer` carries out.
    answers: ClassVar[tuple[str, ...]] = ()

    def __init__(self, device: D) -> None:
        self.device = device
        self.seen = Seen()

    @abstractmethod
    def command(self, now: datetime) -> Command | None:
        """Return the present order. Without one, the real device is handed back."""

    def do_without_plan(self, now: datetime) -> None:  # noqa: B027
        """Renew its orders, if that beats handing it back. Called while no plan can be made."""

    def reminder(self, now: datetime) -> Command | None:
        """Return the order that the phones are to show."""
        return self.command(now)

    def next_order(self, now: datetime) -> tuple[datetime, Command] | None:
        """Return when another order comes, and which, for a person who could set a timer."""
        return None

    def request(self, now: datetime) -> object:
        """Return what lies behind the present order. A new one ends a change by hand."""
        return None

    def trouble(self, now: datetime, *, has_failed: bool) -> str | None:
        """Return the key of what the phones are to be told on Automatic."""
        return "not_following" if has_failed else None

    @property
    def is_carried_out(self) -> bool:
        """Whether what a one-off order was for has come about, by anyone's doing."""
        return False

    def fallback(self) -> Command:
        """Return the role's fallback order, with the power that it is handed back at."""
        return Command(name=self.role.fallback or "")

    @property
    def present(self) -> bool:
        """Whether it is at home. Nothing is sent for a device that is not."""
        return True

    def adapt(self, abilities: Abilities | None, *, obeys: bool) -> None:  # noqa: B027
        """Plan only what can be ordered from now on. None stands for no connected device."""

    def see(self, seen: Seen) -> None:
        """Note what the real device's controls show."""
        self.seen = seen

    def taken_on(self, command: Command) -> None:  # noqa: B027
        """Note that the driver, and no person, is to carry an order out."""

    def followed(self, command: Command, now: datetime) -> None:  # noqa: B027
        """Note that the real device has taken an order. It is called until the order ends."""

    def armed(self, now: datetime, *, is_armed: bool) -> None:  # noqa: B027
        """Note that a person has allowed, or no longer allows, a remote start."""

    def reminded(self, command: Command) -> None:  # noqa: B027
        """Note that a phone has been told of an order."""

    def answer(self, answer: str, now: datetime) -> None:  # noqa: B027
        """Carry out a button of the reminder for the present order."""

    def drawn_kw(self, now: datetime) -> float:
        """Return what it should be drawing now, by its orders."""
        return 0.0

    def turn_down(self, kw: float, now: datetime, until: datetime, *, for_fuse: bool) -> float:
        """Draw at least so much less until a time, if it can. Returns by how much."""
        return 0.0
