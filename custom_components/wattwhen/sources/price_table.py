"""Each quarter-hour's all-in prices, worked out once for as long as their inputs stay the same."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ..core.tariffs import Tariff
from .bill import Bill
from .peak import MonthMeter
from .prices.market import Market
from .quarters import KEPT_QUARTERS, start_of


class Priced(NamedTuple):
    """Prices are per kWh."""

    import_price: float
    export_price: float
    # Whether the price is known without a price sensor.
    is_fixed: bool
    is_estimated: bool


class PriceTable:
    """Every feed's refresh and every plan asks for nearly the same two days, on the event loop."""

    def __init__(self, tariff: Callable[[], Tariff], market: Market, meter: MonthMeter) -> None:
        self._tariff, self._market, self._meter = tariff, market, meter
        self._inputs: object = None
        self._at = lru_cache(KEPT_QUARTERS)(self._work_out)

    @property
    def bill(self) -> Bill:
        return Bill(self._tariff(), self._market.quote, self._market.export_price)

    def of(self, quarters: Iterable[int]) -> list[Priced]:
        zone = dt_util.get_default_time_zone()
        inputs = self._tariff(), self._market.inputs, self._meter.month, zone
        if inputs != self._inputs:
            self._at.cache_clear()
        self._inputs = inputs
        return list(map(self._at, quarters))

    def is_fixed(self, quarter: int) -> bool:
        """Whether a quarter-hour's price is known without a price sensor."""
        local = start_of(quarter, dt_util.get_default_time_zone())
        version = self._tariff().on(local.date())
        if version.fixed_price is None or self._market.known_until is None:
            return version.fixed_price is not None
        fixed = version.fixed_price_after(self._meter.month_kwh(local))
        return fixed is not None and not version.support

    def _work_out(self, quarter: int) -> Priced:
        prices = self.bill.prices(quarter, self._meter.month_kwh(start_of(quarter)))
        is_fixed = self.is_fixed(quarter)
        return Priced(
            import_price=round(sum(prices.parts), 6),
            export_price=round(prices.export, 6),
            is_fixed=is_fixed,
            is_estimated=not (is_fixed or self._market.is_known(quarter)),
        )
