"""The tariff in force: the household's own terms, and its grid company's latest price list."""

from collections.abc import Callable
from datetime import date

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..core.tariffs import Tariff
from . import net_metering
from .grid_companies import PriceList, PriceListFeed, Subscription
from .settings import CHANGES, HomeSettings
from .terms import (
    GRID_COMPANY,
    async_load_holidays,
    own_tariff,
    saved_price_list,
    vat_percent_of,
)


class HouseholdTariff:
    """Joins the two again whenever the price list changes."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, notify: Callable[[], None]) -> None:
        self._hass = hass
        self._entry = entry
        self._own = own_tariff(entry.data, entry.options, hass.config.country)
        self._joined: tuple[PriceList | None, Tariff] = None, self._own
        self.feed: PriceListFeed | None = None
        if picked := entry.options.get(GRID_COMPANY):
            self.feed = PriceListFeed(
                hass,
                entry,
                notify,
                Subscription(picked["country"], picked["company"], picked["product"]),
                vat_percent_of(entry.options, picked["country"]),
                saved_price_list(entry.options),
            )

    async def async_load(self) -> None:
        # A price list may come to depend on holidays at any refresh.
        if self.feed or self._own.has_holidays:
            await async_load_holidays(self._hass, self.current().country)

    @property
    def price_list(self) -> PriceList | None:
        return self.feed.price_list if self.feed else None

    def current(self) -> Tariff:
        if (listed := self.price_list) and listed is not self._joined[0]:
            self._joined = listed, self._own.with_grid(listed.tariff)
        return self._joined[1]

    @property
    def credits_ended_tax(self) -> bool:
        """Whether the export settings are still those from before Dutch net metering ended."""
        today = dt_util.now().date()
        if not net_metering.has_ended(self._own.country, today):
            return False
        typed = HomeSettings.read(self._entry.data, self._entry.options, today)
        changes = self._entry.options.get(CHANGES, {}).items()
        is_renewed = any(
            "export" in forms and net_metering.ENDS <= date.fromisoformat(day) <= today
            for day, forms in changes
        )
        if typed.net_metering and not is_renewed:
            return True
        # The tariff differs from what was typed only where it has dropped an amount as tax.
        used = self._own.on(today)
        return (typed.fixed_export_price, typed.export_bonus) != (
            used.fixed_export_price,
            used.export_bonus,
        )
