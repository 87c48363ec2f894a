"""Denmark: DataHub's price list, which has a price for each hour of the day, before VAT."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, time
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, override

from homeassistant.util.json import json_loads_object

from ...core.tariffs import Fee, Version
from ..feed import SourceError
from .client import Client, amount, day_of, label
from .danish_companies import COMPANIES, Company
from .price_list import Choice
from .timeline import Span, Terms, Timeline, timeline

URL = "https://api.energidataservice.dk/dataset/DatahubPricelist"
ENERGINET = "5790000432752"
# What every household pays per kWh beside its grid company's fee, by code.
NATIONAL_CHARGES = {"40000": "transmission", "41000": "system", "EA-001": "tax"}
PER_KWH = "D03"
PRICE_COLUMNS = [f"Price{hour}" for hour in range(1, 25)]
# The product that stands for a company's codes in COMPANIES. Any other product is itself a code.
HOUSEHOLD = "household"


class Record(NamedTuple):
    """One charge's prices for the 24 hours, on the days of a span."""

    span: Span
    prices: tuple[float, ...]


class DataHub(Client):
    """The service allows about one request a minute, so a tariff is fetched in one."""

    credit = "Source: Energinet (www.energidataservice.dk), CC BY 4.0"

    @override
    async def async_companies(self) -> list[Choice]:
        return [Choice(gln, company.name) for gln, company in COMPANIES.items()]

    @override
    async def async_products(self, company: str) -> list[Choice]:
        known = _known(company)
        query = _prices_query(company, known.codes)
        charges = await self.async_get(_read_charges, URL, query)
        if any(record.span.covers(self.today) for record in charges[company, known.codes[0]]):
            return [Choice(HOUSEHOLD, "Nettarif C")]
        # The company has changed its codes. The household can tell its tariff from its bill.
        query = _query({"GLN_Number": [company]}, ["Note"])
        return await self.async_get(partial(read_products, today=self.today), URL, query)

    @override
    async def async_timeline(self, company: str, product: str, with_vat: float) -> Timeline:
        known = _known(company)
        codes = known.codes if product == HOUSEHOLD else (product,)
        read = partial(read_timeline, gln=company, codes=codes, with_vat=with_vat, today=self.today)
        return await self.async_get(read, URL, _prices_query(company, codes))


def read_products(body: bytes, today: date) -> list[Choice]:
    """Return the charges that are in force, each named as on a bill."""
    names = {
        str(record["ChargeTypeCode"]): label(f"{record['Note']} ({record['ChargeTypeCode']})")
        for record in _records(body)
        if _span(record).covers(today)
    }
    return sorted(map(Choice._make, names.items()), key=lambda choice: choice.name)


def read_timeline(
    body: bytes, gln: str, codes: Sequence[str], with_vat: float, today: date
) -> Timeline:
    """Add up a company's charges hour by hour, and put the national ones beside them."""
    charges = _read_charges(body)
    own = [charges[gln, code] for code in codes]
    national = {name: charges[ENERGINET, code] for code, name in NATIONAL_CHARGES.items()}
    if own[0] and not all(national.values()):
        raise ValueError("a national charge is missing")

    def terms_on(day: date) -> Terms:
        in_force = [record for records in own if (record := _in_force(records, day))]
        hourly = [sum(prices) for prices in zip(*(each.prices for each in in_force), strict=True)]
        fees = _fees("energy", hourly, with_vat)
        for name, records in national.items():
            # These never lapse. Until next year's are published, this year's stand.
            begun = [record for record in records if record.span.start <= day]
            record = _in_force(records, day) or (max(begun) if begun else min(records))
            fees += _fees(name, record.prices, with_vat)
        return Terms(Version(fees=tuple(fees)))

    spans = [record.span for records in (*own, *national.values()) for record in records]
    return timeline(_known(gln).name, (record.span for record in own[0]), spans, terms_on, today)


def _known(gln: str) -> Company:
    if gln not in COMPANIES:
        raise SourceError("list_gone")
    return COMPANIES[gln]


def _prices_query(gln: str, codes: Sequence[str]) -> dict[str, str]:
    wanted = {"GLN_Number": [gln, ENERGINET], "ChargeTypeCode": [*codes, *NATIONAL_CHARGES]}
    return _query(wanted, ["GLN_Number", *PRICE_COLUMNS])


def _query(wanted: dict[str, list[str]], columns: list[str]) -> dict[str, str]:
    # A price that is still in force may have begun years ago, so all are asked for: limit 0.
    return {
        "filter": json.dumps(wanted | {"ChargeType": [PER_KWH]}),
        "columns": ",".join(["ChargeTypeCode", "ValidFrom", "ValidTo", *columns]),
        "limit": "0",
    }


def _records(body: bytes) -> Any:
    return json_loads_object(body.decode("utf-8-sig"))["records"]


def _read_charges(body: bytes) -> defaultdict[tuple[str, str], list[Record]]:
    """Return the records of each charge, by its owner and code."""
    charges = defaultdict[tuple[str, str], list[Record]](list)
    for record in _records(body):
        # A flat fee has only its first price, and a charge that was withdrawn has none.
        if (first := record["Price1"]) is not None:
            listed = (record.get(column) for column in PRICE_COLUMNS)
            prices = tuple(amount(first if price is None else price) for price in listed)
            owner = record["GLN_Number"]
            charges[owner, record["ChargeTypeCode"]].append(Record(_span(record), prices))
    return charges


def _span(record: Any) -> Span:
    end = record["ValidTo"]
    return Span(day_of(record["ValidFrom"]), day_of(end) if end else date.max)


def _in_force(records: Sequence[Record], day: date) -> Record | None:
    """An open-ended record is superseded by one that begins later."""
    return max((record for record in records if record.span.covers(day)), default=None)


def _fees(name: str, hourly: Sequence[float], with_vat: float) -> list[Fee]:
    """Return a fee for each stretch of hours with one price."""
    fees = []
    for price, stretch in groupby(range(24), key=lambda hour: round(hourly[hour] * with_vat, 6)):
        hours = list(stretch)
        start, end = time(hours[0]), time((hours[-1] + 1) % 24)
        fees.append(Fee(name=name, price=price, start=start, end=end))
    return fees
