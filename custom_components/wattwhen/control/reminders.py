"""Tells phones of a device's orders, and takes the answers of their buttons."""

import asyncio
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.util import slugify

from ..const import LOGGER
from ..devices.steering import Command, Steering
from .memory import Choice
from .reports import order_text, text
from .writes import ANSWER_WITHIN_SECONDS

PHONES = "mobile_app"
ANSWER_EVENT = "mobile_app_notification_action"
# A phone that cannot be reached is tried again no sooner than this.
RETRY_SECONDS = 50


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

    async def async_look(self, now: datetime, *, wanted: bool) -> None:
        steering, shown = self._steering, self._choice.reminded
        command = steering.reminder(now) if wanted and steering.present else None
        key = command.key if command else None
        # That a battery does what it would do anyway is news only after another order.
        if key == shown or (shown is None and key == steering.role.resting):
            return
        if self._failed_at and 0 <= (now - self._failed_at).total_seconds() < RETRY_SECONDS:
            return
        reached = await asyncio.gather(*(self._async_send(each, command) for each in self._actions))
        if any(reached) or command is None:
            self._choice.reminded, self._failed_at = key, None
            if command:
                steering.reminded(command)
        else:
            self._failed_at = now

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

    def _message(self, command: Command | None) -> dict[str, Any]:
        hass, steering = self._hass, self._steering
        data: dict[str, Any] = {"tag": f"wattwhen_{steering.device.id}"}
        if command is None:
            return {"message": "clear_notification", "data": data}
        if steering.answers:
            data["actions"] = [
                {"action": self._action(answer, command), "title": text(hass, f"answer_{answer}")}
                for answer in steering.answers
            ]
        message = text(hass, "start_now") if steering.answers else order_text(hass, command)
        # A sleeping Android phone would otherwise hold it back.
        return {"title": steering.device.name, "message": message, "data": data | _AT_ONCE}

    async def _async_send(self, action: str, command: Command | None) -> bool:
        try:
            async with asyncio.timeout(ANSWER_WITHIN_SECONDS):
                await self._hass.services.async_call(
                    "notify", action, self._message(command), blocking=True
                )
        except Exception as error:
            LOGGER.warning("Could not reach notify.%s: %r", action, error)
            return False
        return True


_AT_ONCE = {"ttl": 0, "priority": "high"}
