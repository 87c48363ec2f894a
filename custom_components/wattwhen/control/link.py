"""A profile together with one real device's entities: what it can do, and each order's writes."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from homeassistant.const import STATE_HOME, STATE_UNAVAILABLE, STATE_UNKNOWN, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util.unit_conversion import PowerConverter

from ..devices.steering import Abilities, Command, Role
from ..helpers.plain import plain
from ..helpers.readings import number
from .connection import Connection, key_of
from .finding import find_controls, trackers_beside
from .profile import (
    Call,
    DeviceId,
    InUniqueId,
    Key,
    Power,
    Profile,
    Reading,
    Run,
    Set,
    Step,
    Steps,
    Timeout,
    values_in,
)
from .writes import Write, targets_of

# A time-out runs this far past the order's end, so that the next plan can renew it in time.
GRACE = timedelta(minutes=2)
# Every make accepts a time-out of this length.
LONGEST_TIMEOUT = timedelta(hours=12)


class NotAvailableError(Exception):
    """An entity that an order needs cannot be read. The argument names it."""


class Link:
    """Made anew whenever the entity registry changes."""

    def __init__(
        self, hass: HomeAssistant, connection: Connection, profile: Profile, role: Role
    ) -> None:
        self.profile = profile
        self._hass = hass
        self._role = role
        self._connection = connection
        self._entries = (
            find_controls(hass, profile, connection.device_id) if connection.make else {}
        )
        self.entity_ids = {key: entry.entity_id for key, entry in self._entries.items()}
        for entity_id in connection.entity_ids:
            self.entity_ids[key_of(entity_id)] = entity_id
            if entry := er.async_get(hass).async_get(entity_id):
                self._entries[key_of(entity_id)] = entry
        steps = [step for sequence in connection.actions.values() for step in sequence]
        self._targets = targets_of(hass, steps)
        picked = [*connection.entity_ids, *self._targets]
        self._trackers = trackers_beside(hass, picked) if role.power_unit == "A" else []

    @property
    def missing(self) -> list[str]:
        """The keys of the controls that the integration has not created."""
        return [key.name for key in self.profile.required_keys if key not in self.entity_ids]

    @property
    def disabled(self) -> list[str]:
        entries = filter(None, map(self._entries.get, self.profile.required_keys))
        return [entry.entity_id for entry in entries if entry.disabled]

    @property
    def controls(self) -> list[str]:
        """The entities that only one of Wattwhen's devices can be connected to."""
        keys = [step.key for step in self.profile.steps if isinstance(step, Set)]
        return [
            self.entity_ids[key] for key in (self.profile.anchor, *keys) if key in self.entity_ids
        ]

    @property
    def watched(self) -> list[str]:
        return [*self.entity_ids.values(), *self._targets, *self._trackers]

    @property
    def is_elsewhere(self) -> bool:
        """Whether the controls are those of a car that is not at home, plugged in or not."""
        if self.profile.location in self.entity_ids:
            state = self._hass.states.get(self.entity_ids[self.profile.location])
            # One that is only unavailable is reported, like any other control.
            return state is not None and state.state not in (STATE_HOME, STATE_UNAVAILABLE)
        places = {state.state for each in self._trackers if (state := self._hass.states.get(each))}
        return STATE_HOME not in places and bool(places - {STATE_UNAVAILABLE, STATE_UNKNOWN})

    @property
    def is_unlocated(self) -> bool:
        """Whether it must be known to be at home, and is not."""
        location = self.profile.location
        return location is not None and self._state_of(location) != STATE_HOME

    @property
    def abilities(self) -> Abilities:
        orders = {
            o: steps for o, steps in self.profile.orders.items() if all(map(self._fits, steps))
        }
        most_kw, most_amperes = {}, None
        for order, step in ((order, step) for order, steps in orders.items() for step in steps):
            if isinstance(step, Set) and isinstance(power := step.value, Power) and not power.volts:
                limits = self._attributes(step.key)
                most = power.sign * (limits.get("max" if power.sign > 0 else "min") or 0)
                if most > 0 and (unit := self._unit(step.key)) == "A":
                    most_amperes = most
                elif most > 0 and unit in PowerConverter.VALID_UNITS:
                    most_kw[order] = PowerConverter.convert(most, unit, UnitOfPower.KILO_WATT)
        return Abilities(
            orders=frozenset(orders),
            takes_power=any(map(_takes_power, orders.get(self._role.on, ()))),
            most_kw=most_kw,
            most_amperes=most_amperes,
        )

    @property
    def session(self) -> list[str | None]:
        """The readings that an order is sent with. With others, the device has forgotten it."""
        values = (value for step in self.profile.steps for value in values_in(step))
        return [self._state_of(value.key) for value in values if isinstance(value, Reading)]

    @property
    def shown_amperes(self) -> float | None:
        """The current that a charger is set to, if a control shows it."""
        for step in self.profile.orders.get(self._role.on, ()):
            if isinstance(step, Set) and _takes_power(step) and self._unit(step.key) == "A":
                return number(self._hass.states.get(self.entity_ids.get(step.key, "")))
        return None

    def writes(self, command: Command, now: datetime) -> list[Write]:
        """Return what gives an order. Raises NotAvailableError."""
        if self.profile.location and self.is_unlocated:
            raise NotAvailableError(self._name(self.profile.location))
        return [self._write(step, command, now) for step in self.profile.orders[command.name]]

    def release(self, fallback: Command, now: datetime) -> list[Write]:
        """Return what leaves the device to itself. Raises NotAvailableError."""
        return [self._write(step, fallback, now) for step in self._resting_steps]

    @property
    def _resting_steps(self) -> Steps:
        return self.profile.orders.get(self._role.resting or "", self.profile.release)

    def _write(self, step: Step, command: Command, now: datetime) -> Write:
        whose = self._connection.device_id or self._connection.id
        if isinstance(step, Run):
            variables = {"order": command.name, **_variables(command, self._role)}
            return Write(target=f"{command.name} {whose}", sequence=step.sequence, data=variables)
        if isinstance(step, Call):
            data = self._filled(step.data, command, now)
            write = Write(target=f"{step.action} {whose}", action=step.action, data=data)
            sensor = self._entries.get(step.shown_by[0]) if step.shown_by else None
            if not step.shown_by or sensor is None or sensor.disabled:
                return write
            value = self._filled(step.shown_by[1], command, now)
            return replace(write, entity=sensor.id, value=value, checked=True)
        if step.key not in self.entity_ids:
            raise NotAvailableError(step.key.name)
        entity = self._entries[step.key].id if step.key in self._entries else step.key.name
        return Write(
            target=entity,
            entity=entity,
            value=self._setting(step, command, now),
            checked=step.checked,
            put_back=step.put_back if step.checked else "never",
            again=step.again,
            gate=step.gate,
            shows_activity=step.shows_activity,
            gap_seconds=step.gap_seconds,
            forced_values=self._forced_values(step.key),
        )

    def _forced_values(self, key: Key) -> list[Any] | None:
        def values(steps: Steps | list[Step]) -> list[Any]:
            return [each.value for each in steps if isinstance(each, Set) and each.key == key]

        if not (resting := values(self._resting_steps)):
            return None
        plain_values = (each for each in values(self.profile.steps) if isinstance(each, str | int))
        return [each for each in dict.fromkeys(plain_values) if each not in resting]

    def _setting(self, step: Set, command: Command, now: datetime) -> Any:
        if step.value is None or isinstance(step.value, str):
            return step.value
        wanted, limits = step.value, self._attributes(step.key)
        if isinstance(wanted, Power):
            exact = wanted.sign * self._power(wanted, self._unit(step.key), command)
            # Towards zero, so that it stays within the fuse, but never all the way there.
            size = limits.get("step") or 1
            steps = max(math.floor(abs(exact) / size + 1e-6), 1) if exact else 0
            value = math.copysign(steps * size, exact)
        else:
            value = self._filled(wanted, command, now)
        value = min(max(value, limits.get("min", -math.inf)), limits.get("max", math.inf))
        return round(float(value), 3) + 0.0

    def _filled(self, value: Any, command: Command, now: datetime) -> Any:
        match value:
            case Mapping():
                return {key: self._filled(each, command, now) for key, each in value.items()}
            case list():
                return [self._filled(each, command, now) for each in value]
            case Power():
                whole = round(value.sign * self._power(value, value.unit, command))
                return str(whole) if value.as_text else whole
            case Timeout():
                return _timeout(value, ends_at(command, now) + GRACE, now)
            case DeviceId():
                return self._connection.device_id
            case Reading():
                return int(self._reading(value.key))
            case InUniqueId():
                anchor = self._entries.get(self.profile.anchor) if self.profile.anchor else None
                found = re.search(value.pattern, anchor.unique_id) if anchor else None
                text = found[1] if found else value.default
                return int(text) if value.as_number else text
        return value

    def _power(self, power: Power, unit: str | None, command: Command) -> float:
        if power.volts:
            return 1000 * command.kw / self._reading(power.volts)
        if unit == "A":
            return command.amperes
        if unit == "%":
            return 100 * command.kw / command.full_kw if command.kw else 0.0
        if unit not in PowerConverter.VALID_UNITS:
            raise NotAvailableError(unit)
        return PowerConverter.convert(command.kw, UnitOfPower.KILO_WATT, unit)

    def _reading(self, key: Key) -> float:
        if not (value := number(self._hass.states.get(self.entity_ids.get(key, "")))):
            raise NotAvailableError(self._name(key))
        return value

    def _fits(self, step: Step) -> bool:
        """Tell whether a control accepts a step's value, as far as is known."""
        if not isinstance(step, Set) or step.value is None or isinstance(step.value, Timeout):
            return True
        limits = self._attributes(step.key)
        if isinstance(step.value, str):
            return step.value in (limits.get("options") or [step.value])
        if isinstance(step.value, Power):
            return bool(step.value.sign > 0 or limits.get("min", -1) < 0)
        return bool(limits.get("min", step.value) <= step.value)

    def _attributes(self, key: Key) -> Mapping[str, Any]:
        """Return a control's options and range. The registry has them before it has loaded."""
        entry, state = self._entries.get(key), self._hass.states.get(self.entity_ids.get(key, ""))
        known = {"unit_of_measurement": entry.unit_of_measurement} if entry else {}
        known |= (entry and entry.capabilities) or {}
        return known | dict(state.attributes if state else {})

    def _unit(self, key: Key) -> str | None:
        return self._attributes(key).get("unit_of_measurement") or self._role.power_unit

    def _state_of(self, key: Key) -> str | None:
        state = self._hass.states.get(self.entity_ids.get(key, ""))
        return state.state if state else None

    def _name(self, key: Key) -> str:
        return self.entity_ids.get(key, key.name)


def ends_at(command: Command, now: datetime) -> datetime:
    """Return the end that a device's time-out is set for."""
    return min(command.until or now + LONGEST_TIMEOUT, now + LONGEST_TIMEOUT)


def _timeout(timeout: Timeout, end: datetime, now: datetime) -> int | str:
    if timeout.unit == "time":
        return f"{end:%Y-%m-%dT%H:%M:%SZ}"
    return math.ceil((end - now).total_seconds() / (60 if timeout.unit == "min" else 1))


def _takes_power(step: Step) -> bool:
    if isinstance(step, Run):
        return bool(re.search(r"\b(power_kw|power_w|amperes)\b", str(step.sequence)))
    return any(isinstance(value, Power) for value in values_in(step))


def _variables(command: Command, role: Role) -> dict[str, Any]:
    if role.power_unit is None:
        return {"valid_until": plain(command.until)} if command.until else {}
    current = {"amperes": command.amperes} if role.power_unit == "A" else {}
    powers = {"power_kw": round(command.kw, 3), "power_w": round(1000 * command.kw)}
    return powers | current | {"valid_until": plain(command.until)}
