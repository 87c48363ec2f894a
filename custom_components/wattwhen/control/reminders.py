"""Tells phones of a device's orders, and takes the answers of their buttons."""

import asyncio
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util
from homeassistant.util import slugify

from ..const import LOGGER
from ..devices.steering import Command, Steering
from ..helpers.texts import moment_text
from .memory import Choice
from .reports import order_text, text
from .writes import ANSWER_WITHIN_SECONDS

PHONES = "mobile_app"
ANSWER_EVENT = "mobile_app_notification_action"
# A phone that cannot be reached is tried again no sooner than this.
RETRY_SECONDS = 50
WAKING_HOURS = range(7, 22)
# Only a car that will be empty in the morning is worth a sound at night.
URGENT = ("charger_failed", "charger_stopped")
# A sleeping Android phone would otherwise hold a message back.
_AT_ONCE = {"ttl": 0, "priority": "high"}
# Android takes a message's sound from its channel, and iOS from its level.
_SILENT = {
    "channel": "Wattwhen at night",
    "importance": "low",
    "push": {"interruption-level": "passive"},
}


def notify_actions(hass: HomeAssistant, chosen: Sequence[str]) -> list[str]:
    """Return the notify actions of some phones or, if none is chosen, of all."""
    registry = dr.async_get(hass)
    return [
        slugify(f"{PHONES}_{entry.data['device_name']}")
        for entry in hass.config_entries.async_entries(PHONES, include_disabled=False)
        for device in dr.async_entries_for_config_entry(registry, entry.entry_id)
        if not chosen or device.id in chosen
    ]


class Reminders:
    """Each order replaces the reminder of the one before. Its buttons name the order."""

    def __init__(
        self, hass: HomeAssistant, steering: Steering[Any], choice: Choice, phones: Sequence[str]
    ) -> None:
        self._hass = hass
        self._steering = steering
        self._choice = choice
        self._phones = phones
        self._failed_at: datetime | None = None

    async def async_remind(self, now: datetime, *, wanted: bool) -> None:
        """Show the present order, for a person to carry out."""
        steering = self._steering
        command = steering.reminder(now) if wanted and steering.present else None
        # That a battery does what it would do anyway is news only after another order.
        if command and self._choice.reminded is None and command.key == steering.role.resting:
            return
        await self._async_show(command, self._wording(command, now) if command else "", now)

    async def async_warn(self, now: datetime, trouble: str | None) -> None:
        """Show what keeps a device from its order. A machine's buttons come with it."""
        steering, command = self._steering, None
        if trouble and steering.present:
            command = steering.reminder(now) if steering.answers else Command(name=trouble)
        await self._async_show(command, text(self._hass, trouble) if trouble else "", now)

    def take_answer(self, action: object, now: datetime) -> None:
        """Carry out a button, unless its order is over."""
        if command := self._steering.reminder(now):
            for answer in self._steering.answers:
                if action == self._action(answer, command):
                    self._steering.answer(answer, now)

    @property
    def _actions(self) -> list[str]:
        actions = notify_actions(self._hass, self._phones)
        return [each for each in actions if self._hass.services.has_service("notify", each)]

    def _action(self, answer: str, command: Command) -> str:
        # Some phones change the case of an action's name to upper.
        return f"WATTWHEN_{answer}_{self._steering.device.id}_{command.key}".upper()

    def _wording(self, command: Command, now: datetime) -> str:
        hass = self._hass
        if self._steering.answers:
            return text(hass, "start_now")
        order = order_text(hass, command)
        if command.kw or (coming := self._steering.next_order(now)) is None:
            return order
        time, then = moment_text(hass, coming[0], now), order_text(hass, coming[1])
        return text(hass, "then", order=order, time=time, next=then)

    async def _async_show(self, command: Command | None, words: str, now: datetime) -> None:
        if (key := command.key if command else None) == self._choice.reminded:
            return
        if self._failed_at and 0 <= (now - self._failed_at).total_seconds() < RETRY_SECONDS:
            return
        message = self._message(command, words, now)
        reached = await asyncio.gather(*(self._async_send(each, message) for each in self._actions))
        if any(reached) or command is None:
            self._choice.reminded, self._failed_at = key, None
            if command:
                self._steering.reminded(command)
        else:
            self._failed_at = now

    def _message(self, command: Command | None, words: str, now: datetime) -> dict[str, Any]:
        hass, steering = self._hass, self._steering
        data: dict[str, Any] = {"tag": f"wattwhen_{steering.device.id}"}
        if command is None:
            return {"message": "clear_notification", "data": data}
        if steering.answers:
            data["actions"] = [
                {"action": self._action(answer, command), "title": text(hass, f"answer_{answer}")}
                for answer in steering.answers
            ]
        is_quiet = dt_util.as_local(now).hour not in WAKING_HOURS and command.name not in URGENT
        data |= _AT_ONCE | (_SILENT if is_quiet else {})
        return {"title": steering.device.name, "message": words, "data": data}

    async def _async_send(self, action: str, message: dict[str, Any]) -> bool:
        try:
            async with asyncio.timeout(ANSWER_WITHIN_SECONDS):
                await self._hass.services.async_call("notify", action, message, blocking=True)
        except Exception as error:
            LOGGER.warning("Could not reach notify.%s: %r", action, error)
            return False
        return True
