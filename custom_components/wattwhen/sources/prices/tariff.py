"""What each coming kWh costs and earns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from statistics import fmean

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..bill import Bill
from ..feed import SourceError
from ..quarters import PER_DAY, PER_HOUR
from ..settings import HomeSettings
from .feed import PriceFeed
from .find import find_export_source, find_source

# For this long past the last known price, an estimate is better than no plan.
ESTIMATES_LAST = PER_DAY


class Tariff:
    """The household's bill, applied to its price sources."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        settings: HomeSettings,
    ) -> None:
        self._hass = hass
        self._settings = settings
        self.imports: PriceFeed | None = None
        self.exports: PriceFeed | None = None
        if sensor := settings.price_sensor:
            self.imports = PriceFeed(hass, entry, notify, "prices", sensor, find_source)
        if settings.fixed_export_price is not None:
            return
        if own := settings.export_sensor:
            self.exports = PriceFeed(hass, entry, notify, "export prices", own, find_source)
        elif sensor:
            with suppress(SourceError):
                find_export_source(hass, sensor)
                self.exports = PriceFeed(
                    hass, entry, notify, "spot prices", sensor, find_export_source
                )

    @property
    def feeds(self) -> list[PriceFeed]:
        return [feed for feed in (self.imports, self.exports) if feed]

    @property
    def currency(self) -> str:
        if self.imports and self.imports.reading:
            return self.imports.reading.currency
        return self._settings.currency or self._hass.config.currency

    @property
    def known_until(self) -> int | None:
        """The first quarter-hour past the source's prices."""
        reading = self.imports and self.imports.reading
        return max(reading.prices) + 1 if reading else None

    def is_known(self, quarter: int) -> bool:
        if self._settings.fixed_price is not None:
            return True
        reading = self.imports and self.imports.reading
        return bool(reading and quarter in reading.prices)

    def has_run_out(self, quarter: int) -> bool:
        """Whether the present is unknown, and not just a short gap in the list."""
        return not any(self.is_known(quarter + ahead) for ahead in range(PER_HOUR + 1))

    def can_plan_from(self, quarter: int) -> bool:
        if self._settings.fixed_price is not None:
            return True
        return self.known_until is not None and quarter < self.known_until + ESTIMATES_LAST

    def has_export_prices(self, quarter: int) -> bool:
        """Whether the export source can be used, which it cannot in another currency."""
        reading = self.exports and self.exports.reading
        if not reading or reading.currency != self.currency:
            return False
        if reading.has_fees and not self._settings.export_sensor:
            # The household's fees cover what is already out of this list, and would go twice.
            return False
        return quarter <= max(reading.prices) + ESTIMATES_LAST

    def import_prices(self, quarters: Sequence[int]) -> tuple[float, ...]:
        bill = self._bill()
        return tuple(round(sum(bill.parts(q, self._price(self.imports, q))), 6) for q in quarters)

    def export_prices(self, quarters: Sequence[int]) -> tuple[float, ...]:
        settings = self._settings
        if settings.fixed_export_price is not None:
            prices = [settings.fixed_export_price] * len(quarters)
        elif self.exports and self.exports.reading and self.has_export_prices(quarters[0]):
            reading = self.exports.reading
            # A sensor picked for exports is taken at its word.
            includes = "spot" if settings.export_sensor else reading.includes
            bill = Bill(settings, includes, reading.vat or None)
            prices = [bill.spot(q, self._price(self.exports, q)) for q in quarters]
        elif self.known_until is None:
            prices = [0.0] * len(quarters)
        else:
            bill = self._bill()
            prices = [bill.spot(q, self._price(self.imports, q)) for q in quarters]
        return tuple(round(price + settings.export_bonus, 6) for price in prices)

    def _bill(self) -> Bill:
        if not (reading := self.imports and self.imports.reading):
            return Bill(self._settings)
        includes = self._settings.price_includes or reading.includes
        return Bill(self._settings, includes, reading.vat or None)

    def _price(self, feed: PriceFeed | None, quarter: int) -> float:
        if feed is None or feed.reading is None:
            return 0.0
        if not self._settings.hourly_billing:
            return feed.forecast.at(quarter)
        first = quarter - quarter % PER_HOUR
        return fmean(feed.forecast.at(first + n) for n in range(PER_HOUR))
