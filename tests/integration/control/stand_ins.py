"""Stands in for another integration: real entities and actions, under that integration's names.

Home Assistant itself checks each option and range. What happens after that is up to the test.
"""

import asyncio
import logging
from dataclasses import dataclass, field
from datetime import timedelta

import probatio
from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.button import ButtonEntity
from homeassistant.components.number import NumberEntity
from homeassistant.components.select import SelectEntity
from homeassistant.components.sensor import SensorEntity
from homeassistant.components.switch import SwitchEntity
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import EntityPlatform
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry


@dataclass(frozen=True)
class Spec:
    """An entity. `uid` has a place for the key, which is its translation key unless `by_uid`."""

    domain: str
    key: str
    first: object = None
    options: tuple = ()
    low: float = 0
    high: float = 100
    step: float = 1
    unit: str | None = None
    uid: str = "SN1_{}"
    by_uid: bool = False
    on_parent: bool = False
    enabled: bool = True
    # It is available only while this other entity has this value.
    needs: tuple | None = None


@dataclass(frozen=True)
class Make:
    """`does` says what the device is doing, as (order, kW or A), from its values and last calls."""

    platform: str
    entities: tuple
    does: object
    actions: dict = field(default_factory=dict)
    has_device: bool = True
    # Changes the values as an action is called.
    on_call: object = None


class _Part(Entity):
    _attr_should_poll = False

    def __init__(self, whole, spec):
        self.whole, self.spec = whole, spec
        self.entity_id = f"{spec.domain}.{whole.name}_{spec.key}".replace(".sensor", "")
        self._attr_unique_id = spec.uid.format(spec.key)
        self._attr_translation_key = None if spec.by_uid else spec.key
        self._attr_entity_registry_enabled_default = spec.enabled
        self._attr_options = list(spec.options) or None
        self._attr_native_min_value, self._attr_native_max_value = spec.low, spec.high
        self._attr_native_step, self._attr_native_unit_of_measurement = spec.step, spec.unit
        if whole.make.has_device:
            whose = f"{whole.name} parent" if spec.on_parent else whole.name
            self._attr_device_info = dr.DeviceInfo(identifiers={(whole.make.platform, whose)})

    @property
    def available(self):
        needs = self.spec.needs
        return self.whole.online and (not needs or self.whole.values[needs[0]] == needs[1])

    @property
    def shown(self):
        return self.whole.values[self.spec.key]

    async def _take(self, value):
        await self.whole.receive(self.spec.key, value)


class _Select(_Part, SelectEntity):
    current_option = _Part.shown

    async def async_select_option(self, option):
        await self._take(option)


class _Number(_Part, NumberEntity):
    native_value = _Part.shown

    async def async_set_native_value(self, value):
        await self._take(value)


class _Switch(_Part, SwitchEntity):
    is_on = property(lambda self: self.shown == "on")

    async def async_turn_on(self):
        await self._take("on")

    async def async_turn_off(self):
        await self._take("off")


class _Button(_Part, ButtonEntity):
    async def async_press(self):
        await self._take(dict(self.whole.values) | {self.spec.key: None})


class _Sensor(_Part, SensorEntity):
    native_value = _Part.shown


class _BinarySensor(_Part, BinarySensorEntity):
    is_on = property(lambda self: self.shown == "on")


class _Tracker(_Part):
    state = _Part.shown


CLASSES = {
    "select": _Select,
    "number": _Number,
    "switch": _Switch,
    "button": _Button,
    "sensor": _Sensor,
    "binary_sensor": _BinarySensor,
    "device_tracker": _Tracker,
}


class StandIn:
    """One device. It obeys at once, unless a test makes it lag, drop writes, fail or hang."""

    def __init__(self, hass, make, name):
        self.hass, self.make, self.name = hass, make, name
        self.values = {spec.key: spec.first for spec in make.entities}
        self.parts = {spec.key: CLASSES[spec.domain](self, spec) for spec in make.entities}
        self.device_id = None
        self.online = True
        # Every write that reached it, as (time, key, value), and the latest that took effect.
        self.received = []
        self.last = None
        # Says of each write how many seconds it takes, or "drop", "fail" or "hang".
        self.fate = lambda key, value: 0
        self._on_its_way = []

    async def set_up(self):
        hass, make = self.hass, self.make
        entry = MockConfigEntry(domain=make.platform)
        entry.add_to_hass(hass)
        if make.has_device:
            create = dr.async_get(hass).async_get_or_create
            parent = create(
                config_entry_id=entry.entry_id, identifiers={(make.platform, f"{self.name} parent")}
            )
            self.device_id = create(
                config_entry_id=entry.entry_id,
                identifiers={(make.platform, self.name)},
                name=self.name,
                via_device_id=parent.id,
            ).id
        for domain in {spec.domain for spec in make.entities}:
            if domain != "device_tracker":
                assert await async_setup_component(hass, domain, {})
            platform = EntityPlatform(
                hass=hass,
                logger=logging.getLogger(__name__),
                domain=domain,
                platform_name=make.platform,
                platform=None,
                scan_interval=timedelta(hours=1),
                entity_namespace=None,
            )
            platform.config_entry = entry
            platform.async_prepare()
            await platform.async_add_entities(
                [part for part in self.parts.values() if part.spec.domain == domain]
            )
        for action, schema in make.actions.items():
            hass.services.async_register(
                make.platform, action, self._on_call, probatio.Schema(schema)
            )
        return self

    @property
    def doing(self):
        return self.make.does(self.values, self.last)

    @property
    def written(self):
        return [(key, value) for _, key, value in self.received]

    def entity_id(self, key):
        return self.parts[key].entity_id

    def set(self, **values):
        """Change it on the device itself, as a person or its own logic does."""
        self.values |= values
        for part in self.parts.values():
            if part.hass and part.enabled:
                part.async_write_ha_state()

    def set_online(self, online):
        self.online = online
        self.set()

    def catch_up(self):
        """Let the lagging writes whose time has come take effect, in their order."""
        while self._on_its_way and self._on_its_way[0][0] <= dt_util.utcnow():
            self._apply(*self._on_its_way.pop(0)[1:])

    async def receive(self, key, value):
        if (fate := self.fate(key, value)) == "unsent":
            return
        self.received.append((dt_util.utcnow(), key, value))
        if fate == "fail":
            raise HomeAssistantError("No answer")
        if fate == "hang":
            await asyncio.Event().wait()
        if fate != "drop":
            self._on_its_way.append((dt_util.utcnow() + timedelta(seconds=fate), key, value))
            self.catch_up()

    async def _on_call(self, call):
        if not self.online:
            raise HomeAssistantError("Offline")
        assert call.data.get("device_id", self.device_id) in (self.device_id, [self.device_id])
        await self.receive(call.service, dict(call.data))

    def _apply(self, key, value):
        if key in self.make.actions:
            self.last = key, value
            self.set(**(self.make.on_call(key, value) if self.make.on_call else {}))
        else:
            self.set(**{key: value})
