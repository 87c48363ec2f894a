"""Asks the right country's service."""

from typing import get_args

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...core.tariffs import Tariff, validate_tariff
from ..feed import SourceError
from .client import Client, async_read
from .datahub import DataHub
from .eltariff import Eltariff
from .fri_nettleie import FriNettleie
from .price_list import Choice, LeftOut, PriceList, Subscription

CLIENTS: dict[str, type[Client]] = {"DK": DataHub, "NO": FriNettleie, "SE": Eltariff}
COUNTRIES = frozenset(CLIENTS)
# In all three countries. Only northern Norway has none.
USUAL_VAT_PERCENT = 25.0


async def async_companies(hass: HomeAssistant, country: str) -> list[Choice]:
    """Return a country's grid companies by name, or raise SourceError."""
    if not (companies := await CLIENTS[country](hass).async_companies()):
        raise SourceError("list_unknown")
    return sorted(companies, key=lambda choice: choice.name.casefold())


async def async_products(hass: HomeAssistant, country: str, company: str) -> list[Choice]:
    """Return a company's present tariffs, at least one, or raise SourceError."""
    if not (products := await CLIENTS[country](hass).async_products(company)):
        raise SourceError("list_expired")
    return products


async def async_price_list(
    hass: HomeAssistant, subscription: Subscription, vat_percent: float = USUAL_VAT_PERCENT
) -> PriceList:
    """Return a tariff's present and coming prices, or raise SourceError."""
    client = CLIENTS[subscription.country](hass)
    found = await client.async_timeline(
        subscription.company, subscription.product, 1 + vat_percent / 100
    )
    tariff = Tariff(versions=found.versions, country=subscription.country)
    await async_read(hass, lambda: validate_tariff(tariff))
    return PriceList(
        name=found.name,
        tariff=tariff,
        currency=subscription.currency,
        vat_percent=vat_percent,
        has_tax=found.has_tax,
        left_out=tuple(key for key in get_args(LeftOut) if key in found.left_out),
        valid_until=found.valid_until,
        credit=client.credit,
        fetched_at=dt_util.utcnow(),
    )
