"""What the Energi Data Service integration adds to the spot price: tariffs, a template and VAT."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from functools import cache
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util

from ...const import LOGGER
from ..rows import number
from .contents import from_formula, including
from .formulas import Formula, is_idle, renderer
from .reading import Contents
from .setup import Setup

# The rates that the integration applies, by region, even where the country has since changed its.
VAT_BY_REGION = {
    **dict.fromkeys(("LT", "LV", "NL", "BE"), 0.21),
    **dict.fromkeys(("EE", "AT"), 0.20),
    "FI": 0.24,
    "DE": 0.19,
    "LU": 0.08,
    "FR": 0.055,
}
SCANDINAVIAN_VAT = 0.25


class Tariffs(NamedTuple):
    """A day's tariffs per kWh before VAT: the state's by name, and the grid company's by hour."""

    national: Mapping[str, float]
    hourly: Mapping[str, float]


def contents(setup: Setup) -> Contents:
    """The integration adds tariffs only while it has the grid company's hourly ones."""
    vat, listed = _vat(setup), _listed_tariffs(setup)
    if listed.hourly:
        return Contents(including(vat=vat > 0, fees=True), vat)
    if listed.national or setup.config.get("enable_tariffs"):
        # Its request for them failed. The household's own fees stand in meanwhile.
        return Contents(including(vat=vat > 0, fees=False), vat, lacks_tariffs=True)
    return from_formula(None if is_idle(setup.config.get("cost_template")) else formula(setup), vat)


def formula(setup: Setup) -> Formula:
    """The tariffs and the template's result are added to the spot price, and then VAT."""
    template, with_vat = setup.config.get("cost_template"), 1 + _vat(setup)
    render = None if is_idle(template) else renderer(setup.hass, template)
    listed = _listed_tariffs(setup)

    @cache
    def tariffs_on(day: date) -> Tariffs:
        return (_dated_tariffs(setup, day) or listed) if listed.hourly else Tariffs({}, {})

    def price(spot: float, at: datetime) -> float:
        national, hourly = tariffs_on(at.date())
        grid = hourly.get(str(at.hour), 0.0)
        tariffs = sum(national.values()) + grid
        if render is None:
            return (spot + tariffs) * with_vat
        costs = render(
            at,
            current_price=spot,
            current_tariff=tariffs,
            chargeowner_tariff=grid,
            el_afgift=national.get("elafgift", 0.0),
        )
        return (spot + tariffs + costs) * with_vat

    return price


def has_unknown_tariffs(setup: Setup) -> Callable[[date], bool]:
    """Return a test for a coming first of the month, when tariffs change, that cannot be read."""
    today, has_tariffs = dt_util.now().date(), bool(_listed_tariffs(setup).hourly)
    return cache(
        lambda day: has_tariffs and day > today and day.day == 1 and not _dated_tariffs(setup, day)
    )


def _vat(setup: Setup) -> float:
    if setup.config.get("country") == "Fixed Price":
        return (number(setup.config.get("fixed_vat")) or 0.0) / 100
    if not setup.config.get("vat", True):
        return 0.0
    return VAT_BY_REGION.get(str(setup.attributes.get("region_code")), SCANDINAVIAN_VAT)


def _listed_tariffs(setup: Setup) -> Tariffs:
    """Return the tariffs in the sensor's attribute, which are one day's and have VAT."""
    listed = setup.attributes.get("tariffs")
    if not isinstance(listed, Mapping):
        return Tariffs({}, {})
    factor = 1 / (1 + _vat(setup))
    return Tariffs(
        _amounts(listed.get("additional_tariffs"), factor), _amounts(listed.get("tariffs"), factor)
    )


def _dated_tariffs(setup: Setup, day: date) -> Tariffs | None:
    """Ask the integration itself for a day's tariffs, since no attribute has tomorrow's."""
    try:
        connector: Any = setup.hass.data["energidataservice"][setup.entry_id].tariff_connector
        midnight = dt_util.start_of_local_day(day)
        national = connector.get_dated_system_tariff(midnight)
        return Tariffs(_amounts(national), _amounts(connector.get_dated_tariff(midnight)))
    except (LookupError, AttributeError, TypeError, ValueError) as error:
        # This is no public interface, and another version of the integration may lack it.
        LOGGER.debug("Energi Data Service does not give tariffs by date: %r", error)
        return None


def _amounts(raw: object, factor: float = 1.0) -> dict[str, float]:
    if not isinstance(raw, Mapping):
        return {}
    return {str(name): (number(amount) or 0.0) * factor for name, amount in raw.items()}
