"""Gathers every input into one outlook, and says when it changes."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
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
from .base_load import BaseLoad
from .co2 import Co2Sensor
from .co2_service import Co2Service
from .feed import TICK, Feed
from .issues import Issues
from .outlook import Outlook
from .peak import Peak
from .prices.tariff import Tariff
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
        self._settings = settings = HomeSettings.read(entry.data, entry.options)
        self._tariff = Tariff(hass, entry, self._check, settings)
        self._issues = Issues(hass)
        # In order of preference. Their figures differ in kind, so they are never mixed.
        self._co2_feeds: list[Co2Service | Co2Sensor] = []
        if (area := settings.co2_forecast) != "sensor":
            self._co2_feeds.append(Co2Service(hass, entry, self._check, area, settings.postcode))
        if settings.co2_sensor:
            self._co2_feeds.append(Co2Sensor(hass, entry, self._check, settings.co2_sensor))
        self._solar = Solar(hass, entry, self._check, settings.solar_forecasts)
        self._base_load = BaseLoad(hass, entry, self._check, settings, scheduled_meters)
        self._peak = Peak(hass, entry, self._check, settings) if settings.peak_price else None
        others = (*self._co2_feeds, self._solar, self._base_load, self._peak)
        self._feeds: list[Feed] = [*self._tariff.feeds, *filter(None, others)]
        self._store = SourceStore(
            hass, entry.entry_id, [*self._tariff.feeds, *filter(None, [self._peak])]
        )
        self._told: tuple[Slots, Outlook | None, frozenset[str]] | None = None
        self._running = False

    async def async_start(self) -> None:
        """Begin following the sources, without waiting for any of them."""
        await self._store.async_load()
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
        return self._tariff.currency

    @property
    def troubles(self) -> frozenset[str]:
        """What is wrong now, as translation keys."""
        now = quarter_at(dt_util.utcnow())
        tariff, settings = self._tariff, self._settings
        run_out = tariff.has_run_out(now)
        found = {
            "no_prices": run_out,
            "price_source_down": bool(tariff.imports and tariff.imports.error) and not run_out,
            "no_export_prices": bool(tariff.exports and settings.export_sensor)
            and not tariff.has_export_prices(now),
            "currency_changed": settings.has_amounts
            and settings.currency not in (None, self.currency),
            "no_co2": bool(self._co2_feeds) and self._co2 is None,
            "no_solar": self._solar.error is not None,
            "no_peak": bool(self._peak and self._peak.error),
        }
        return frozenset(key for key, present in found.items() if present)

    def outlook(self, slots: Slots) -> Outlook | None:
        """Return the inputs for a plan, or None while there are no prices to plan on."""
        return self.past(slots) if self._tariff.can_plan_from(quarter_at(slots.start)) else None

    def past(self, slots: Slots) -> Outlook | None:
        """Return the inputs for any recent slots, with estimates where nothing is known."""
        tariff, quarters = self._tariff, quarters_of(slots)
        fixed = self._settings.fixed_price is not None
        if not quarters or not (fixed or tariff.known_until):
            return None
        co2_feed = self._co2
        co2 = co2_feed and co2_feed.forecast
        import_limit, export_limit = self._settings.limits_kw
        return Outlook(
            import_price=tariff.import_prices(quarters),
            export_price=tariff.export_prices(quarters),
            estimated=tuple(not tariff.is_known(quarter) for quarter in quarters),
            known_until=slots.end if fixed else start_of(tariff.known_until or 0),
            currency=self.currency,
            co2=tuple(round(co2.at(quarter), 1) for quarter in quarters) if co2 else None,
            base_load_kw=tuple(map(self._base_load.kw, quarters)),
            solar_kw=tuple(map(self._solar.kw, quarters)),
            import_limit_kw=import_limit,
            export_limit_kw=export_limit,
            peak_charge=self._peak.charge(slots.start) if self._peak else None,
            attribution=(co2_feed.attribution,) if co2_feed and co2_feed.attribution else (),
        )

    def diagnostics(self) -> dict[str, Any]:
        return {
            "settings": async_redact_data(asdict(self._settings), {"postcode"}),
            "troubles": sorted(self.troubles),
            "errors": {feed.name: str(feed.error) for feed in self._feeds if feed.error},
            "prices": {feed.name: feed.diagnostics() for feed in self._tariff.feeds},
            "base_load_hours": self._base_load.hours_learned,
        }

    @property
    def _co2(self) -> Co2Service | Co2Sensor | None:
        return next((feed for feed in self._co2_feeds if feed.forecast), None)

    @callback
    def _tick(self, _: object = None) -> None:
        for feed in self._feeds:
            feed.refresh()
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
        if not self._running:
            return
        self._store.save_if_changed()
        troubles = self.troubles
        self._issues.show(self._lasting_troubles(troubles))
        slots = Slots.containing(dt_util.utcnow(), SLOT_MINUTES, HORIZON_SLOTS)
        told, outlook = self._told, self.outlook(slots)
        self._told = slots, outlook, troubles
        if told and told[1:] != (outlook if told[0] == slots else self.outlook(told[0]), troubles):
            self._on_change()

    def _lasting_troubles(self, troubles: frozenset[str]) -> dict[str, dict[str, str]]:
        words = {"entity": self._settings.price_sensor or ""}
        error = self._tariff.imports and self._tariff.imports.error
        present = {}
        if error and error.key == "missing":
            present["price_sensor_missing"] = words
        elif error and error.key == "unknown_unit":
            present["price_unit"] = words | {"unit": error.detail}
        elif "no_prices" in troubles:
            present["no_prices"] = words
        if "currency_changed" in troubles:
            present["currency_changed"] = {
                "old": str(self._settings.currency),
                "new": self.currency,
            }
        return present

    async def _async_stop(self) -> None:
        self._running = False
        self._issues.show({})
        await self._store.async_flush()


async def async_remove_stored(hass: HomeAssistant, entry_id: str) -> None:
    """Delete what the sources keep on disk."""
    await SourceStore(hass, entry_id).async_remove()
