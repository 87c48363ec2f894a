"""The end of Dutch net metering, after which no exported kWh earns energy tax back.

Households have told Wattwhen of net metering in several ways: by its option, or by an all-in
export sensor, export price or bonus. All of them stop on the day, without being asked.
"""

from dataclasses import replace
from datetime import date

from ..core.tariffs import Version

COUNTRY = "NL"
ENDS = date(2027, 1, 1)
# In EUR per kWh. The energy tax with VAT is 0.11, and no supplier's own bonus comes near it.
TAX_AT_LEAST = 0.08
# In EUR per kWh. A fixed price without tax is well below this, and one with tax above.
TAXED_PRICE_AT_LEAST = 0.18


def has_ended(country: str | None, day: date) -> bool:
    """Whether a home is in the Netherlands, on a day without net metering."""
    return country == COUNTRY and day >= ENDS


def without_tax_credit(version: Version) -> Version:
    """Return the terms without the export amounts that can only be the tax."""
    fixed, bonus = version.fixed_export_price, version.export_bonus
    return replace(
        version,
        net_metering=False,
        fixed_export_price=None if fixed and fixed >= TAXED_PRICE_AT_LEAST else fixed,
        export_bonus=0.0 if bonus >= TAX_AT_LEAST else bonus,
    )


def holds_tax(listed: float, spot: float | None, import_price: float) -> bool:
    """Whether an export sensor's price is still an all-in price."""
    if spot is None:
        return import_price - listed < TAX_AT_LEAST / 2
    return listed - spot >= TAX_AT_LEAST
