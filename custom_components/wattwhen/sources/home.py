"""Gathers every input into one outlook, and says when it changes."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
    ConfigEntryState,
)
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.redact import async_redact_data
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..const import HORIZON_SLOTS, SLOT_MINUTES
from ..core.slots import Slots
from ..core.tariffs import PeakRule, Tariff, tariff_to_dict
from .base_load import BaseLoad
from .co2 import Co2Sensor
from .co2_service import Co2Service
from .feed import TICK, Feed
from .grid_companies import PriceList
from .grid_meter import async_read_grid_meter, hour_of
from .household_tariff import HouseholdTariff
from .issues import Issues
from .outlook import Outlook
from .peak import MonthMeter
from .peak_status import PeakStatus
from .price_table import PriceTable
from .prices.market import Market
from .quarters import quarter_at, quarters_of, start_of
from .settings import HomeSettings
from .solar import Solar
from .store import SourceStore


class Sources:
    """The home's prices, CO₂, sun, base load and grid connection."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        *,
        scheduled_meters: Sequence[str],
        on_change: Callable[[], None],
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._on_change = on_change
        self._settings = settings = HomeSettings.read(
            entry.data, entry.options, dt_util.now().date()
        )
        self._tariff = HouseholdTariff(hass, entry, self._check)
        self._market = Market(hass, entry, self._check, settings)
        self._issues = Issues(hass)
        # In order of preference. Their figures differ in kind, so they are never mixed.
        self._co2_feeds: list[Co2Service | Co2Sensor] = []
        if (area := settings.co2_forecast) != "sensor":
            self._co2_feeds.append(Co2Service(hass, entry, self._check, area, settings.postcode))
        if settings.co2_sensor:
            self._co2_feeds.append(Co2Sensor(hass, entry, self._check, settings.co2_sensor))
        self._solar = Solar(hass, entry, self._check, settings.solar_forecasts)
        self._base_load = BaseLoad(hass, entry, self._check, settings, scheduled_meters)
        self._meter = MonthMeter(
            hass, entry, self._check, settings, scheduled_meters, self._tariff.current
        )
        self._prices = PriceTable(self._tariff.current, self._market, self._meter)
        kept: list[Any] = [*self._market.feeds, self._meter, *filter(None, [self._tariff.feed])]
        self._feeds: list[Feed] = [*kept, *self._co2_feeds, self._solar, self._base_load]
        self._store = SourceStore(hass, entry.entry_id, kept)
        # What the planner last heard of: the slots, their outlook and the troubles.
        self._told: tuple[Slots, Outlook | None, frozenset[str]] | None = None
        self._running = self._refreshing = False

    async def async_start(self) -> None:
        """Begin following the sources, without waiting for any of them."""
        await self._store.async_load()
        await self._tariff.async_load()
        hass, on_unload = self._hass, self._entry.async_on_unload
        on_unload(self._async_stop)
        on_unload(async_track_time_interval(hass, self._tick, TICK, cancel_on_shutdown=True))
        on_unload(async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._entry_changed))
        if hass.state is not CoreState.running:
            # Solar forecasts give no sign when they have loaded.
            on_unload(async_at_started(hass, self._tick))
        self._tick()
        self._running = True
        self._check()

    @property
    def currency(self) -> str:
        return self._market.currency or self._settings.currency or self._hass.config.currency

    @property
    def price_list(self) -> PriceList | None:
        """The grid company's latest."""
        return self._tariff.price_list

    @property
    def knows_base_load(self) -> bool:
        """Whether the house's own load has been learned from a meter."""
        return self._base_load.hours_learned > 0

    @property
    def tariff(self) -> Tariff:
        return self._tariff.current()

    @property
    def peak_rules(self) -> list[PeakRule]:
        """Every peak charge that the tariff has, at any time."""
        return [rule for version in self._tariff.current().versions for rule in version.peaks]

    @property
    def peak_status(self) -> PeakStatus | None:
        return self._meter.status(dt_util.utcnow())

    @property
    def troubles(self) -> frozenset[str]:
        """What is wrong now, as translation keys."""
        now, settings, tariff = quarter_at(dt_util.utcnow()), self._settings, self._tariff
        listed = tariff.price_list
        currencies = {
            settings.currency if settings.has_amounts else None,
            listed and listed.currency,
        }
        found = {
            "no_prices": not self._prices.is_fixed(now) and self._market.has_run_out(now),
            "currency_changed": bool(currencies - {None, self.currency}),
            "price_list_outdated": bool(tariff.feed and tariff.feed.is_outdated),
            "net_metering_ended": tariff.credits_ended_tax
            or self._prices.bill.prices(now).sensor_holds_tax,
            "no_co2": bool(self._co2_feeds) and self._co2 is None,
            "no_solar": self._solar.error is not None,
            "no_peak": self._meter.error is not None,
        }
        return self._market.troubles | {key for key, present in found.items() if present}

    def outlook(self, slots: Slots) -> Outlook | None:
        """Return the inputs for a plan, or None while there are no prices to plan on."""
        first = quarter_at(slots.start)
        can_plan = self._prices.is_fixed(first) or self._market.can_plan_from(first)
        return self.past(slots) if can_plan else None

    def past(self, slots: Slots) -> Outlook | None:
        """Return the inputs for any recent slots, with estimates where nothing is known."""
        market, quarters = self._market, quarters_of(slots)
        prices = self._prices.of(quarters)
        are_fixed = all(each.is_fixed for each in prices)
        if not quarters or not (are_fixed or market.known_until):
            return None
        co2_feed = self._co2
        co2 = co2_feed and co2_feed.forecast
        import_limit, export_limit = self._settings.limits_kw
        charges, listed = self._meter.charges(slots), self._tariff.price_list
        return Outlook(
            import_price=tuple(each.import_price for each in prices),
            export_price=tuple(each.export_price for each in prices),
            estimated=tuple(each.is_estimated for each in prices),
            known_until=slots.end if are_fixed else start_of(market.known_until or 0),
            currency=self.currency,
            co2=tuple(round(co2.at(quarter), 1) for quarter in quarters) if co2 else None,
            base_load_kw=tuple(map(self._base_load.kw, quarters)),
            solar_kw=tuple(map(self._solar.kw, quarters)),
            import_limit_kw=import_limit,
            export_limit_kw=export_limit,
            follows_export_limit=self._settings.follows_export_limit,
            peak_charge=charges[0] if len(charges) == 1 else charges or None,
            attribution=(co2_feed.attribution,) if co2_feed and co2_feed.attribution else (),
            tariff_credit=listed.credit if listed else None,
        )

    def expect_import(self, slot: datetime, kw: float) -> None:
        self._meter.expect(slot, kw)

    async def async_net_import_kwh(self, since: datetime, now: datetime) -> dict[datetime, float]:
        """Return the net import in each slot that the peak charges' meter has counted."""
        hour = hour_of(since)
        meter = await async_read_grid_meter(self._hass, hour, now, self._settings.import_meter)
        counted = await self._hass.async_add_executor_job(meter.counted_kwh, hour)
        return {at: kwh for at, kwh in counted.items() if at >= since}

    def diagnostics(self) -> dict[str, Any]:
        settings = HomeSettings.read(self._entry.data, self._entry.options, dt_util.now().date())
        return {
            "settings": async_redact_data(settings.to_dict(), {"postcode"}),
            "tariff": tariff_to_dict(self._tariff.current()) | {"currency": self.currency},
            "troubles": sorted(self.troubles),
            "errors": {feed.name: str(feed.error) for feed in self._feeds if feed.error},
            "prices": {feed.name: feed.diagnostics() for feed in self._market.feeds},
            "base_load_hours": self._base_load.hours_learned,
        }

    @property
    def _co2(self) -> Co2Service | Co2Sensor | None:
        return next((feed for feed in self._co2_feeds if feed.forecast), None)

    @callback
    def _tick(self, _: object = None) -> None:
        # Most feeds are done at once, and each would have the whole outlook worked out again.
        self._refreshing = True
        try:
            for feed in self._feeds:
                feed.refresh()
        finally:
            self._refreshing = False
        self._check()

    @callback
    def _entry_changed(self, _: ConfigEntryChange, entry: ConfigEntry) -> None:
        """An integration's actions work only once it has loaded, after its sensors appear."""
        if entry.state is ConfigEntryState.LOADED:
            for feed in self._feeds:
                feed.retry_if_unavailable()

    @callback
    def _check(self) -> None:
        """Tell the planner if the slots that it last heard of now look different."""
        if not self._running or self._refreshing:
            return
        self._store.save_if_changed()
        troubles = self.troubles
        self._issues.show(self._lasting_troubles(troubles))
        slots = Slots.containing(dt_util.utcnow(), SLOT_MINUTES, HORIZON_SLOTS)
        told, outlook = self._told, self.outlook(slots)
        self._told = slots, outlook, troubles
        if told is None:
            return
        told_slots, told_outlook, told_troubles = told
        if told_slots != slots:
            outlook = self.outlook(told_slots)
        if (outlook, troubles) != (told_outlook, told_troubles):
            self._on_change()

    def _lasting_troubles(self, troubles: frozenset[str]) -> dict[str, dict[str, str]]:
        words = {"entity": self._settings.price_sensor or ""}
        error = self._market.imports and self._market.imports.error
        present, listed = self._market.issues | self._solar.issues, self._tariff.price_list
        if error and error.key == "missing":
            present["price_sensor_missing"] = words
        elif error and error.key == "unknown_unit":
            present["price_unit"] = words | {"unit": error.detail}
        elif "no_prices" in troubles:
            present["no_prices"] = words
        if "currency_changed" in troubles:
            old = listed.currency if listed else self._settings.currency
            present["currency_changed"] = {"old": str(old), "new": self.currency}
        if self._tariff.feed:
            present |= self._tariff.feed.issues
        if "net_metering_ended" in troubles:
            present["net_metering_ended"] = {}
        return present

    async def _async_stop(self) -> None:
        self._running = False
        self._issues.show({})
        await self._store.async_flush()


async def async_remove_stored(hass: HomeAssistant, entry_id: str) -> None:
    """Delete what the sources keep on disk."""
    await SourceStore(hass, entry_id).async_remove()
