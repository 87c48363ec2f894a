"""Norway: Fri nettleie, a volunteers' collection with one YAML file for each grid company.

Its fees are in øre per kWh and its capacity steps in kroner per year, all without taxes.
"""

import io
import re
import tarfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time
from functools import partial
from itertools import combinations, pairwise
from typing import Any, override

import yaml

from ...core.tariffs import MONTHS, WEEKDAYS, WORKING_DAYS, Fee, PeakRule, Version, Weekday
from ..feed import SourceError
from .client import Client, amount, day_of, label
from .price_list import Choice, LeftOut
from .timeline import Span, Terms, Timeline, days_of, timeline

ARCHIVE_URL = "https://codeload.github.com/kraftsystemet/fri-nettleie/tar.gz/refs/heads/main"
FILES_URL = "https://raw.githubusercontent.com/kraftsystemet/fri-nettleie/main/tariffer"
COMPANY_ID = r"[\w-]+"
# The largest real file is 20 kB, and the whole collection unpacks to a few MB.
MAX_FILE_BYTES = 250_000
MAX_UNPACKED_BYTES = 100_000_000

# In kroner per kWh before VAT, as of 2026. The collection has no taxes.
ELECTRICITY_TAX = 0.0713
ENOVA_LEVY = 0.01
# Finnmark and Nord-Troms pay no electricity tax. No part of them lies south of this latitude.
TAX_FREE_LATITUDE = 68.5
TAX_FREE = "tiltakssonen"

CUSTOMER_GROUPS = {"husholdning": "Husholdning", "fritid": "Hytte og fritidsbolig"}
PEAKS_BY_METHOD = {"TRE_DØGNMAX_MND": 3, "MND_MAX": 1}
LEFT_OUT_BY_METHOD: dict[str, LeftOut] = {
    "FEM_VEKTET_ÅR": "yearly_peaks",
    "OV_TREFASE": "fuse_steps",
}
MONTH_NAMES = (
    *("januar", "februar", "mars", "april", "mai", "juni"),
    *("juli", "august", "september", "oktober", "november", "desember"),
)
DAY_NAMES = ("mandag", "tirsdag", "onsdag", "torsdag", "fredag", "lørdag", "søndag")
# Each word's weekdays as a rule, and the weekdays on which it covers a public holiday.
DAYS: dict[str, tuple[tuple[Weekday, ...], tuple[Weekday, ...]]] = {
    **{name: ((day,), (day,)) for name, day in zip(DAY_NAMES, WEEKDAYS, strict=True)},
    "ukedag": (WORKING_DAYS, WORKING_DAYS),
    "helg": (("sat", "sun"), ("sat", "sun")),
    "helligdager": ((), WEEKDAYS),
    "fridag": (("sat", "sun"), WEEKDAYS),
    "virkedag": (WORKING_DAYS, ()),
    "alle": (WEEKDAYS, WEEKDAYS),
}


class FriNettleie(Client):
    """A product is `group:area:zone`, of which most companies need only the customer group."""

    credit = "Fri nettleie (kraftsystemet.no/fri-nettleie), CC BY 4.0"

    @override
    async def async_companies(self) -> list[Choice]:
        return await self.async_get(read_companies, ARCHIVE_URL)

    @override
    async def async_products(self, company: str) -> list[Choice]:
        products = await self.async_get(partial(read_products, today=self.today), _url(company))
        if self.hass.config.latitude < TAX_FREE_LATITUDE:
            return products
        return products + [
            Choice(f"{each.id}{TAX_FREE}", f"{each.name}, uten elavgift (Finnmark og Nord-Troms)")
            for each in products
        ]

    @override
    async def async_timeline(self, company: str, product: str, with_vat: float) -> Timeline:
        read = partial(read_timeline, product=product, with_vat=with_vat, today=self.today)
        return await self.async_get(read, _url(company))


def read_companies(archive: bytes) -> list[Choice]:
    """Return the companies in an archive of the collection. Nothing is written to disk."""
    companies, unpacked = [], 0
    with tarfile.open(fileobj=io.BytesIO(archive), mode="r|gz") as files:
        for file in files:
            if (unpacked := unpacked + tarfile.BLOCKSIZE + file.size) > MAX_UNPACKED_BYTES:
                raise ValueError("the archive is too large")
            found = re.fullmatch(rf"[^/]+/tariffer/({COMPANY_ID})\.yml", file.name)
            if found and file.isfile() and (contents := files.extractfile(file)):
                # Reading only the name's line spares a small computer seconds of parsing.
                line = re.search(rb"(?m)^netteier:.{1,300}", contents.read(MAX_FILE_BYTES))
                # One company's broken file should not hide the others.
                with suppress(ValueError, TypeError, yaml.YAMLError):
                    name = _load(line[0])["netteier"] if line else None
                    companies.append(Choice(found[1], label(name)))
    return companies


def read_products(body: bytes, today: date) -> list[Choice]:
    """Return a choice for each different tariff that is in force for a home or a holiday home."""
    current = [tariff for tariff in _load(body)["tariffer"] if _span(tariff).covers(today)]
    products = []
    for group, group_name in CUSTOMER_GROUPS.items():
        tariffs = [tariff for tariff in current if group in tariff["kundegrupper"]]
        for tariff in tariffs:
            if group == "husholdning" or "husholdning" not in tariff["kundegrupper"]:
                area = label(tariff["navn"]) if len(tariffs) > 1 else ""
                name = f"{group_name}, {area}" if area else group_name
                products.append(Choice(f"{group}:{area}:", name))
    return products


def read_timeline(body: bytes, product: str, with_vat: float, today: date) -> Timeline:
    """Return one product's fees, taxes and capacity steps."""
    company = _load(body)
    group, _, rest = product.partition(":")
    area, _, zone = rest.rpartition(":")
    tariffs = [
        tariff
        for tariff in company["tariffer"]
        if group in tariff["kundegrupper"] and (not area or label(tariff.get("navn", "-")) == area)
    ]
    tax = ENOVA_LEVY + (0.0 if zone == TAX_FREE else ELECTRICITY_TAX)

    def terms_on(day: date) -> Terms:
        in_force = [tariff for tariff in tariffs if _span(tariff).covers(day)]
        latest = max(_span(tariff).start for tariff in in_force)
        tariff, *rivals = (tariff for tariff in in_force if _span(tariff).start == latest)
        if rivals:
            # The company has divided its tariff by area, so the household must pick again.
            raise SourceError("list_gone")
        left_out: set[LeftOut] = set()
        fees = _energy_fees(tariff["energiledd"], with_vat, left_out)
        fees.append(Fee(name="tax", price=round(tax * with_vat, 6)))
        if tariff.get("effektledd"):
            left_out.add("peak_charge")
        peaks = _capacity_steps(tariff["fastledd"], with_vat, left_out)
        return Terms(Version(fees=tuple(fees), peaks=peaks), left_out)

    return timeline(label(company["netteier"]), map(_span, tariffs), (), terms_on, today)


def _url(company: str) -> str:
    if not re.fullmatch(COMPANY_ID, company):
        raise SourceError("list_gone")
    return f"{FILES_URL}/{company}.yml"


def _load(body: bytes) -> Any:
    if len(body) > MAX_FILE_BYTES:
        raise ValueError("the file is too large")
    # Home Assistant's own YAML loader would obey tags such as !include.
    return yaml.safe_load(body)


def _span(tariff: Any) -> Span:
    end = tariff.get("gyldig_til")
    return Span(day_of(tariff["gyldig_fra"]), day_of(end) if end else date.max)


def _energy_fees(energy: Any, with_vat: float, left_out: set[LeftOut]) -> list[Fee]:
    """Return the exceptions and then the base price, since the first fee that applies counts."""
    fees: list[Fee] = []
    for exception in energy.get("unntak") or ():
        try:
            fees += list(_exception(exception, with_vat))
        except ValueError, LookupError:
            left_out.add("energy_fee")
    # The collection does not define which of two overlapping exceptions wins.
    overlap = any(_conflict(*pair) for pair in combinations(fees[:100], 2))
    if overlap or energy.keys() - {"grunnpris", "unntak"}:
        left_out.add("energy_fee")
    return [*fees, Fee(name="energy", price=_kroner(energy["grunnpris"], with_vat))]


def _exception(exception: Any, with_vat: float) -> Iterator[Fee]:
    if exception.keys() - {"navn", "pris", "timer", "dager", "måneder"}:
        raise ValueError("an unknown condition")
    words = [DAYS[word] for word in exception.get("dager") or ["alle"]]
    ordinary, on_holidays = ({day for word in words for day in word[n]} for n in (0, 1))
    if (days := days_of(ordinary, on_holidays)) is None:
        raise ValueError("holidays that are not like Sundays")
    months = tuple(MONTHS[MONTH_NAMES.index(name)] for name in exception.get("måneder") or ())
    price, hours = _kroner(exception["pris"], with_vat), exception.get("timer")
    spans = hours if isinstance(hours, list) else str("0-23" if hours is None else hours).split(",")
    for span in spans:
        # The last hour is included: 6-21 ends at 22:00.
        first, _, last = str(span).partition("-")
        start, end = time(int(first)), time((time(int(last or first)).hour + 1) % 24)
        yield Fee(name="energy", price=price, start=start, end=end, months=months, **days)


def _conflict(one: Fee, other: Fee) -> bool:
    """Whether two fees set different prices for some hour."""

    def hours(fee: Fee) -> set[int]:
        length = (fee.end.hour - fee.start.hour) % 24 or 24
        return {(fee.start.hour + n) % 24 for n in range(length)}

    return one.price != other.price and all(
        (
            hours(one) & hours(other),
            set(one.weekdays or WEEKDAYS) & set(other.weekdays or WEEKDAYS),
            set(one.months or MONTHS) & set(other.months or MONTHS),
        )
    )


def _capacity_steps(fixed: Any, with_vat: float, left_out: set[LeftOut]) -> tuple[PeakRule, ...]:
    if (count := PEAKS_BY_METHOD.get(fixed["metode"])) is None:
        left_out.add(LEFT_OUT_BY_METHOD.get(fixed["metode"], "peak_charge"))
        return ()
    # Landing exactly on a threshold takes the higher step. Where it does not, the step begins
    # one watt higher.
    margin = 0.001 if fixed.get("terskel_inkludert") is False else 0.0
    listed = sorted((amount(step["terskel"]), amount(step["pris"])) for step in fixed["terskler"])
    if listed[0][0] != 0 or any(high[1] < low[1] for low, high in pairwise(listed)):
        left_out.add("peak_charge")
        return ()
    steps = tuple((kw and kw + margin, round(fee / 12 * with_vat, 2)) for kw, fee in listed)
    return (PeakRule(steps=steps, count=count, one_per_day=count > 1),)


def _kroner(ore: object, with_vat: float) -> float:
    return round(amount(ore) / 100 * with_vat, 6)
