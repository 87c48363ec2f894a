"""The prices that a household's sensors give, before its own tariff is applied to them."""

from collections.abc import Callable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..quarters import PER_DAY, PER_HOUR, quarter_at
from ..settings import HomeSettings
from .feed import PriceFeed, SpotFeed
from .quote import Answers, Quote, quote

# For this long past the last known price, an estimate is better than no plan.
ESTIMATES_LAST = PER_DAY


class Market:
    """Follows the price sensor and the export sensor, each with its spot prices."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        notify: Callable[[], None],
        settings: HomeSettings,
    ) -> None:
        price_sensor, export_sensor = settings.price_sensor, settings.export_sensor
        vat = settings.vat_percent / 100
        # The household's currency, which counts while there is no price sensor to tell one.
        self._own_currency = settings.currency or hass.config.currency
        self._answers = Answers(
            includes=settings.price_includes, vat=vat, markup=settings.price_markup
        )
        self._export_answers = Answers(vat=vat, markup=settings.export_markup)
        self._export_earns = settings.export_earns
        self.imports: PriceFeed | None = None
        self.exports: PriceFeed | None = None
        self._spot: SpotFeed | None = None
        self._export_spot: SpotFeed | None = None
        if price_sensor:
            self.imports = PriceFeed(hass, entry, notify, "prices", price_sensor)
            self._spot = SpotFeed(hass, entry, notify, "spot prices", price_sensor)
        if export_sensor:
            self.exports = PriceFeed(hass, entry, notify, "export prices", export_sensor)
        if export_sensor and settings.export_earns == "spot":
            self._export_spot = SpotFeed(hass, entry, notify, "export spot prices", export_sensor)

    @property
    def feeds(self) -> list[PriceFeed]:
        feeds = (self.imports, self._spot, self.exports, self._export_spot)
        return [feed for feed in feeds if feed]

    @property
    def currency(self) -> str | None:
        """The price sensor's currency, once it has been read."""
        reading = self.imports and self.imports.reading
        return reading.currency if reading else None

    @property
    def known_until(self) -> int | None:
        """The first quarter-hour past the price sensor's prices."""
        reading = self.imports and self.imports.reading
        return reading.end if reading else None

    @property
    def inputs(self) -> object:
        """Everything that can change a quarter-hour's quote or export price."""
        now = quarter_at(dt_util.utcnow())
        return [feed.reading for feed in self.feeds], self._are_exports_outdated(now)

    def is_known(self, quarter: int) -> bool:
        reading = self.imports and self.imports.reading
        return bool(reading and quarter in reading.prices)

    def has_run_out(self, quarter: int) -> bool:
        """Whether the present is unknown, and not just a short gap in the list."""
        return not any(self.is_known(quarter + ahead) for ahead in range(PER_HOUR + 1))

    def can_plan_from(self, quarter: int) -> bool:
        return self.known_until is not None and quarter < self.known_until + ESTIMATES_LAST

    def quote(self, quarter: int, hourly: bool = False) -> Quote | None:
        """Return the price sensor's price, estimated if need be. None until it has been read."""
        if not (reading := self.imports and self.imports.reading):
            return None
        spot = self._spot.reading if self._spot else None
        return quote(reading, spot, self._answers, quarter, hourly=hourly)

    def export_price(self, quarter: int, hourly: bool = False) -> float | None:
        """Return what the export sensor pays, or None if there is no such price to go by."""
        reading = self.exports and self.exports.reading
        if not reading or reading.currency != (self.currency or self._own_currency):
            return None
        if self._are_exports_outdated(min(quarter, quarter_at(dt_util.utcnow()))):
            return None
        spot = self._export_spot.reading if self._export_spot else None
        found = quote(reading, spot, self._export_answers, quarter, hourly=hourly)
        return found.spot if self._export_earns == "spot" else found.price

    @property
    def troubles(self) -> frozenset[str]:
        """What is wrong with the sensors now, apart from having no prices at all."""
        now, reading = quarter_at(dt_util.utcnow()), self.imports and self.imports.reading
        found = {
            "price_source_down": self.imports and self.imports.error and not self.has_run_out(now),
            "no_export_prices": self.exports and self.export_price(now) is None,
            "tariffs_missing": reading and reading.contents.lacks_tariffs,
            "price_entity_disabled": self._disabled_entity,
        }
        return frozenset(key for key, present in found.items() if present)

    @property
    def issues(self) -> dict[str, dict[str, str]]:
        """The repair issues to raise if they last, each with the words that fill in its text."""
        present = {}
        if entity_id := self._disabled_entity:
            present["price_entity_disabled"] = {"entity": entity_id}
        if self.exports and self.exports.error and self.exports.error.key == "missing":
            present["export_sensor_missing"] = {"entity": self.exports.entity_id}
        return present

    def _are_exports_outdated(self, quarter: int) -> bool:
        reading = self.exports.reading if self.exports else None
        return reading is not None and quarter >= reading.end + ESTIMATES_LAST

    @property
    def _disabled_entity(self) -> str | None:
        feeds = (feed for feed in (self.imports, self.exports) if feed)
        return next((entity_id for feed in feeds for entity_id in feed.disabled), None)
