"""Puts back what was changed on a real device. It needs nothing but the stored changes."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Literal

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .delivery import Delivery, Progress, Stage
from .ledger import Ledger
from .memory import ControlStore
from .reports import Reports, text
from .writes import agree

Reason = Literal["switched_off", "no_order", "failed", "budget", "stopping", "restarted"]
ISSUE = "not_handed_back"
# Integrations take minutes to load, and a reload takes their entities away briefly.
PATIENCE = timedelta(minutes=15)


class HandBack:
    """Goes on until the device is seen to be back, and says so if that takes long."""

    def __init__(self, hass: HomeAssistant, ledger: Ledger, reports: Reports) -> None:
        self._hass = hass
        self.ledger = ledger
        self._reports = reports
        self._delivery: Delivery | None = None
        self._since: datetime | None = None

    @property
    def is_needed(self) -> bool:
        return bool(self.ledger.changes.touched or self.ledger.changes.forced)

    @property
    def pending(self) -> list[str]:
        """The writes that are known to be needed, as text."""
        hass, writes = self._hass, self.ledger.hand_back()
        return [w.text(hass) for w in writes if not agree(w.shown(hass), w.value)]

    def drop(self) -> None:
        """Stop, as the device is about to get an order, or a last try."""
        self._delivery = self._since = None

    def clear_issue(self) -> None:
        self._reports.clear_issue(ISSUE)

    def warn_for_good(self) -> None:
        """Say what may still be in force, in a repair that outlasts a restart."""
        if pending := self.pending:
            self._reports.raise_issue(ISSUE, ISSUE, pending, lasting=True)

    async def async_pursue_alone(self) -> Progress:
        """Hand back a device that has no driver. Nothing will tell when a car is home again."""
        if self.ledger.changes.out_of_reach:
            self.warn_for_good()
            return Progress(Stage.DONE)
        return await self.async_pursue("switched_off")

    async def async_pursue(self, reason: Reason) -> Progress:
        ledger, changes, now = self.ledger, self.ledger.changes, dt_util.utcnow()
        if not self.is_needed:
            return Progress(Stage.DONE)
        if changes.release or changes.touched:
            changes.delivered = None
        if by_hand := ledger.changed_by_hand():
            ledger.forget(by_hand)
            self._delivery = None
        if self._delivery is None:
            log = self._reports.writes_for(text(self._hass, f"back_{reason}"))
            self._delivery = Delivery(
                self._hass, ledger, ledger.hand_back(), log, handing_back=True
            )
        delivery, self._since = self._delivery, self._since or now
        progress = await delivery.async_pursue()
        # A write that is tried again may need its trigger pressed again, so that stays listed.
        if progress.stage <= Stage.SHOWN and delivery.has_sent_unchecked:
            changes.forced = False
        if progress.stage == Stage.DONE:
            changes.touched, changes.release, changes.forced = {}, [], False
            self.drop()
            self.clear_issue()
        elif progress.stage >= Stage.UNAVAILABLE and now - self._since >= PATIENCE:
            self._reports.raise_issue(ISSUE, ISSUE, self.pending or [progress.detail])
        return progress


def stored_hand_backs(
    hass: HomeAssistant, store: ControlStore, keys: Iterable[str]
) -> dict[str, HandBack]:
    """Return what hands back each of some stored changes."""
    changes = {key: store.memory.changes[key] for key in keys}
    return {
        key: HandBack(hass, Ledger(hass, store, each), Reports(hass, key.split()[0], each.name))
        for key, each in changes.items()
    }
