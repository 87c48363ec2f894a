"""The prices that were read from a source, and what they include."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple, Self, get_args

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State
from homeassistant.util import dt as dt_util

from ..feed import SourceError
from ..forecast import PRICES, Forecast
from ..quarters import SECONDS, Quarters, hour_of
from ..rows import moment, number
from ..settings import Includes
from ..units import PriceUnit, price_unit

# Per kWh. No currency's real prices come near it.
MAX_PRICE = 10_000.0


class Contents(NamedTuple):
    """What a source's prices include beside the spot price."""

    includes: Includes = "spot"
    # The rate of VAT that the source applied, where it tells.
    vat: float | None = None
    # The source does not show it for certain, so an earlier finding for the same prices stands.
    is_guess: bool = False
    # The source is set to add grid tariffs, but could not get them.
    lacks_tariffs: bool = False


@dataclass(frozen=True)
class Reading:
    """Prices in whole units of a currency per kWh."""

    prices: Quarters
    currency: str
    contents: Contents

    @property
    def includes(self) -> Includes:
        return self.contents.includes

    @property
    def vat(self) -> float | None:
        return self.contents.vat

    @cached_property
    def end(self) -> int:
        """The first quarter-hour past the prices."""
        return max(self.prices) + 1

    @cached_property
    def forecast(self) -> Forecast:
        return Forecast(self.prices, dt_util.get_default_time_zone(), PRICES)

    def at(self, quarter: int, *, hourly: bool = False) -> float:
        """Return a price, estimated if need be. With `hourly`, it is its clock hour's mean."""
        if not hourly:
            return self.forecast.at(quarter)
        return fmean(map(self.forecast.at, hour_of(quarter, dt_util.get_default_time_zone())))

    def is_like(self, other: Self) -> bool:
        """Whether the two have the same currency and contents, and so belong in one series."""
        return (self.currency, self.includes, self.vat) == (
            other.currency,
            other.includes,
            other.vat,
        )

    def agrees_with(self, other: Self) -> bool:
        """Whether the two share some quarter-hours, and have the same prices in all of them."""
        shared = self.prices.keys() & other.prices.keys()
        return bool(shared) and all(self.prices[q] == other.prices[q] for q in shared)

    def to_store(self) -> dict[str, Any]:
        prices = sorted(self.prices.items())
        return {
            "prices": prices,
            "currency": self.currency,
            "includes": self.includes,
            "vat": self.vat,
        }

    @classmethod
    def from_store(cls, stored: dict[str, Any]) -> Self:
        """Read stored fields, in which the prices are pairs."""
        prices = {
            int(quarter): price
            for quarter, raw in stored["prices"]
            if (price := number(raw)) is not None and moment(quarter * SECONDS)
        }
        if not prices or stored["includes"] not in get_args(Includes):
            raise ValueError("no prices, or unknown contents")
        contents = Contents(stored["includes"], number(stored["vat"]))
        return cls(prices, str(stored["currency"]), contents)


def per_kwh(values: Quarters, unit: PriceUnit) -> Quarters:
    """Convert prices. They are rounded so that öre and kronor give exactly the same result."""
    prices = {quarter: round(value * unit.factor, 8) for quarter, value in values.items()}
    return {quarter: price for quarter, price in prices.items() if abs(price) <= MAX_PRICE}


def unit_of(hass: HomeAssistant, state: State) -> PriceUnit:
    """Return a price sensor's unit, as it is now."""
    written = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or state.attributes.get("unit")
    currency = state.attributes.get("currency")
    unit = price_unit(written, currency, hass.config.currency) or price_unit(
        f"{currency}/{written}", currency, hass.config.currency
    )
    if unit is None:
        raise SourceError("unknown_unit", written or "–")
    return unit
