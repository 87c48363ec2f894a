"""Turns a source's price into what the household pays, and is paid."""

from dataclasses import dataclass
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from .quarters import start_of
from .settings import HomeSettings, Includes


class Parts(NamedTuple):
    """A price per kWh, and what the bill adds to it."""

    energy: float
    vat: float
    fees: float


@dataclass(frozen=True)
class Bill:
    """The household's tariff, over a source whose prices hold what `includes` says."""

    settings: HomeSettings
    includes: Includes = "spot"
    # The rate that the source itself applied, where it tells.
    source_vat: float | None = None

    def parts(self, quarter: int, price: float) -> Parts:
        """Add to the source's price whatever it lacks, and nothing twice."""
        if self.settings.fixed_price is not None:
            return Parts(self.settings.fixed_price, 0.0, self._fees(quarter))
        vat = 0.0 if self._has_vat else price * self.settings.vat_percent / 100
        return Parts(price, vat, 0.0 if self._has_fees else self._fees(quarter))

    def spot(self, quarter: int, price: float) -> float:
        """Take out of the source's price whatever it holds beside the spot price."""
        rate = self.settings.vat_percent / 100 if self.source_vat is None else self.source_vat
        without_vat = price / (1 + rate) if self._has_vat else price
        if not self._has_fees:
            return without_vat
        if not (self.settings.fee or self.settings.grid_fees):
            # The spot price cannot be told. Crediting the fees would make exports look too good.
            return 0.0
        return without_vat - self._fees(quarter) / (1 + rate)

    @property
    def _has_vat(self) -> bool:
        return self.includes in ("vat", "everything")

    @property
    def _has_fees(self) -> bool:
        return self.includes in ("fees", "everything")

    def _fees(self, quarter: int) -> float:
        local = start_of(quarter, dt_util.get_default_time_zone())
        grid = (fee.price for fee in self.settings.grid_fees if fee.applies(local))
        return self.settings.fee + next(grid, 0.0)
