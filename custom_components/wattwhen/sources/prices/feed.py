"""Keeps one source's recent and coming prices."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, time, timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ...helpers.clock import DAY
from ..feed import Feed, SourceError
from ..forecast import PRICES
from ..quarters import PER_DAY, PER_HOUR, quarter_at, quarters_on, since, start_of
from .actions import ActionSource
from .attributes import AttributeSource
from .find import PriceSource, find_source, find_spot_source
from .market_day import MARKET_ZONE
from .reading import Reading

AUCTION_RESULTS = time(12, 45)
ASK_EVERY = timedelta(minutes=15)
# A list is read whenever its entity changes, and this often anyway, in case another entity of the
# integration has been enabled.
READ_UNCHANGED_EVERY = timedelta(hours=1)
# Each earlier day is a request to someone else's server, so fewer are fetched than kept.
FETCHED_PAST_DAYS = 7


class PriceFeed(Feed):
    """Follows a source, and remembers what it no longer lists."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        name: str,
        entity_id: str,
    ) -> None:
        super().__init__(hass, entry, notify)
        self.name = name
        self.key = name.replace(" ", "_")
        self.entity_id = entity_id
        # A renamed sensor keeps its stored prices.
        registered = er.async_get(hass).async_get(entity_id)
        self._identity = registered.id if registered else entity_id
        self.reading: Reading | None = None
        self.source_name: str | None = None
        # The entities that would complete the list, had they been enabled.
        self.disabled: tuple[str, ...] = ()
        self._has_history = False
        self._is_in_attributes = False
        self._followed: set[str] = set()
        self._unfollow: CALLBACK_TYPE = lambda: None
        entry.async_on_unload(lambda: self._unfollow())  # noqa: PLW0108

    def to_store(self) -> dict[str, Any] | None:
        return self.reading.to_store() | {"entity": self._identity} if self.reading else None

    def restore(self, stored: dict[str, Any]) -> None:
        if stored["entity"] == self._identity:
            self.reading = Reading.from_store(stored)

    def diagnostics(self) -> dict[str, Any]:
        if not (reading := self.reading):
            return {"source": self.source_name}
        return {
            "source": self.source_name,
            "currency": reading.currency,
            "includes": reading.includes,
            "vat": reading.vat,
            "quarters": len(reading.prices),
            "known_until": start_of(reading.end).isoformat(),
        }

    @override
    async def _async_fetch(self) -> None:
        self._follow(self.entity_id)
        await self._async_read(find_source(self.hass, self.entity_id))

    async def _async_read(self, source: PriceSource) -> None:
        self.source_name = source.name
        self._follow(*source.entity_ids)
        self._is_in_attributes = isinstance(source, AttributeSource)
        if isinstance(source, ActionSource):
            await self._async_ask(source)
        else:
            self.disabled = source.disabled
            await self._async_read_attributes(source)

    async def _async_read_attributes(self, source: AttributeSource) -> None:
        self._take(source.read(self.hass))
        self._rest(READ_UNCHANGED_EVERY)

    async def _async_ask(self, source: ActionSource) -> None:
        now = dt_util.utcnow()
        today = now.astimezone(source.zone).date()
        if self.reading and source.unit and source.unit.currency != self.reading.currency:
            self._take(await source.async_read(self.hass, today))
        await self._async_get_day(source, today)
        if not self.reading:
            raise SourceError("no_list")
        self._rest(ASK_EVERY)
        market = now.astimezone(MARKET_ZONE)
        if (market.date(), market.time()) >= (today, AUCTION_RESULTS):
            await self._async_get_day(source, today + DAY)
        if source.has_history and not self._has_history:
            self._has_history = True
            self._notify()
            await self._async_get_history(source, today)

    async def _async_get_history(self, source: ActionSource, today: date) -> None:
        """Fetch earlier days, for the estimate."""
        try:
            for back in range(1, FETCHED_PAST_DAYS + 1):
                await self._async_get_day(source, today - back * DAY)
        except SourceError:
            # The estimate makes do with fewer days.
            return

    async def _async_get_day(self, source: ActionSource, day: date) -> None:
        held = self.reading.prices if self.reading else {}
        missing = sum(quarter not in held for quarter in quarters_on(day, source.zone))
        # In Finland and the Baltics, a day's first hour comes with the previous day's auction.
        if missing >= PER_HOUR:
            self._take(await source.async_read(self.hass, day))

    def _take(self, reading: Reading) -> None:
        """Add new prices to the held ones, or start afresh if they are of another kind."""
        if not reading.prices:
            return
        held = self.reading
        if held and held.currency == reading.currency and held.agrees_with(reading):
            # The same prices cannot include two different things. The surer finding stands.
            if reading.contents.is_guess:
                reading = replace(reading, contents=held.contents)
            elif held.contents != reading.contents:
                held = self.reading = replace(held, contents=reading.contents)
        if held and held.is_like(reading):
            if reading.prices.items() <= held.prices.items():
                return
            oldest = quarter_at(dt_util.utcnow()) - PRICES.days * PER_DAY
            reading = replace(reading, prices=since(held.prices, oldest) | reading.prices)
        self.reading = reading

    def _follow(self, *entity_ids: str) -> None:
        if not self._followed.issuperset(entity_ids):
            self._followed.update(entity_ids)
            self._unfollow()
            self._unfollow = async_track_state_change_event(
                self.hass, self._followed, self._state_changed
            )

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        old = event.data["old_state"]
        if self._is_in_attributes or old is None or old.state == STATE_UNAVAILABLE:
            self._due = None
        self.refresh()


class SpotFeed(PriceFeed):
    """Follows the spot prices within a sensor's prices, where its integration reveals them."""

    _worked_out_from: Reading | None = None

    @override
    async def _async_fetch(self) -> None:
        self._follow(self.entity_id)
        if source := find_spot_source(self.hass, self.entity_id):
            await self._async_read(source)
        else:
            self.reading = self._worked_out_from = None

    @override
    async def _async_read_attributes(self, source: AttributeSource) -> None:
        # The sensor changes every quarter-hour and its list once a day, so most rounds end here.
        # Reading again also covers a list that changed while its spot prices were worked out.
        while (listed := source.read(self.hass)) != self._worked_out_from:
            spot = await source.async_read_spot(self.hass)
            if not spot.prices:
                raise SourceError("no_list")
            self._take(spot)
            self._worked_out_from = listed
        self._rest(READ_UNCHANGED_EVERY)
