"""DataHub, Fri nettleie and Eltariff on loopback, with invented companies' replies.

The figures of Radius, Elvia and Göteborg Energi are those that they published for 2026.
"""

import asyncio
import io
import json
import tarfile
from datetime import timedelta

import yaml
from aiohttp import web
from homeassistant.util import dt as dt_util

from custom_components.wattwhen.sources.grid_companies import datahub, eltariff, fri_nettleie

RADIUS, ENERGINET = "5790000705689", "5790000432752"
GOTEBORG = "5563792729"


def charge(code, prices, start="2025-10-01", end=None, gln=RADIUS, note="Nettarif C"):
    """A record of DataHub's. A flat price has only its first column."""
    prices = prices if isinstance(prices, list) else [prices] + [None] * 23
    return {
        "GLN_Number": gln,
        "ChargeType": "D03",
        "ChargeTypeCode": code,
        "Note": note,
        "ValidFrom": f"{start}T00:00:00",
        "ValidTo": end and f"{end}T00:00:00",
    } | {f"Price{hour}": price for hour, price in enumerate(prices, 1)}


def danish_day(low, high, peak):
    return [low] * 6 + [high] * 11 + [peak] * 4 + [high] * 3


def norwegian_tariff(start="2025-07-01", end=None, **changes):
    steps = {0: 1440, 2: 2400, 5: 4032, 10: 5616, 15: 7248}
    day_rate = {"navn": "Dag", "timer": "6-21", "dager": ["virkedag"], "pris": 28.99}
    return {
        "kundegrupper": ["husholdning", "fritid"],
        "gyldig_fra": start,
        **({"gyldig_til": end} if end else {}),
        "energiledd": {"grunnpris": 16.99, "unntak": [day_rate]},
        "fastledd": {
            "metode": "TRE_DØGNMAX_MND",
            "terskel_inkludert": True,
            "terskler": [{"terskel": kw, "pris": fee} for kw, fee in steps.items()],
        },
    } | changes


def dated(start="2026-01-01", end="2027-01-01"):
    return {"validPeriod": {"fromIncluding": start, "toExcluding": end}}


def active(start, end, include=("all",), exclude=(), reference="main"):
    """A recurring period of Eltariff's, with one window."""
    window = {
        "fromIncluding": f"{start}:00",
        "toExcluding": f"{end}:00",
        "calendarPatternReferences": {"include": list(include), "exclude": list(exclude)},
    }
    return {"reference": reference, "frequency": "P1D", "activePeriods": [window]}


def energy(before_vat, *periods, **changes):
    price = {"priceExVat": before_vat, "priceIncVat": before_vat * 1.25, "currency": "SEK"}
    fields = {"type": "fixed", "reference": "main", "unit": "kWh", "price": price}
    return fields | dated() | {"recurringPeriods": list(periods) or None} | changes


def power(before_vat, *periods, settings=None, **changes):
    usual = {
        "peakFunction": "peak(main)",
        "peakIdentificationPeriod": "P1D",
        "peakDuration": "PT1H",
        "numberOfPeaksForAverageCalculation": 3,
    }
    fields = {"type": "peak", "unit": "kW", "peakIdentificationSettings": usual | (settings or {})}
    return energy(before_vat, *periods) | fields | changes


def swedish_tariff(product="villa", fees=None, peaks=(), **changes):
    fees = [energy(0.184), energy(0.36, reference="tax")] if fees is None else fees
    return {
        "name": product.title(),
        "product": product,
        "companyName": "Göteborg Energi Nät AB",
        "companyOrgNo": "556379-2729",
        "direction": "consumption",
        "billingPeriod": "P1M",
        "energyPrice": {"costFunction": "sum(energy(c)*price(c))", "components": fees},
        "powerPrice": {"costFunction": "sum(peak(c)*price(c))", "components": list(peaks)},
        **dated(),
    } | changes


def time_divided():
    working_days = active("07:00", "20:00", ["weekdays"], ["holidays"])
    peaks = [
        power(108, working_days, **dated("2026-01-01", "2026-04-01")),
        power(0, **dated("2026-04-01", "2026-11-01")),
        power(108, working_days, **dated("2026-11-01", "2027-01-01")),
    ]
    return swedish_tariff("tidsindelad", peaks=peaks)


class GridServices:
    """Answers as the three services do, from its attributes, or else with `failure`."""

    def __init__(self):
        self.asked = []
        self.failure = None
        self.hanging = None
        self.address = None
        self.danish = [
            charge("DT_C_01", danish_day(0.1062, 0.3185, 0.9556), end="2026-04-01"),
            charge("DT_C_01", danish_day(0.1062, 0.1593, 0.4141), "2026-04-01", "2026-10-01"),
            charge("40000", 0.043, "2025-01-01", gln=ENERGINET),
            charge("41000", 0.072, "2025-01-01", gln=ENERGINET),
            charge("EA-001", 0.008, "2025-01-01", gln=ENERGINET),
        ]
        self.norwegian = {"elvia": {"netteier": "Elvia AS", "tariffer": [norwegian_tariff()]}}
        self.swedish = [swedish_tariff(peaks=[power(39.2)]), time_divided()]
        self.patterns = [{"reference": "holidays", "frequency": "P1Y", "days": [], "dates": []}]
        self.swedish_server = None

    async def start(self, aiohttp_server, monkeypatch):
        app = web.Application()
        app.router.add_get("/{path:.*}", self._answer)
        self.address = str((await aiohttp_server(app, host="127.0.0.1")).make_url(""))
        self.swedish_server = f"{self.address}/goteborg/v0"
        monkeypatch.setattr(datahub, "URL", f"{self.address}/datahub")
        monkeypatch.setattr(fri_nettleie, "ARCHIVE_URL", f"{self.address}/archive")
        monkeypatch.setattr(fri_nettleie, "FILES_URL", f"{self.address}/tariffer")
        monkeypatch.setattr(eltariff, "CATALOGUE_URL", f"{self.address}/catalogue")
        return self

    def minutes_asked(self):
        return [(at - self.asked[0][0]) // timedelta(minutes=1) for at, _ in self.asked]

    async def _answer(self, request):
        self.asked.append((dt_util.utcnow(), request.rel_url))
        if self.hanging:
            self.hanging.set()
            await asyncio.Event().wait()
        if self.failure:
            return web.Response(**self.failure)
        match request.path.split("/")[1:]:
            case ["datahub"]:
                return web.json_response({"records": self._records(request.query)})
            case ["archive"]:
                return web.Response(body=self._archive())
            case ["tariffer", name] if name.removesuffix(".yml") in self.norwegian:
                return web.Response(body=self._file(name.removesuffix(".yml")))
            case ["catalogue"]:
                company = {"companyName": "Göteborg Energi Nät AB", "companyOrgNo": "556379-2729"}
                return web.json_response([company | {"apiUrl": self.swedish_server}] * 2)
            case ["goteborg", "v0", "tariffs"]:
                reply = {"tariffs": self.swedish, "calendarPatterns": self.patterns}
                return web.json_response(reply)
            case _:
                return web.Response(status=404)

    def _records(self, query):
        wanted = json.loads(query["filter"]).items()
        return [
            {column: record[column] for column in query["columns"].split(",")}
            for record in self.danish
            if all(record[column] in values for column, values in wanted)
        ]

    def _file(self, name):
        return yaml.safe_dump(self.norwegian[name], allow_unicode=True).encode()

    def _archive(self):
        files = {f"tariffer/{name}.yml": self._file(name) for name in self.norwegian}
        files |= {"tariffer/old/merged.yml": b"netteier: Gone", "tariffer/broken.yml": b"{"}
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz") as archive:
            for path, contents in files.items():
                member = tarfile.TarInfo(f"fri-nettleie-main/{path}")
                member.size = len(contents)
                archive.addfile(member, io.BytesIO(contents))
        return packed.getvalue()
