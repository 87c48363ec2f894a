"""Turns the answers of the home's forms into the household's tariff."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..core.tariffs import MONTHS, Fee, PeakRule, Support, Tariff, Version, Weight, public_holidays
from . import net_metering
from .grid_companies import PriceList
from .settings import HomeSettings, answers_on, change_dates

# The options' key for the grid company that was picked, and the price list that was then shown.
GRID_COMPANY = "grid_company"
# On household electricity, in per cent, as of 2026. Only ever a suggestion.
VAT_BY_COUNTRY = {
    **dict.fromkeys(("DK", "NO", "SE"), 25.0),
    **dict.fromkeys(("CZ", "ES", "LT", "LV", "NL", "RO"), 21.0),
    **dict.fromkeys(("AT", "BG", "FR"), 20.0),
    "BE": 6.0,
    "DE": 19.0,
    "EE": 24.0,
    "FI": 25.5,
    "GB": 5.0,
    "LU": 8.0,
    "PL": 23.0,
}
SUMMER = MONTHS[3:10]
WINTER = (*MONTHS[:3], *MONTHS[10:])


def saved_price_list(options: Mapping[str, Any]) -> PriceList | None:
    """Return the grid company's list as it was when the household picked it."""
    try:
        return PriceList.from_dict(options[GRID_COMPANY]["price_list"])
    except KeyError, ValueError:
        # None was picked, or the list is damaged and has to be fetched again.
        return None


def vat_percent_of(options: Mapping[str, Any], country: str) -> float:
    """Return the VAT on a grid company's prices. Only in northern Norway is there none."""
    entered = answers_on(options, "bill", dt_util.now().date()).get("vat_percent")
    if entered or (entered == 0 and country == "NO"):
        return float(entered)
    return VAT_BY_COUNTRY.get(country, 0.0)


async def async_load_holidays(hass: HomeAssistant, country: str | None) -> None:
    """Read a country's holidays, so that a tariff can then ask for them in the event loop."""
    await hass.async_add_import_executor_job(public_holidays, country)


def own_tariff(data: Mapping[str, Any], options: Mapping[str, Any], country: str | None) -> Tariff:
    """Return a version for the first answers, and one for each day on which they change."""
    dates = set(change_dates(options))
    if country == net_metering.COUNTRY:
        dates.add(net_metering.ENDS)
    versions = []
    for day in (None, *sorted(dates)):
        version = _version(HomeSettings.read(data, options, day or date.min), day)
        ended = day is not None and net_metering.has_ended(country, day)
        versions.append(net_metering.without_tax_credit(version) if ended else version)
    return Tariff(versions=tuple(versions), country=country)


def _version(settings: HomeSettings, valid_from: date | None) -> Version:
    support = None
    if settings.support_threshold is not None:
        support = Support(
            threshold=settings.support_threshold, share=settings.support_percent / 100
        )
    flat = (Fee(price=settings.fee, name="fee"),) if settings.fee else ()
    return Version(
        valid_from=valid_from,
        vat_percent=settings.vat_percent,
        hourly_billing=settings.hourly_billing,
        fixed_price=settings.fixed_price if settings.norgespris is None else settings.norgespris,
        support=support,
        monthly_cap_kwh=settings.monthly_cap_kwh,
        fees=(*flat, *settings.grid_fees),
        net_metering=settings.net_metering,
        fixed_export_price=settings.fixed_export_price,
        export_bonus=settings.export_bonus,
        unpaid_when_negative=settings.unpaid_when_negative,
        peaks=_peak_rules(settings),
    )


def _peak_rules(settings: HomeSettings) -> tuple[PeakRule, ...]:
    weights = [
        Weight(
            weight=hours.percent / 100,
            **{name: value for name, value in vars(hours).items() if name != "percent"},
        )
        for hours in settings.peak_hours
    ]
    if weights and settings.only_peak_hours:
        weights.append(Weight(weight=0.0))
    rule = PeakRule(
        mean_minutes=settings.peak_minutes,
        count=settings.peak_count,
        one_per_day=settings.one_peak_per_day,
        nth_highest=settings.nth_highest_peak,
        weights=tuple(weights),
    )
    if steps := sorted((step.from_kw, step.fee) for step in settings.peak_steps):
        # What the lowest step costs makes no difference to a plan, so it may be left out.
        return (replace(rule, steps=tuple(steps if steps[0][0] == 0 else [(0.0, 0.0), *steps])),)
    rule = replace(rule, price_per_kw=settings.peak_price, free_kw=settings.free_peak_kw)
    seasons = [rule]
    if (summer := settings.summer_peak_price) is not None:
        seasons = [replace(rule, months=WINTER), replace(rule, months=SUMMER, price_per_kw=summer)]
    return tuple(each for each in seasons if each.price_per_kw)
