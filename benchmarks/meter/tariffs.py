"""A month's whole bill under two real grid tariffs, for a home with a car.

A revision that cannot express a tariff is run with each way to approximate it.
"""

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import time
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from wattwhen.slots import Slots
from wattwhen.tariffs import WORKING_DAYS, Fee, PeakRule, Support, Tariff, Version, Weight, invoice

from .commuter_month import EFFICIENCY, TARGET_KWH, Lived, on_arrival, planned
from .revisions import Revision
from .weeks import HOURS, Site, Week, read_week

Options = Mapping[str, Mapping[str, Any]]

# The simulated home counts in euros.
NOK, SEK = 1 / 11.7, 1 / 10.9
HOLIDAYS = {"holidays_as_sundays": True}


@dataclass(frozen=True, kw_only=True)
class Case:
    """`options` says the tariff in the forms. `approximations` use only release 0.1.0's fields."""

    name: str
    site: Site
    charge_kw: float
    crown: float
    tariff: Tariff
    options: Options
    approximations: Mapping[str, Options]


def _norway() -> Case:
    steps = [(kw, fee * NOK) for kw, fee in ((0, 150), (2, 250), (5, 420), (10, 585), (15, 755))]
    days = {"start": "06:00", "end": "22:00", "weekdays": list(WORKING_DAYS)}
    bill = {"fee": 0.314 * NOK, "grid_fees": [{"price": 0.15 * NOK, **days}]}
    day_fee = Fee(price=0.464 * NOK, start=time(6), end=time(22), weekdays=WORKING_DAYS, **HOLIDAYS)
    version = Version(
        vat_percent=25,
        support=Support(threshold=0.77 * NOK, share=0.9),
        monthly_cap_kwh=5000,
        fees=(day_fee, Fee(price=0.314 * NOK)),
        peaks=(PeakRule(steps=tuple(steps), count=3, one_per_day=True),),
    )
    return Case(
        name="Norway: Elvia's steps and strømstøtte on DK1's prices, January 2026, in NOK",
        site=Site(
            zone="DK1", first_day="2026-01-01", load="refit-h20_15min", load_scale=2, days=31
        ),
        charge_kw=7.4,
        crown=NOK,
        tariff=Tariff(versions=(version,), country="NO"),
        options={
            "bill": bill | {"grid_fees": [bill["grid_fees"][0] | HOLIDAYS]},
            "support": {
                "support_threshold": 0.77 * NOK,
                "support_percent": 90,
                "monthly_cap_kwh": 5000,
            },
            "peak": {
                "peak_steps": [{"from_kw": kw, "fee": fee} for kw, fee in steps],
                "peak_count": 3,
                "one_peak_per_day": True,
            },
        },
        approximations={
            "a price per kW above 4.8 kW": {
                "bill": bill,
                "peak": {"peak_price": 170 * NOK, "free_peak_kw": 4.8},
            },
            "an import limit of 4.8 kW": {"bill": bill, "connection": {"import_limit_kw": 4.8}},
        },
    )


def _gothenburg() -> Case:
    winter = ("nov", "dec", "jan", "feb", "mar")
    days = {"start": "07:00", "end": "20:00", "weekdays": list(WORKING_DAYS), "months": winter}
    counted = Weight(
        weight=1, start=time(7), end=time(20), weekdays=WORKING_DAYS, months=winter, **HOLIDAYS
    )
    rule = PeakRule(
        price_per_kw=135 * SEK, count=3, one_per_day=True, weights=(counted, Weight(weight=0))
    )
    # Tax, transfer and markup. They are the same at all hours, and so move no plan.
    bill, fuse = {"fee": 0.75 * SEK}, {"fuse_amperes": 20}
    version = Version(vat_percent=25, fees=(Fee(price=0.75 * SEK),), peaks=(rule,))
    return Case(
        name="Göteborg's time-divided tariff on SE3's prices, December 2025, in SEK",
        site=Site(
            zone="SE3", first_day="2025-12-01", load="refit-h20_15min", load_scale=2, days=31
        ),
        charge_kw=11,
        crown=SEK,
        tariff=Tariff(versions=(version,), country="SE"),
        options={
            "bill": bill,
            "connection": fuse,
            "peak": {
                "peak_price": 135 * SEK,
                "peak_count": 3,
                "one_peak_per_day": True,
                "peak_hours": [{"percent": 100, **days, **HOLIDAYS}],
                "only_peak_hours": True,
            },
        },
        approximations={
            "a price per kW at all hours": {
                "bill": bill,
                "connection": fuse,
                "peak": {"peak_price": 135 * SEK},
            },
            "an invented fee in the hours that count": {
                "bill": bill | {"grid_fees": [{"price": 5 * SEK, **days}]},
                "connection": fuse,
            },
        },
    )


CASES = (_norway(), _gothenburg())


def report(args: Namespace, revisions: Sequence[Revision]) -> None:
    """Print each month's bill for charging on arrival, and for each revision."""
    for case in CASES:
        week = read_week(args.data, case.site)
        print(f"\n{case.name}\n")
        print("| Charging | Energy | Peak charge | Whole bill | kWh short |\n" + "| --- " * 5 + "|")
        _print_row("On arrival", case, week, on_arrival(week, case.charge_kw))
        for revision in revisions:
            for name, lived in _runs(args, revision, case):
                _print_row(name, case, week, lived)


def _runs(args: Namespace, revision: Revision, case: Case) -> Iterator[tuple[str, Lived]]:
    job = (planned, args.data, case.site, case.charge_kw)
    country, support = case.tariff.country, case.tariff.versions[0].support
    if (revision.folder / "custom_components/wattwhen/core/tariffs").is_dir():
        yield revision.name, revision.run(*job, case.options, country, None)
        return
    # A template in the price integration can take the support off.
    taken_off = support and (support.threshold, support.share)
    for name, options in case.approximations.items():
        yield f"{revision.name}, with {name}", revision.run(*job, options, country, taken_off)


def _print_row(name: str, case: Case, week: Week, lived: Lived) -> None:
    slots = Slots(week.time(week.slots.start), 15, len(week.slots))
    spot, kwh = week.spot[week.slots].tolist(), lived.grid_kw * HOURS
    bill = invoice(case.tariff, slots, ZoneInfo(week.zone.time_zone), spot, kwh.tolist())
    energy = bill.total - bill.peaks
    # What the car lacks at the month's end is bought at the month's mean price.
    energy += (TARGET_KWH - lived.last_kwh) / EFFICIENCY * energy / np.sum(kwh)
    cells = [amount / case.crown for amount in (energy, bill.peaks, energy + bill.peaks)]
    figures = " | ".join(f"{cell:.1f}" for cell in (*cells, lived.short_kwh))
    print(f"| {name}{' (planning failed at times)' * lived.failed} | {figures} |", flush=True)
