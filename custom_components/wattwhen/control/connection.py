"""What the household answered about a device's connection, and the profile that follows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, Self, get_args

from homeassistant.core import split_entity_id
from mashumaro import DataClassDictMixin

from ..devices.steering import Role
from .makes import MAKES
from .makes.appliances import STARTS
from .profile import Key, Pace, Power, Profile, Run, Set, Steps

Level = Literal["advice", "remind", "automatic"]
LEVELS: tuple[Level, ...] = get_args(Level)
Signs = Literal["charge_positive", "charge_negative", "both_positive"]

SWITCHES = ("switch", "input_boolean")
SELECTS = ("select", "input_select")
BUTTONS = ("button", "input_button", "script")
WATER_HEATER = "water_heater"
NUMBERS = ("number", "input_number")
# Nothing is known of an unknown make, so it is given as long as a cloud needs.
UNKNOWN_MAKE = Pace(lag_seconds=150)


@dataclass(frozen=True, kw_only=True)
class Connection(DataClassDictMixin):
    """A known make's device, some entities, or the household's own actions for each order."""

    # It lasts until the form is answered differently, whatever entities are renamed meanwhile.
    id: str = field(default="", compare=False)
    make: str | None = None
    device_id: str | None = None
    entity: str | None = None
    stop_entity: str | None = None
    power_entity: str | None = None
    signs: Signs = "charge_positive"
    # The select's option for each order.
    options: dict[str, str] = field(default_factory=dict)
    holds_started: bool = False
    actions: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    @property
    def entity_ids(self) -> list[str]:
        return list(filter(None, [self.entity, self.stop_entity, self.power_entity]))

    def profile(self, role: Role) -> Profile | None:
        """Return how it is commanded, or None for a make that this release does not know."""
        if self.make:
            return MAKES.get(self.make)
        orders = self._by_actions() if self.actions else self._by_entities(role)
        release = () if role.resting else orders.get(role.fallback or "", ())
        if self.holds_started and role.plug_hold:
            release = orders[role.on]
        elif self.entity and not role.resting:
            # The old current is put back, rather than the highest one set.
            release = tuple(
                s for s in release if isinstance(s, Set) and s.key.domain not in NUMBERS
            )
        return Profile(
            name="actions" if self.actions else "entities",
            title="",
            role=role.name,
            orders=orders,
            release=release,
            pace=UNKNOWN_MAKE if role.off or self._domain in SWITCHES else STARTS,
            may_be_in_car=True,
            outlasts_stop=self.holds_started,
        )

    @property
    def _domain(self) -> str | None:
        return split_entity_id(self.entity)[0] if self.entity else None

    def _by_actions(self) -> dict[str, Steps]:
        return {order: (Run(sequence),) for order, sequence in self.actions.items()}

    def _by_entities(self, role: Role) -> dict[str, Steps]:
        if self._domain == WATER_HEATER:
            return self._by_water_heater(role)
        modes, powers = self._modes(role), self._powers(role)
        if not modes:
            return powers
        # The power goes first, so that a new mode never begins at an old power.
        return {order: (*powers.get(order, ()), step) for order, step in modes.items()}

    def _by_water_heater(self, role: Role) -> dict[str, Steps]:
        key, off = key_of(self.entity or ""), str(role.off)
        if self.options:
            # To be on, it only has the mode put back that its owner chose.
            return {role.on: (), off: (Set(key, self.options[off]),)}
        return {role.on: (Set(key, "on", checked=False),), off: (Set(key, "off", checked=False),)}

    def _modes(self, role: Role) -> dict[str, Set]:
        if self.entity is None:
            return {}
        key, only_starts = key_of(self.entity), role.off is None and not self.holds_started
        if key.domain in SELECTS:
            return {o: Set(key, to, checked=not only_starts) for o, to in self.options.items()}
        if key.domain in BUTTONS:
            buttons = {role.on: self.entity, role.off: self.stop_entity}
            return {o: Set(key_of(to), checked=False) for o, to in buttons.items() if o and to}
        if only_starts:
            return {role.on: Set(key, "on", put_back="never")}
        positions = {role.on: "on", role.off or role.plug_hold: "off"}
        activity = role.power_unit == "A"
        return {o: Set(key, to, shows_activity=activity) for o, to in positions.items() if o}

    def _powers(self, role: Role) -> dict[str, Steps]:
        if self.power_entity is None:
            return {}
        key, alone = key_of(self.power_entity), self.entity is None
        if not role.resting:
            current = Set(key, Power(), put_back="at_end")
            return {role.on: (current,)} | (
                {role.off: (Set(key, 0),)} if alone and role.off else {}
            )
        if self.signs == "both_positive":
            # It may well be a limit, which at zero would block the battery. So it is put back.
            orders = (role.on,) if alone else (role.on, "export")
            return {role.resting: ()} | dict.fromkeys(orders, (Set(key, Power()),))
        sign = 1 if self.signs == "charge_positive" else -1
        values: dict[str, float | Power] = {role.on: Power(sign), "export": Power(-sign)}
        able = (role.resting, *values) if alone else role.orders
        return {order: (Set(key, values.get(order, 0), put_back="never"),) for order in able}


@dataclass(frozen=True, kw_only=True)
class Answers(DataClassDictMixin):
    """What a device's subentry holds under `control`."""

    connection: Connection | None = None
    phones: tuple[str, ...] = ()
    # The form's choice applies once. After that, the Control select has the say.
    chosen_level: Level = "advice"
    answered_at: datetime | None = None

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> Self:
        return cls.from_dict(data.get("control", {}))


def key_of(entity_id: str) -> Key:
    """Return the key that stands for an entity which the household has picked."""
    return Key(split_entity_id(entity_id)[0], entity_id)
