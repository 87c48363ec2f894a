"""Everything that a kind of device tells the rest of the integration."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from homeassistant.core import ServiceCall

from .device import Device
from .entities import Description
from .form import DeviceFlow
from .group import Group
from .part import Part
from .steering import Steering
from .stored import Stored


@dataclass(frozen=True, kw_only=True)
class Action[D: Device]:
    """An action that targets devices. Kinds that share a name also share its fields."""

    name: str
    fields: Mapping[Any, Any] = field(default_factory=dict)
    # Checks a call against one device without changing it, and returns what carries it out.
    # That may still raise an error, to say what part of the call it could not honour.
    # An action without it only answers with the device's view.
    prepare: Callable[[D, ServiceCall, datetime], Callable[[], object]] | None = None
    # The key of the error for a call that targets no device which has this action.
    wrong_target: str


@dataclass(frozen=True, kw_only=True)
class EventTrigger:
    """Offers the event `wattwhen_<name>` in the automation editor."""

    name: str
    # Keys of the event's data that an automation can filter on, and their possible values.
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class StateCondition:
    """Tests the state, or an attribute, of the sensor with the key `sensor`."""

    name: str
    sensor: str
    attribute: str | None = None
    states: Sequence[str | bool]
    # The option with which an automation picks among `states`. Without it, any of them passes.
    option: str | None = None


@dataclass(frozen=True, kw_only=True)
class DeviceKind[D: Device]:
    """`name` is the type of its subentries."""

    name: str
    # The key under which the store and the card's data list its devices. Kinds may share one.
    section: str
    device: type[D]
    memory: type[Stored]
    form: type[DeviceFlow]
    part: type[Part[Any]]
    entities: Sequence[Description[Any]]
    # What connects it to a real device. Without it, it has no Control select.
    steering: type[Steering[Any]] | None = None
    actions: Sequence[Action[Any]] = ()
    triggers: Sequence[EventTrigger] = ()
    conditions: Sequence[StateCondition] = ()
    # What its devices have in common. Shared entities belong to the home, with the group as
    # their subject.
    group: type[Group[Any]] = Group
    shared_memory: type[Stored] = Stored
    shared_entities: Sequence[Description[Any]] = ()
