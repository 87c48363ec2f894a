"""What a price source is, and what it gives."""

from dataclasses import dataclass
from typing import Any, Self, get_args

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant, State

from ..feed import SourceError
from ..quarters import SECONDS, Quarters
from ..rows import moment, number
from ..settings import Includes
from ..units import PriceUnit, price_unit

# Per kWh. No currency's real prices come near it.
MAX_PRICE = 10_000.0


@dataclass(frozen=True)
class Reading:
    """Prices in whole units of a currency per kWh, and what they hold."""

    prices: Quarters
    currency: str
    includes: Includes
    # The rate of VAT that the source applied, where it tells.
    vat: float | None = None

    @property
    def has_fees(self) -> bool:
        return self.includes in ("fees", "everything")

    def agrees_with(self, other: Self) -> bool:
        """Whether the two share some quarter-hours, and have the same prices in all of them."""
        shared = self.prices.keys() & other.prices.keys()
        return bool(shared) and all(self.prices[q] == other.prices[q] for q in shared)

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
        return cls(prices, str(stored["currency"]), stored["includes"], number(stored["vat"]))


def per_kwh(values: Quarters, unit: PriceUnit) -> Quarters:
    """Convert prices. Rounding makes the same price equal from every unit."""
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
