"""Turns the components of an Eltariff tariff into fees and peak rules.

How components add up, and what a peak is, are given as pseudo-code. Only known forms are accepted.
"""

import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from ...core.tariffs import (
    Fee,
    PeakRule,
    Version,
    Weight,
)
from ...core.tariffs.validation import MAX_PEAK_COUNT
from .client import amount
from .eltariff_calendar import Calendar, InexpressibleError
from .price_list import LeftOut
from .timeline import Terms

SUM_OF_ENERGY = re.compile(r"sum\(energy\((\w+)\)\*price\(\1\)\)")
SUM_OF_PEAKS = re.compile(r"sum\(peak\((\w+)\)\*price\(\1\)\)")
# One term of `peak(main)` or `max(peak(day),peak(night)/2)`.
PEAK_TERM = re.compile(r"peak\(([\w#]+)\)(?:([*/])(\d+(?:\.\d+)?))?")
MINUTES = {"PT15M": 15, "PT30M": 30, "PT60M": 60, "PT1H": 60}


def is_tax(component: Any) -> bool:
    """Whether a component is the state's energy tax."""
    return bool(component.get("reference") == "tax")


def read_terms(
    tariff: Any,
    energy: Sequence[Any],
    power: Sequence[Any],
    patterns: Any,
    with_vat: float,
    day: date,
) -> Terms:
    """Return the terms that a day's energy and power components make."""
    calendar = Calendar(patterns, day)
    fees: list[Fee] = []
    peaks: list[PeakRule] = []
    left_out: set[LeftOut] = set()
    for number, component in enumerate(energy, 1):
        # Components add up, as fees do that have different names.
        name = "tax" if is_tax(component) else "energy"
        if any(fee.name == name for fee in fees):
            name = f"{name} {number}"
        try:
            fees += _fees(tariff, component, name, calendar, with_vat)
        except InexpressibleError as error:
            left_out.add(error.kind)
    for component in power:
        try:
            peaks += _peak_rules(tariff, component, calendar, with_vat)
        except InexpressibleError as error:
            left_out.add(error.kind)
    if calendar.has_odd_holidays:
        left_out.add("holidays")
    version = Version(fees=tuple(fees), peaks=tuple(peaks), holidays=calendar.holidays())
    return Terms(version, left_out)


def _fees(tariff: Any, component: Any, name: str, calendar: Calendar, with_vat: float) -> list[Fee]:
    kind, prices = component.get("type", "fixed"), tariff.get("energyPrice") or {}
    if kind == "kwh":
        # What earlier versions of the specification called a fixed price.
        kind = "fixed"
    if kind == "dynamic":
        raise InexpressibleError("dynamic_price")
    unit = component.get("unit") or prices.get("unit") or "kWh"
    if kind not in ("fixed", "spot") or unit != "kWh" or not _adds_up(prices, SUM_OF_ENERGY):
        raise InexpressibleError("energy_fee")
    share = amount(component["spotPriceSettings"]["multiplier"]) if kind == "spot" else 0.0
    price = _price(component, with_vat) if kind == "fixed" or component.get("price") else 0.0
    windows = calendar.windows(component.get("recurringPeriods") or (), "energy_fee")
    return [Fee(name=name, price=price, spot_share=share, **asdict(when)) for when in windows]


def _peak_rules(tariff: Any, component: Any, calendar: Calendar, with_vat: float) -> list[PeakRule]:
    if component.get("type") == "dynamic":
        raise InexpressibleError("dynamic_price")
    if not (price := _price(component, with_vat)):
        return []
    unit = component.get("unit") or tariff["powerPrice"].get("unit") or "kW"
    if unit.lower() == "kvar":
        raise InexpressibleError("reactive_power")
    settings = component.get("peakIdentificationSettings") or {}
    minutes = MINUTES.get(settings.get("peakDuration", ""), 0)
    count = settings.get("numberOfPeaksForAverageCalculation") or 1
    one_per = settings.get("peakIdentificationPeriod", "")
    if not (
        unit == "kW"
        and price > 0
        and minutes
        and count in range(1, MAX_PEAK_COUNT + 1)
        and (one_per == "P1D" or MINUTES.get(one_per) == minutes or (one_per, count) == ("P1M", 1))
        and tariff.get("billingPeriod", "P1M") == "P1M"
        and _adds_up(tariff["powerPrice"], SUM_OF_PEAKS)
    ):
        raise InexpressibleError("peak_charge")
    rule = PeakRule(
        price_per_kw=price,
        mean_minutes=minutes,
        count=int(count),
        one_per_day=one_per == "P1D" and count > 1,
        weights=_weights(component, settings.get("peakFunction"), calendar),
    )
    return [rule]


def _weights(component: Any, function: object, calendar: Calendar) -> tuple[Weight, ...]:
    """Return what each window counts for in a peak. Times outside them count for nothing."""
    text = str(function).replace(" ", "")
    terms = found[1].split(",") if (found := re.fullmatch(r"max\((.*)\)", text)) else [text]
    periods, weights = component.get("recurringPeriods") or (), list[Weight]()
    for term in terms:
        if not (found := PEAK_TERM.fullmatch(term)):
            raise InexpressibleError("peak_charge")
        reference, operator, number = found.groups()
        own = [period for period in periods if period.get("reference") == reference]
        if periods and not own:
            raise InexpressibleError("peak_charge")
        weight = 1 / float(number) if operator == "/" else float(number or 1)
        weights += (
            Weight(weight=weight, **asdict(when)) for when in calendar.windows(own, "peak_charge")
        )
    if weights == [Weight(weight=1)]:
        return ()
    # The first weight that applies counts, and `max` wants the highest.
    return (*sorted(weights, key=lambda each: -each.weight), Weight(weight=0))


def _adds_up(prices: Any, known: re.Pattern[str]) -> bool:
    function = prices.get("costFunction")
    return not function or bool(known.fullmatch(function.replace(" ", "")))


def _price(component: Any, with_vat: float) -> float:
    if component["price"].get("currency", "SEK") != "SEK":
        raise ValueError("another currency")
    return round(amount(component["price"]["priceExVat"]) * with_vat, 6)
