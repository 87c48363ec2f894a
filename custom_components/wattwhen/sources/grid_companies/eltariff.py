"""Sweden: the Eltariff catalogue, which points to each grid company's own server."""

import re
from collections import Counter
from datetime import date
from functools import partial
from typing import Any, NamedTuple, override

from homeassistant.util.json import json_loads
from homeassistant.util.network import is_ip_address
from yarl import URL

from ..feed import SourceError
from .client import Client, day_of, label
from .eltariff_terms import is_tax, read_terms
from .price_list import Choice
from .timeline import Span, Terms, Timeline, timeline

CATALOGUE_URL = "https://eltariff.se/tariffcatalogue/all"
LOCAL_NAME = re.compile(r"[^.]*|.*\.(local|localhost|lan|home|internal|arpa)")


class Company(NamedTuple):
    """A company's name, and the address of its server."""

    name: str
    url: str


class Eltariff(Client):
    """A company goes by its organisation number. Several may share a server."""

    credit = "The grid company's own price list, through Eltariff (eltariff.se)"

    @override
    async def async_companies(self) -> list[Choice]:
        companies = await self.async_get(read_catalogue, CATALOGUE_URL)
        return [Choice(number, company.name) for number, company in companies.items()]

    @override
    async def async_products(self, company: str) -> list[Choice]:
        read = partial(read_products, company=company, today=self.today)
        return await self.async_get(read, await self._async_url(company), follow_redirects=False)

    @override
    async def async_timeline(self, company: str, product: str, with_vat: float) -> Timeline:
        read = partial(
            read_timeline, company=company, product=product, with_vat=with_vat, today=self.today
        )
        return await self.async_get(read, await self._async_url(company), follow_redirects=False)

    async def _async_url(self, company: str) -> str:
        if not (found := (await self.async_get(read_catalogue, CATALOGUE_URL)).get(company)):
            raise SourceError("list_gone")
        return f"{found.url.rstrip('/')}/tariffs"


def read_catalogue(body: bytes) -> dict[str, Company]:
    """Return the companies by organisation number. Each is listed once per range of meters."""
    return {
        _digits(entry["companyOrgNo"]): Company(label(entry["companyName"]), entry["apiUrl"])
        for entry in _json(body)
        if _is_public(entry.get("apiUrl"))
    }


def read_products(body: bytes, company: str, today: date) -> list[Choice]:
    """Return a company's tariffs for consumption that are in force."""
    current = [tariff for tariff in _tariffs(_json(body), company) if _span(tariff).covers(today)]
    # A product code outlives the yearly tariffs, but some companies give several tariffs one code.
    uses = Counter(tariff.get("product") for tariff in current)
    names = {
        _ids(tariff)[uses[tariff.get("product")] > 1]: label(tariff["name"]) for tariff in current
    }
    return sorted(map(Choice._make, names.items()), key=lambda choice: _natural(choice.name))


def read_timeline(
    body: bytes, company: str, product: str, with_vat: float, today: date
) -> Timeline:
    """Return one product's terms, from all of its yearly tariffs."""
    reply = _json(body)
    tariffs = [tariff for tariff in _tariffs(reply, company) if product in _ids(tariff)]
    if not tariffs:
        raise SourceError("list_gone")
    taxes = [part for tariff in tariffs for part in _parts(tariff, "energyPrice") if is_tax(part)]

    def tariff_on(day: date) -> Any:
        # An open-ended tariff is superseded by one that begins later.
        return max((each for each in tariffs if _span(each).covers(day)), key=_span, default=None)

    def terms_on(day: date) -> Terms:
        tariff = tariff_on(day)
        energy, power = (
            [part for part in _parts(tariff, kind) if _span(part).covers(day)]
            for kind in ("energyPrice", "powerPrice")
        )
        begun = [part for part in taxes if _span(part).start <= day]
        if begun and not any(map(is_tax, energy)):
            # The tax never lapses. Until next year's is published, this year's stands.
            energy.append(max(begun, key=_span))
        return read_terms(tariff, energy, power, reply.get("calendarPatterns"), with_vat, day)

    parts = [
        part
        for tariff in tariffs
        for kind in ("energyPrice", "powerPrice")
        for part in _parts(tariff, kind)
    ]
    shown = tariff_on(today) or tariffs[0]
    return timeline(
        label(f"{shown['companyName']}, {shown['name']}"),
        map(_published, tariffs),
        map(_span, (*tariffs, *parts)),
        terms_on,
        today,
        has_tax=bool(taxes),
    )


def _is_public(address: object) -> bool:
    """Whether an address from the catalogue may be asked: it must not lead into the home."""
    try:
        url = URL(str(address))
        if url.origin() == URL(CATALOGUE_URL).origin():
            return True
    except ValueError:
        return False
    host = (url.host or "").rstrip(".")
    return url.scheme == "https" and not (is_ip_address(host) or LOCAL_NAME.fullmatch(host))


def _json(body: bytes) -> Any:
    return json_loads(body.decode("utf-8-sig"))


def _tariffs(reply: Any, company: str) -> list[Any]:
    return [
        tariff
        for tariff in reply["tariffs"]
        if _digits(tariff["companyOrgNo"]) == company
        and tariff.get("direction", "consumption") == "consumption"
    ]


def _ids(tariff: Any) -> tuple[str, str]:
    """Return a tariff's ID as a product, and a longer one for where that is not unique."""
    product = str(tariff.get("product") or tariff["name"])
    return product, f"{product}|{tariff['name']}"


def _parts(tariff: Any, kind: str) -> list[Any]:
    return list((tariff.get(kind) or {}).get("components") or ())


def _span(dated: Any) -> Span:
    period = dated.get("validPeriod") or {}
    start, end = period.get("fromIncluding"), period.get("toExcluding")
    return Span(day_of(start) if start else date.min, day_of(end) if end else date.max)


def _published(tariff: Any) -> Span:
    """Return the days for which a tariff has prices, which may end before the tariff does."""
    start, end = _span(tariff)
    if fees := [_span(part) for part in _parts(tariff, "energyPrice") if not is_tax(part)]:
        start = max(start, min(span.start for span in fees))
        end = min(end, max(span.end for span in fees))
    return Span(start, end)


def _digits(number: object) -> str:
    return re.sub(r"\D", "", str(number))


def _natural(name: str) -> str:
    """Sort 16 A before 125 A."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), name.casefold())
