"""Applies the household's tariff to a source's prices, whatever they include already."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ..core.tariffs import PriceParts, Spot, Tariff, Version, export_price, import_parts
from . import net_metering
from .prices.quote import Quote
from .quarters import start_of
from .settings import WITH_FEES, WITH_VAT


class Prices(NamedTuple):
    """A quarter-hour's prices per kWh."""

    parts: PriceParts
    export: float
    # Whether the export sensor was passed over, for crediting a tax that is no longer paid back.
    sensor_holds_tax: bool = False


@dataclass(frozen=True)
class Bill:
    """`quote` and `listed_export` take a quarter-hour, and whether its hour's mean is wanted."""

    tariff: Tariff
    quote: Callable[[int, bool], Quote | None]
    listed_export: Callable[[int, bool], float | None] = lambda quarter, hourly: None

    def prices(self, quarter: int, month_kwh: float = 0.0) -> Prices:
        """Add to the source's price whatever it lacks, and nothing twice."""
        local = start_of(quarter, dt_util.get_default_time_zone())
        version = self.tariff.on(local.date())
        own = hourly = self.quote(quarter, False)
        if version.hourly_billing or version.support:
            hourly = self.quote(quarter, True)
        told = self._spot(own, version, local)
        spot = Spot(told or 0.0, self._spot(hourly, version, local) or 0.0)
        parts = import_parts(self.tariff, local, spot, month_kwh)
        billed = hourly if version.hourly_billing else own
        if billed is None and version.fixed_price is not None:
            # Past its cap, the fixed price is the best guess there is of a spot price not known.
            parts = import_parts(self.tariff, local, spot)
        elif billed and version.fixed_price_after(month_kwh) is None:
            parts = _on_top_of(billed, parts, version)
        listed = self.listed_export(quarter, version.hourly_billing)
        holds_tax = (
            listed is not None
            and net_metering.has_ended(self.tariff.country, local.date())
            and net_metering.holds_tax(listed, told, sum(parts))
        )
        earned = export_price(version, spot, sum(parts), None if holds_tax else listed)
        return Prices(parts, earned, holds_tax)

    def _spot(self, quote: Quote | None, version: Version, local: datetime) -> float | None:
        """Return the spot price within a quote, going by the household's fees if need be."""
        if quote is None or quote.spot is not None:
            return quote.spot if quote else None
        with_vat = 1 + (quote.vat or version.vat_percent / 100)
        price = quote.price / with_vat if quote.includes in WITH_VAT else quote.price
        if quote.includes not in WITH_FEES:
            return price
        if not version.fees:
            # Crediting fees that nobody has named would make exports look too good.
            return None
        return price - sum(self.tariff.fees(local).values()) / with_vat


def _on_top_of(quote: Quote, parts: PriceParts, version: Version) -> PriceParts:
    """Put the source's own price in place of the spot price, and of what it includes."""
    rate = version.vat_percent / 100
    return PriceParts(
        energy=quote.price,
        vat=0.0 if quote.includes in WITH_VAT else quote.price * rate,
        fees=0.0 if quote.includes in WITH_FEES else parts.fees,
        # A household whose sensor adds the VAT may not have entered its rate.
        support=parts.support / (1 + rate) * (1 + (quote.vat or rate)),
    )
