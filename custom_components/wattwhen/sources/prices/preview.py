"""Reads a source once, so that a form can show what was understood before it is saved."""

from dataclasses import dataclass, replace
from datetime import timedelta
from statistics import fmean

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..bill import Bill
from ..feed import SourceError
from ..quarters import PER_HOUR, quarter_at, start_of
from ..settings import HomeSettings
from .actions import ActionSource
from .find import find_source
from .reading import Reading


@dataclass(frozen=True)
class Preview:
    """A source's name and present prices."""

    name: str
    reading: Reading

    def placeholders(self, settings: HomeSettings) -> dict[str, str]:
        """Return the figures of the preview's sentences."""
        prices, now = self.reading.prices, quarter_at(dt_util.utcnow())
        nearest = min(prices, key=lambda quarter: abs(quarter - now))
        billed = PER_HOUR if settings.hourly_billing else 1
        price = fmean(p for quarter, p in prices.items() if quarter // billed == nearest // billed)
        parts = Bill(settings, settings.price_includes or self.reading.includes).parts(now, price)
        today = quarter_at(dt_util.start_of_local_day())
        until = start_of(max(prices) + 1, dt_util.get_default_time_zone())
        return {
            "source": self.name,
            "count": str(sum(quarter >= today for quarter in prices)),
            "time": f"{until:%H:%M}",
            "date": f"{until:%Y-%m-%d}",
            "unit": f"{self.reading.currency}/kWh",
            "price": f"{sum(parts):.3f}",
            **{name: f"{amount:.3f}" for name, amount in parts._asdict().items()},
        }


async def async_preview(hass: HomeAssistant, entity_id: str) -> Preview:
    """Read an entity's prices, or raise a SourceError that says why they cannot be read."""
    source, now = find_source(hass, entity_id), dt_util.utcnow()
    if isinstance(source, ActionSource):
        today = now.astimezone(source.zone).date()
        reading = await source.async_read(hass, today)
        try:
            tomorrow = (await source.async_read(hass, today + timedelta(days=1))).prices
        except SourceError:
            tomorrow = {}
        reading = replace(reading, prices=reading.prices | tomorrow)
    else:
        reading = source.read(hass)
    if not reading.prices:
        raise SourceError("no_list")
    if max(reading.prices) < quarter_at(now):
        raise SourceError("outdated")
    return Preview(source.name, reading)
