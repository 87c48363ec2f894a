"""Keeps a grid company's price list up to date, and keeps the last good one through failures."""

from collections.abc import Callable
from dataclasses import astuple
from datetime import datetime, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..download import LONGEST_RETRY_AFTER, back_off
from ..feed import SLACK, Feed
from .client import PriceListError
from .price_list import PriceList, Subscription
from .services import async_price_list

REFRESH_EVERY = timedelta(days=1)
LONGEST_BACK_OFF = timedelta(hours=6)
# Prices are published weeks ahead, so a service that is down for a day or two costs nothing.
STALE_AFTER = timedelta(days=4)


class PriceListFeed(Feed):
    """Fetches the list once a day. `initial` is the one that the household saw and saved."""

    name = "the grid company's price list"
    key = "price_list"

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        subscription: Subscription,
        vat_percent: float,
        initial: PriceList | None = None,
    ) -> None:
        super().__init__(hass, entry, notify)
        self.price_list = initial
        self._subscription = subscription
        self._vat_percent = vat_percent
        self._accepted_left_out = set(initial.left_out if initial else ())
        self._failures = 0
        self._schedule()

    @property
    def is_outdated(self) -> bool:
        """Whether the last refresh failed, or the company's published prices have run out."""
        return self._has_run_out or bool(self._failures)

    @property
    def issues(self) -> dict[str, dict[str, str]]:
        """The repair issues to raise if they last, each with the words that fill in its text."""
        if (held := self.price_list) is None:
            words = {"company": self._subscription.company}
            return {"price_list_outdated": words} if self._failures else {}
        present, words = {}, {"company": held.name}
        is_stale = self._failures and dt_util.utcnow() - held.fetched_at >= STALE_AFTER
        if is_stale or self._has_run_out:
            present["price_list_outdated"] = words
        if not self._accepted_left_out.issuperset(held.left_out):
            present["price_list_incomplete"] = words
        return present

    def to_store(self) -> dict[str, Any] | None:
        if self.price_list is None:
            return None
        return {
            "subscription": list(astuple(self._subscription)),
            "list": self.price_list.to_dict(),
            # A restart, or a saved form, must not cut a wait short.
            "failures": self._failures,
            "due": self._due and self._due.isoformat(),
        }

    def restore(self, stored: dict[str, Any]) -> None:
        if stored["subscription"] != list(astuple(self._subscription)):
            return
        held = PriceList.from_dict(stored["list"])
        if self.price_list and self.price_list.fetched_at > held.fetched_at:
            return
        self.price_list, self._failures = held, max(int(stored["failures"]), 0)
        self._schedule()
        if self._failures and stored["due"]:
            due = datetime.fromisoformat(stored["due"])
            self._due = min(due, dt_util.utcnow() + LONGEST_RETRY_AFTER)

    @override
    async def _async_fetch(self) -> None:
        self._rest(back_off(self._failures, LONGEST_BACK_OFF))
        try:
            fetched = await async_price_list(self.hass, self._subscription, self._vat_percent)
        except Exception as error:
            self._failures += 1
            if isinstance(error, PriceListError) and error.retry_after:
                self._rest(error.retry_after + SLACK)
            raise
        self.price_list, self._failures = fetched, 0
        self._schedule()

    def _schedule(self) -> None:
        """Be due a day after the list was fetched, or at once if it has another rate of VAT."""
        held, self._due = self.price_list, None
        if held and held.vat_percent == self._vat_percent:
            self._due = min(held.fetched_at, dt_util.utcnow()) + REFRESH_EVERY

    @property
    def _has_run_out(self) -> bool:
        until = self.price_list and self.price_list.valid_until
        return bool(until and until <= dt_util.now().date())
