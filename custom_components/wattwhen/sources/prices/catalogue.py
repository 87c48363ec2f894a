"""The integrations that list prices in attributes, described as data."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any
from zoneinfo import ZoneInfo

from ..quarters import PER_HOUR, Quarters, quarters_on, start_of
from ..rows import number
from ..settings import Includes
from ..units import PriceUnit

MARKET_ZONE = ZoneInfo("Europe/Berlin")
PRICE_KEYS = ("price", "value", "price_per_kwh", "value_inc_vat", "total", "per_kwh", "rate")
LONGEST_REPEAT = 4 * PER_HOUR

type Values = Mapping[str, Any]
type Contents = tuple[Includes, float | None]
# From an entity's unique ID, its attributes and its integration's settings.
type FindContents = Callable[[str, Values, Values], Contents]


def _always(includes: Includes, vat: float | None = None) -> FindContents:
    return lambda *_: (includes, vat)


@dataclass(frozen=True, kw_only=True)
class Listing:
    """Where one kind of price is listed. Patterns are searched for in unique IDs."""

    name: str
    # The entities that hold the lists. With none, it is the one that was picked.
    holders: tuple[str, ...] = ()
    # Which picked entities mean this listing. An integration's last listing takes the rest.
    picked: str = ""
    # The attributes that hold the lists. With none, any may.
    lists: tuple[str, ...] = ()
    price_keys: tuple[str, ...] = PRICE_KEYS
    unit: PriceUnit | None = None
    contents: FindContents = _always("spot")
    mend: Callable[[Quarters], Quarters] = dict
    # Where the same integration lists what an exported kWh is worth.
    export: Listing | None = None


def _holding(vat: bool, fees: bool) -> Includes:
    if fees:
        return "everything" if vat else "fees"
    return "vat" if vat else "spot"


def _adds_costs(template: object) -> bool:
    """Whether a cost template is anything but its integration's idle default."""
    idle = r"(\{\{(0(\.0*)?(\|float(\(0\))?)?|current_price)\}\})?"
    return not re.fullmatch(idle, re.sub(r"\s", "", str(template or "")))


def _nordpool(unique_id: str, attributes: Values, config: Values) -> Contents:
    # The ID ends in the rate with its dot removed: 025, 0255 or 0.
    rate = number("0." + unique_id.rpartition("_")[2][1:]) or 0.0
    fees = _adds_costs(config.get("additional_costs")) or bool(
        number(attributes.get("additional_costs_current_hour"))
    )
    return _holding(rate > 0, fees), rate


def _energi_data_service(unique_id: str, attributes: Values, config: Values) -> Contents:
    tariffs = attributes.get("tariffs")
    fees = isinstance(tariffs, Mapping) and any(tariffs.values())
    fees = fees or _adds_costs(config.get("cost_template"))
    return _holding(bool(config.get("vat", True)), fees), None


def _entsoe(unique_id: str, attributes: Values, config: Values) -> Contents:
    rate = max(number(config.get("VAT_value")) or 0.0, 0.0)
    return _holding(rate > 0, _adds_costs(config.get("modifyer"))), rate


def _ge_spot(unique_id: str, attributes: Values, config: Values) -> Contents:
    rate = max(number(str(attributes.get("vat")).rstrip("% ")) or 0.0, 0.0) / 100
    fees = any(number(config.get(key)) for key in ("additional_tariff", "energy_tax"))
    return _holding(rate > 0, fees), rate


def _repeat_to_market_midnight(values: Quarters) -> Quarters:
    """ENTSO-e leaves out the last slots of a day when they repeat the price before."""
    mended = dict(values)
    for quarter in values:
        if quarter + 1 not in values:
            day = quarters_on(start_of(quarter, MARKET_ZONE).date(), MARKET_ZONE)
            missing = range(quarter + 1, day.stop)
            if len(missing) <= LONGEST_REPEAT and values.keys().isdisjoint(missing):
                mended |= dict.fromkeys(missing, values[quarter])
    return mended


def _stromligning(today: str, tomorrow: str, includes: Includes) -> Listing:
    return Listing(
        name="Strømligning",
        holders=(f"^{today}_", f"^{tomorrow}_"),
        picked=f"^({today}|{tomorrow})_",
        lists=("prices",),
        unit=PriceUnit("DKK", 1.0),
        contents=_always(includes, 0.25),
    )


def _octopus(meter: str, includes: Includes) -> Listing:
    return Listing(
        name="Octopus Energy",
        holders=tuple(f"{meter}_{day}_day_rates$" for day in ("current", "next", "previous")),
        lists=("rates",),
        unit=PriceUnit("GBP", 1.0),
        contents=_always(includes),
    )


RAW = ("raw_today", "raw_tomorrow")
ANY_SENSOR = Listing(name="Home Assistant")
DANISH_SPOT = _stromligning("spotprice_vat", "tomorrow_spotprice_vat", "vat")
EPEX_MARKET = Listing(name="EPEX Spot", holders=(r"(?<!Total)(?<!Net) (Market)?Price$",))
FRANK_MARKET = Listing(name="Frank Energie", holders=(r"\.elec_market$",), lists=("prices",))
OCTOPUS_EXPORT = replace(_octopus("electricity_.*_export", "spot"), picked="_export_")
GE_SPOT = Listing(
    name="GE-Spot",
    holders=("^gespot_current_price_",),
    lists=("today_interval_prices", "tomorrow_interval_prices"),
)

LISTINGS: Mapping[str, tuple[Listing, ...]] = {
    "nordpool": (Listing(name="Nord Pool", lists=RAW, contents=_nordpool),),
    "energidataservice": (
        Listing(
            name="Energi Data Service",
            holders=("^(?!.*_co2_)",),
            lists=RAW,
            contents=_energi_data_service,
        ),
    ),
    "stromligning": (
        DANISH_SPOT,
        _stromligning("spotprice_ex_vat", "tomorrow_spotprice_ex_vat", "spot"),
        replace(
            _stromligning("current_price_ex_vat", "tomorrow_available_ex_vat", "fees"),
            export=DANISH_SPOT,
        ),
        replace(
            _stromligning("current_price_vat", "tomorrow_available_vat", "everything"),
            export=DANISH_SPOT,
        ),
    ),
    "entsoe": (
        Listing(
            name="ENTSO-e",
            holders=("avg_price$",),
            lists=("prices", "prices_today", "prices_tomorrow"),
            contents=_entsoe,
            mend=_repeat_to_market_midnight,
        ),
    ),
    "epex_spot": (
        Listing(
            name="EPEX Spot",
            holders=(" (Total|Net) Price$",),
            picked=" (Total|Net) Price$",
            contents=_always("everything"),
            export=EPEX_MARKET,
        ),
        EPEX_MARKET,
    ),
    "octopus_energy": (
        OCTOPUS_EXPORT,
        replace(_octopus("electricity_.*(?<!_export)", "everything"), export=OCTOPUS_EXPORT),
    ),
    "ge_spot": (
        replace(GE_SPOT, contents=_ge_spot, export=replace(GE_SPOT, price_keys=("raw_value",))),
    ),
    "frank_energie": (
        replace(FRANK_MARKET, picked=r"\.elec_market$"),
        replace(
            FRANK_MARKET,
            holders=(r"\.elec_markup$",),
            contents=_always("everything"),
            export=FRANK_MARKET,
        ),
    ),
    "cz_energy_spot_prices": (Listing(name="Czech Energy Spot Prices"),),
}
