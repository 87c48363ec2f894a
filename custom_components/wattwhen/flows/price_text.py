"""The figures and remarks with which a form shows the price that a draft arrives at."""

from dataclasses import replace

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..sources.bill import Bill
from ..sources.grid_companies import PriceList
from ..sources.prices import quote
from ..sources.prices.preview import Preview
from ..sources.quarters import quarter_at, start_of
from ..sources.settings import WITH_FEES
from ..sources.terms import async_load_holidays, own_tariff
from .home_draft import Draft
from .tariff_text import async_words


async def async_price_now(
    hass: HomeAssistant, draft: Draft, preview: Preview, listed: PriceList | None
) -> dict[str, str]:
    """Return what fills the gaps in the sentences of the step `confirm`."""
    now = quarter_at(dt_util.utcnow())
    settings, prices = draft.settings, preview.reading.prices
    said = quote.Answers(
        includes=settings.price_includes,
        vat=settings.vat_percent / 100,
        markup=settings.price_markup,
    )
    tariff = own_tariff(draft.data, draft.options, hass.config.country)
    if listed:
        tariff = tariff.with_grid(listed.tariff)
    if draft.changes_on:
        tariff = replace(tariff, versions=(tariff.on(draft.changes_on),))
    if tariff.has_holidays:
        await async_load_holidays(hass, tariff.country)
    parts, export, _ = Bill(tariff, lambda _, h: preview.quote(said, hourly=h)).prices(now)
    today = quarter_at(dt_util.start_of_local_day())
    until = start_of(max(prices) + 1, dt_util.get_default_time_zone())
    words = await async_words(hass)
    remarks = []
    if draft.changes_on:
        remarks.append(words["common.coming_terms"].format(day=draft.changes_on))
    includes = settings.price_includes or preview.reading.includes
    if listed and not parts.fees and includes in WITH_FEES:
        remarks.append(words["common.fees_not_added"])
    if parts.support:
        remarks.append(words["common.support_paid"].format(amount=f"{-parts.support:.3f}"))
    if preview.hides_spot_price(settings.price_includes) and not settings.export_sensor:
        remarks.append(words["common.export_earns"].format(amount=f"{export:.3f}"))
    return {
        "source": preview.name,
        "count": str(sum(quarter >= today for quarter in prices)),
        "time": f"{until:%H:%M}",
        "date": f"{until:%Y-%m-%d}",
        "unit": f"{preview.reading.currency}/kWh",
        "price": f"{sum(parts):.3f}",
        **{name: f"{amount:.3f}" for name, amount in parts._asdict().items()},
        "remarks": "".join(f" {remark}" for remark in remarks),
    }
