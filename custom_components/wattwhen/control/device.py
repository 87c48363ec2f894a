"""One device's control: its level, and the driver and reminders that the level calls for."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ..devices.device import Device
from ..devices.steering import Abilities, Steering
from ..helpers.entity_ids import find_entity
from ..helpers.refusal import refusal
from .connection import Answers, Level
from .driver import Driver, Stop
from .errand import Errand
from .home import ControlledHome
from .ledger import Ledger
from .link import Link
from .memory import Changes, Choice, ControlStore
from .reloading import async_reload_for_settings
from .reminders import Reminders, notify_actions

# An order waits this long for a plan that is being made, which may well replace it.
WAIT_FOR_PLAN = timedelta(seconds=50)
ANSWER_LASTS = timedelta(hours=1)


class DeviceControl:
    """`is_in_use` tells whether an earlier connection is still handing some entity back."""

    def __init__(
        self,
        home: ControlledHome,
        steering: Steering[Any],
        store: ControlStore,
        is_in_use: Callable[[list[str]], bool],
    ) -> None:
        device, memory = steering.device, store.memory
        self.steering = steering
        self._home = home
        self._store = store
        self._is_in_use = is_in_use
        self._answers = answers = Answers.of(home.config_entry.subentries[device.id].data)
        self._choice = memory.choices.setdefault(device.id, Choice())
        if self._choice.answered_at != answers.answered_at:
            self._choice.answered_at = answers.answered_at
            # If the store was lost, the answer is old, and may have been taken back since.
            is_new = answers.answered_at and dt_util.utcnow() - answers.answered_at < ANSWER_LASTS
            self._choice.level = answers.chosen_level if is_new else "advice"
        if answers.connection is None and self._choice.level == "automatic":
            self._choice.level = "advice"
        self.reminders = Reminders(home.hass, steering, self._choice, answers.phones)
        self.driver: Driver | None = None
        self.changes_key: str | None = None
        if answers.connection and (link := self._link()):
            self.changes_key = f"{device.id} {answers.connection.id}"
            changes = memory.changes.setdefault(self.changes_key, Changes())
            self.driver = Driver(home.hass, steering, link, Ledger(home.hass, store, changes))
        self._errands = [
            Errand(home.hass, home.config_entry, job)
            for job in (self._async_drive, self._async_remind)
        ]
        self._unwatch: CALLBACK_TYPE | None = None
        self._planning_since: datetime | None = None
        self._link_is_outdated = False
        self._adapted: tuple[Abilities | None, bool] = self._abilities, True
        steering.adapt(self._abilities, obeys=True)

    @property
    def level(self) -> Level:
        return self._choice.level

    @property
    def has_failed(self) -> bool:
        return bool(self.driver and self.driver.health.has_failed)

    def choose(self, level: Level) -> None:
        """Choosing Automatic anew also takes over a device that failed, or was changed by hand."""
        name, hass = self.steering.device.name, self._home.hass
        if level == "automatic":
            if self.driver is None:
                raise refusal("not_connected", name=name)
            if lacking := [*self.driver.link.missing, *self.driver.link.disabled]:
                raise refusal("controls_lacking", name=name, controls=", ".join(lacking))
            self.driver.start_afresh()
        if level == "remind" and not notify_actions(hass, self._answers.phones):
            raise refusal("no_phones")
        self._choice.level = level
        self._store.keep_soon()
        self._home.async_update_listeners()

    def adapt_copy(self, copy: Device) -> None:
        abilities, obeys = self._adapted
        type(self.steering)(copy).adapt(abilities, obeys=obeys)

    def view(self) -> dict[str, Any]:
        hass, device, driver = self._home.hass, self.steering.device, self.driver
        return {
            "level": self.level,
            "paused": self._store.memory.paused,
            "connected": driver is not None,
            "make": (driver.link.profile.title or None) if driver else None,
            "status": driver.status if driver else None,
            "writes": driver.shown_writes if driver else [],
            "confirmed": driver.confirmed if driver else None,
            "has_phones": bool(notify_actions(hass, self._answers.phones)),
            "entity": find_entity(hass, "select", device.id, "control"),
        }

    @callback
    def start(self) -> None:
        self._watch()
        self._home.config_entry.async_on_unload(lambda: self._unwatch and self._unwatch())

    @callback
    def look_soon(self, *, at_once: bool = False) -> None:
        if at_once:
            self._planning_since = dt_util.utcnow() - WAIT_FOR_PLAN
        if self.driver:
            self._errands[0].soon()
        if self.level != "advice" or self._choice.reminded:
            self._errands[1].soon()

    @callback
    def registry_changed(self) -> None:
        self._link_is_outdated = True

    async def async_stop(self, *, why: Stop) -> None:
        for errand in self._errands:
            await errand.async_stop()
        if self.driver:
            await self.driver.async_stop(why=why)

    @property
    def _acting_as(self) -> Level:
        return "advice" if self._store.memory.paused else self.level

    @property
    def _abilities(self) -> Abilities | None:
        return self.driver.link.abilities if self.driver and not self.driver.link.missing else None

    def _link(self) -> Link | None:
        connection, role = self._answers.connection, self.steering.role
        profile = connection.profile(role) if connection else None
        return Link(self._home.hass, connection, profile, role) if connection and profile else None

    def _watch(self) -> None:
        if self._unwatch:
            self._unwatch()
        watched = self.driver.link.watched if self.driver else []
        self._unwatch = async_track_state_change_event(self._home.hass, watched, self._on_state)

    @callback
    def _on_state(self, _: Event[EventStateChangedData]) -> None:
        self._note_arming()
        self._errands[0].soon()

    def _note_arming(self) -> None:
        """Pass a change of the remote start on, also one made while it could not be seen."""
        assert self.driver
        link = self.driver.link
        entity_id = link.entity_ids.get(link.profile.armed) if link.profile.armed else None
        state = self._home.hass.states.get(entity_id or "")
        if state and state.state in (STATE_ON, STATE_OFF):
            before, armed = self._choice.armed, state.state == STATE_ON
            self._choice.armed = armed
            if before not in (None, armed):
                self.steering.armed(dt_util.utcnow(), is_armed=armed)

    def _may_order(self, now: datetime) -> bool:
        if not self._home.awake:
            return False
        self._planning_since = (self._planning_since or now) if self._home.planning else None
        return self._planning_since is None or now - self._planning_since >= WAIT_FOR_PLAN

    async def _async_drive(self) -> None:
        driver = self.driver
        assert driver
        if self._link_is_outdated and (link := self._link()):
            driver.link, self._link_is_outdated = link, False
            self._watch()
        self._note_arming()
        before = driver.status, driver.shown_writes, driver.confirmed
        may_order = self._may_order(dt_util.utcnow()) and not self._is_in_use(driver.link.watched)
        automatic = self._acting_as == "automatic"
        if automatic and may_order and not self._home.can_plan:
            self.steering.do_without_plan(dt_util.utcnow())
        await driver.async_look(automatic=automatic, may_order=may_order)
        now = dt_util.utcnow()
        is_paused = self.level == "automatic" and self._store.memory.paused
        if is_paused and (command := self.steering.command(now)):
            # Nobody expects to carry it out by hand, so it must not be taken as done.
            self.steering.taken_on(command)
        self.steering.see(driver.seen(now))
        self._adapt()
        await self._store.async_keep()
        if before != (driver.status, driver.shown_writes, driver.confirmed):
            self._home.async_update_listeners()

    def _adapt(self) -> None:
        known, adapted = self._adapted[0], (self._abilities, not self.has_failed)
        if adapted == self._adapted:
            return
        self._adapted = abilities, obeys = adapted
        if abilities and (known is None or abilities.orders - known.orders):
            # A new order may need a state that the device's sensors were made without.
            hass, entry = self._home.hass, self._home.config_entry
            hass.async_create_task(async_reload_for_settings(hass, entry), eager_start=False)
            return
        self.steering.adapt(abilities, obeys=obeys)
        self.steering.device.changed()

    async def _async_remind(self) -> None:
        now, level = dt_util.utcnow(), self._acting_as
        if not self._may_order(now):
            return
        if level == "automatic" and self.driver:
            has_failed = self.driver.health.cause is not None
            await self.reminders.async_warn(now, self.steering.trouble(now, has_failed=has_failed))
        else:
            await self.reminders.async_remind(now, wanted=level == "remind")
        await self._store.async_keep()
