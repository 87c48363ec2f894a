"""The integrations that list prices in attributes, described as data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from ..quarters import Quarters
from ..settings import Includes
from ..units import PriceUnit
from . import contents, energi_data_service
from .contents import FindContents, always
from .formulas import Formula
from .market_day import repeat_to_market_midnight
from .setup import Setup

PRICE_KEYS = ("price", "value", "price_per_kwh", "value_inc_vat", "total", "per_kwh", "rate")
SPOT = always("spot")
DANISH_VAT = 0.25


class StandIn(NamedTuple):
    """An entity to read when a holder is disabled, and what to multiply its prices by."""

    holder: str
    pattern: str
    factor: float


@dataclass(frozen=True, kw_only=True)
class Listing:
    """Where one kind of price is listed. Patterns are searched for in unique IDs."""

    name: str | None
    # The entities that hold today's list and tomorrow's. None means the picked entity.
    holders: tuple[str, ...] = ()
    # Entities with earlier days, which are not missed if they are disabled.
    past_holders: tuple[str, ...] = ()
    stand_ins: tuple[StandIn, ...] = ()
    # Which picked entities mean this listing. An integration's last listing takes the rest.
    picked: str = ""
    # The attributes that hold the lists. None means any attribute.
    lists: tuple[str, ...] = ()
    # Whether the lists are today's and tomorrow's, with times of day and no dates.
    by_clock: bool = False
    price_keys: tuple[str, ...] = PRICE_KEYS
    unit: PriceUnit | None = None
    contents: FindContents = SPOT
    fill_gaps: Callable[[Quarters], Quarters] = lambda prices: prices
    # Where the same integration lists the spot price, or what else an exported kWh earns.
    spot: Listing | None = None

    # For spot prices that must be worked out from the sensor's: how it made those from them,
    formula: Callable[[Setup], Formula | None] | None = None
    # the option with the household's template, without which there is nothing to work out,
    template_option: str | None = None
    # and the days for which the formula does not know the fees.
    unknown_fees: Callable[[Setup], Callable[[date], bool]] = lambda _: lambda _: False


def _stromligning(today: str, tomorrow: str, includes: Includes) -> Listing:
    holders = f"^{today}_", f"^{tomorrow}_"
    return Listing(
        name="Strømligning",
        holders=holders,
        # Each entity has a twin with or without VAT, and those without are disabled by default.
        stand_ins=tuple(map(_vat_twin, holders)),
        picked=f"^({today}|{tomorrow})_",
        lists=("prices",),
        unit=PriceUnit("DKK", 1.0),
        contents=always(includes, DANISH_VAT if includes != "spot" else None),
    )


def _vat_twin(holder: str) -> StandIn:
    if "_ex_vat" in holder:
        return StandIn(holder, holder.replace("_ex_vat", "_vat"), 1 / (1 + DANISH_VAT))
    return StandIn(holder, holder.replace("_vat", "_ex_vat"), 1 + DANISH_VAT)


def _octopus(meter: str, includes: Includes) -> Listing:
    return Listing(
        name="Octopus Energy",
        holders=(f"{meter}_current_day_rates$", f"{meter}_next_day_rates$"),
        past_holders=(f"{meter}_previous_day_rates$",),
        lists=("rates",),
        unit=PriceUnit("GBP", 1.0),
        contents=always(includes),
    )


RAW = ("raw_today", "raw_tomorrow")
ANY_SENSOR = Listing(name=None)
DANISH_SPOT = _stromligning("spotprice_vat", "tomorrow_spotprice_vat", "vat")
ENERGI_DATA = Listing(name="Energi Data Service", holders=("^(?!.*_co2_)",), lists=RAW)
NORD_POOL = Listing(name="Nord Pool", lists=RAW)
ENTSOE = Listing(
    name="ENTSO-e",
    holders=("avg_price$",),
    lists=("prices", "prices_today", "prices_tomorrow"),
    fill_gaps=repeat_to_market_midnight,
)
EPEX_MARKET = Listing(
    name="EPEX Spot",
    holders=(r"(?<!Total)(?<!Net) (Market)?Price$",),
    contents=contents.epex_market,
)
CZECH_SPOT = Listing(name="Czech Energy Spot Prices", holders=("^current_spot_electricity_price",))
FRANK_MARKET = Listing(name="Frank Energie", holders=(r"\.elec_market$",), lists=("prices",))
OCTOPUS_EXPORT = replace(_octopus("electricity_.*_export", "spot"), picked="_export_")
GE_SPOT = Listing(
    name="GE-Spot",
    holders=("^gespot_current_price_",),
    lists=("today_interval_prices", "tomorrow_interval_prices"),
)

LISTINGS: Mapping[str, tuple[Listing, ...]] = {
    "nordpool": (
        replace(
            NORD_POOL,
            contents=contents.nordpool,
            spot=replace(
                NORD_POOL, formula=contents.nordpool_formula, template_option="additional_costs"
            ),
        ),
    ),
    "energidataservice": (
        replace(
            ENERGI_DATA,
            contents=energi_data_service.contents,
            spot=replace(
                ENERGI_DATA,
                formula=energi_data_service.formula,
                unknown_fees=energi_data_service.has_unknown_tariffs,
            ),
        ),
    ),
    "stromligning": (
        DANISH_SPOT,
        _stromligning("spotprice_ex_vat", "tomorrow_spotprice_ex_vat", "spot"),
        replace(
            _stromligning("current_price_ex_vat", "tomorrow_available_ex_vat", "fees"),
            spot=DANISH_SPOT,
        ),
        replace(
            _stromligning("current_price_vat", "tomorrow_available_vat", "everything"),
            spot=DANISH_SPOT,
        ),
    ),
    "entsoe": (
        replace(
            ENTSOE,
            contents=contents.entsoe,
            spot=replace(ENTSOE, formula=contents.entsoe_formula, template_option="modifyer"),
        ),
    ),
    "epex_spot": (
        Listing(
            name="EPEX Spot",
            holders=(" (Total|Net) Price$",),
            picked=" (Total|Net) Price$",
            contents=always("everything"),
            spot=EPEX_MARKET,
        ),
        EPEX_MARKET,
    ),
    "octopus_energy": (
        OCTOPUS_EXPORT,
        replace(_octopus("electricity_.*(?<!_export)", "everything"), spot=OCTOPUS_EXPORT),
    ),
    "ge_spot": (
        Listing(
            name="GE-Spot",
            holders=("^gespot_export_current_price_",),
            picked="^gespot_export_",
            lists=("export_today_prices", "export_tomorrow_prices"),
            by_clock=True,
        ),
        replace(
            GE_SPOT, contents=contents.ge_spot, spot=replace(GE_SPOT, price_keys=("raw_value",))
        ),
    ),
    "frank_energie": (
        replace(FRANK_MARKET, picked=r"\.elec_market$"),
        replace(
            FRANK_MARKET,
            holders=(r"\.elec_markup$",),
            contents=always("everything"),
            spot=FRANK_MARKET,
        ),
    ),
    "cz_energy_spot_prices": (
        replace(
            CZECH_SPOT,
            holders=("^current_buy_electricity_price",),
            picked="_buy_",
            contents=contents.czech_buy,
            spot=CZECH_SPOT,
        ),
        replace(CZECH_SPOT, holders=("^current_sell_electricity_price",), picked="_sell_"),
        CZECH_SPOT,
    ),
}
