"""How a make is commanded, as data: an ordered list of steps for each order."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from mashumaro import DataClassDictMixin

# When a setting that an order has changed gets its old value back: with the next order that does
# not set it, when the device is handed back, or never.
PutBack = Literal["at_once", "at_end", "never"]


@dataclass(frozen=True)
class Key:
    """One of a device's entities, by its translation key or by the end of its unique ID."""

    domain: str
    name: str


@dataclass(frozen=True)
class Power:
    """The order's power. A setting gets it in its own unit, and an action in `unit`."""

    sign: int = 1
    unit: str | None = None
    # For a battery current: the sensor of the battery's voltage.
    volts: Key | None = None
    as_text: bool = False


@dataclass(frozen=True)
class Timeout:
    """When the order ends, for the device's own time-out."""

    unit: Literal["s", "min", "time"]


@dataclass(frozen=True)
class DeviceId:
    """The device's ID in Home Assistant."""


@dataclass(frozen=True)
class Reading:
    """A sensor's whole number. While it is zero or unknown, the order cannot be given."""

    key: Key


@dataclass(frozen=True)
class InUniqueId:
    """The part of the anchor's unique ID that a pattern captures."""

    pattern: str
    default: str = ""
    as_number: bool = False


@dataclass(frozen=True)
class Set:
    """Sets a switch, select or number, or presses a button."""

    key: Key
    value: str | float | Power | Timeout | None = None
    put_back: PutBack = field(default="at_once", kw_only=True)
    # Its state shows the value. Otherwise it is sent with every order, and never put back.
    checked: bool = field(default=True, kw_only=True)
    # It is sent even if it shows the value already, to restart a time-out.
    again: bool = field(default=False, kw_only=True)
    # The other settings are available only while this one has this value.
    gate: bool = field(default=False, kw_only=True)
    # A charger's switch that shows whether the car is charging, rather than whether it may.
    shows_activity: bool = field(default=False, kw_only=True)
    # The make asks for this long between two changes.
    gap_seconds: float = field(default=0, kw_only=True)


@dataclass(frozen=True)
class Call:
    """Calls one of the integration's own actions."""

    action: str
    data: Mapping[str, Any]
    # A sensor that shows whether it worked, if that is enabled, and the value to expect there.
    shown_by: tuple[Key, float | Power] | None = None


@dataclass(frozen=True)
class Run:
    """Runs the household's own actions."""

    sequence: list[dict[str, Any]]


type Step = Set | Call | Run
type Steps = tuple[Step, ...]


@dataclass(frozen=True)
class Pace(DataClassDictMixin):
    """How often each control may be written in 24 hours, and how long it may take to show it."""

    per_day: int = 100
    lag_seconds: float = 45


@dataclass(frozen=True, kw_only=True)
class Profile:
    """One make. A device is taken for it if one of `platforms` gives it the `anchor` entity."""

    name: str
    title: str
    role: str
    platforms: tuple[str, ...] = ()
    anchor: Key | None = None
    orders: Mapping[str, Steps]
    # What hands it back, for a role that has no resting order to do so.
    release: Steps = ()
    pace: Pace = Pace()
    # It is on while the machine may be started remotely.
    armed: Key | None = None
    # The controls may be the car's own, so they are never used while it is away.
    may_be_in_car: bool = False
    # The tracker that must say "home" before anything is sent.
    location: Key | None = None
    # Its integration drops an order for the current that it already has, and so its time-out.
    ignores_repeats: bool = False
    # Handing it back could not be undone, so its order stays in force while Wattwhen is stopped.
    outlasts_stop: bool = False

    @cached_property
    def steps(self) -> list[Step]:
        return [*(step for steps in self.orders.values() for step in steps), *self.release]

    @cached_property
    def required_keys(self) -> list[Key]:
        keys = [step.key for step in self.steps if isinstance(step, Set)]
        for value in (value for step in self.steps for value in values_in(step)):
            if isinstance(value, Reading):
                keys.append(value.key)
            elif isinstance(value, Power) and value.volts:
                keys.append(value.volts)
        return list(dict.fromkeys([*keys, *filter(None, [self.location])]))

    @property
    def optional_keys(self) -> list[Key]:
        shown = [
            step.shown_by[0] for step in self.steps if isinstance(step, Call) and step.shown_by
        ]
        return list(dict.fromkeys(filter(None, [self.anchor, self.armed, *shown])))

    @property
    def actions(self) -> set[str]:
        return {step.action for step in self.steps if isinstance(step, Call)}

    def lapses(self, order: str) -> bool:
        """Tell whether the device ends an order by itself."""
        steps = self.orders[order]
        if any(isinstance(step, Run) and "valid_until" in str(step.sequence) for step in steps):
            return True
        return any(isinstance(value, Timeout) for step in steps for value in values_in(step))


def values_in(step: Step) -> Iterator[Any]:
    """Yield each value of a step, however deep in an action's data."""

    def leaves(value: Any) -> Iterator[Any]:
        if isinstance(value, Mapping | list):
            for inner in value.values() if isinstance(value, Mapping) else value:
                yield from leaves(inner)
        else:
            yield value

    if not isinstance(step, Run):
        yield from leaves(step.value if isinstance(step, Set) else step.data)
