"""The integrations that list prices in attributes, described as data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ..quarters import Quarters
from ..settings import Includes
from ..units import PriceUnit
from . import quirks
from .quirks import FindContents, Values, always

PRICE_KEYS = ("price", "value", "price_per_kwh", "value_inc_vat", "total", "per_kwh", "rate")
SPOT = always("spot")


@dataclass(frozen=True, kw_only=True)
class Listing:
    """Where one kind of price is listed. Patterns are searched for in unique IDs."""

    name: str | None
    # The entities that hold the lists. With none, it is the one that was picked.
    holders: tuple[str, ...] = ()
    # Which picked entities mean this listing. An integration's last listing takes the rest.
    picked: str = ""
    # The attributes that hold the lists. With none, any may.
    lists: tuple[str, ...] = ()
    # Whether the lists are today's and tomorrow's, with times of day and no dates.
    by_clock: bool = False
    price_keys: tuple[str, ...] = PRICE_KEYS
    unit: PriceUnit | None = None
    contents: FindContents = SPOT
    mend: Callable[[Quarters, Values], Quarters] = lambda prices, _: prices
    # Where the same integration lists what an exported kWh is worth.
    export: Listing | None = None


def _stromligning(today: str, tomorrow: str, includes: Includes) -> Listing:
    return Listing(
        name="Strømligning",
        holders=(f"^{today}_", f"^{tomorrow}_"),
        picked=f"^({today}|{tomorrow})_",
        lists=("prices",),
        unit=PriceUnit("DKK", 1.0),
        contents=always(includes, 0.25),
    )


def _octopus(meter: str, includes: Includes) -> Listing:
    return Listing(
        name="Octopus Energy",
        holders=tuple(f"{meter}_{day}_day_rates$" for day in ("current", "next", "previous")),
        lists=("rates",),
        unit=PriceUnit("GBP", 1.0),
        contents=always(includes),
    )


RAW = ("raw_today", "raw_tomorrow")
ANY_SENSOR = Listing(name=None)
DANISH_SPOT = _stromligning("spotprice_vat", "tomorrow_spotprice_vat", "vat")
ENERGI_DATA = Listing(name="Energi Data Service", holders=("^(?!.*_co2_)",), lists=RAW)
EPEX_MARKET = Listing(name="EPEX Spot", holders=(r"(?<!Total)(?<!Net) (Market)?Price$",))
FRANK_MARKET = Listing(name="Frank Energie", holders=(r"\.elec_market$",), lists=("prices",))
OCTOPUS_EXPORT = replace(_octopus("electricity_.*_export", "spot"), picked="_export_")
GE_SPOT = Listing(
    name="GE-Spot",
    holders=("^gespot_current_price_",),
    lists=("today_interval_prices", "tomorrow_interval_prices"),
)

LISTINGS: Mapping[str, tuple[Listing, ...]] = {
    "nordpool": (Listing(name="Nord Pool", lists=RAW, contents=quirks.nordpool),),
    "energidataservice": (
        replace(
            ENERGI_DATA,
            contents=quirks.energi_data_service,
            export=replace(
                ENERGI_DATA,
                contents=quirks.energi_data_service_spot,
                mend=quirks.without_danish_tariffs,
            ),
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
            contents=quirks.entsoe,
            mend=quirks.repeat_to_market_midnight,
        ),
    ),
    "epex_spot": (
        Listing(
            name="EPEX Spot",
            holders=(" (Total|Net) Price$",),
            picked=" (Total|Net) Price$",
            contents=always("everything"),
            export=EPEX_MARKET,
        ),
        EPEX_MARKET,
    ),
    "octopus_energy": (
        OCTOPUS_EXPORT,
        replace(_octopus("electricity_.*(?<!_export)", "everything"), export=OCTOPUS_EXPORT),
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
            GE_SPOT, contents=quirks.ge_spot, export=replace(GE_SPOT, price_keys=("raw_value",))
        ),
    ),
    "frank_energie": (
        replace(FRANK_MARKET, picked=r"\.elec_market$"),
        replace(
            FRANK_MARKET,
            holders=(r"\.elec_markup$",),
            contents=always("everything"),
            export=FRANK_MARKET,
        ),
    ),
    "cz_energy_spot_prices": (Listing(name="Czech Energy Spot Prices"),),
}
