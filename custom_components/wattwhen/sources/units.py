"""Reads units of price and of CO₂ intensity. A unit is never guessed from a value's size."""

import re
from typing import NamedTuple

KWH_IN = {"wh": 0.001, "kwh": 1.0, "mwh": 1000.0}
GRAMS_IN = {"g": 1.0, "kg": 1000.0, "t": 1e6, "lb": 453.59237, "lbs": 453.59237}

KRONER = ("DKK", "SEK", "NOK", "ISK")
DOLLARS = ("USD", "AUD", "CAD", "NZD", "SGD")
# Each spelling, and the currencies that it may mean, the likeliest first.
WHOLE = {
    "€": ("EUR",),
    "euro": ("EUR",),
    "£": ("GBP",),
    "$": DOLLARS,
    "kr": KRONER,
    "kč": ("CZK",),
    "zł": ("PLN",),
    "lei": ("RON",),
    "ft": ("HUF",),
    "yen": ("JPY",),
}
HUNDREDTHS = {
    **dict.fromkeys(("c", "ct", "cent", "cents", "snt"), ("EUR", *DOLLARS)),
    **dict.fromkeys(("€ct", "€c", "eurocent"), ("EUR",)),
    **dict.fromkeys(("p", "pence"), ("GBP",)),
    **dict.fromkeys(("øre", "ore"), KRONER),
    "¢": (*DOLLARS, "EUR"),
    "öre": ("SEK", *KRONER),
    "rp": ("CHF",),
    "gr": ("PLN",),
    "bani": ("RON", "MDL"),
    "kopiyky": ("UAH",),
    "luma": ("AMD",),
    "tetri": ("GEL",),
    "qəpik": ("AZN",),
}


class PriceUnit(NamedTuple):
    """A currency, and what turns a value into whole units of it per kWh."""

    currency: str
    factor: float


def price_unit(unit: object, stated_currency: object, home_currency: str) -> PriceUnit | None:
    """Read a unit such as `Öre/kWh`. For `kr` or `c`, the stated or the home's currency decides."""
    written, _, energy = str(unit).replace(" ", "").partition("/")
    money = written.lower().rstrip(".")
    if (kwh := KWH_IN.get(energy.lower())) is None:
        return None
    if written == "GBp":
        money = "p"
    if candidates := WHOLE.get(money) or HUNDREDTHS.get(money):
        if isinstance(stated_currency, str) and re.fullmatch("[A-Z]{3}", stated_currency):
            currency = stated_currency
        else:
            currency = home_currency if home_currency in candidates else candidates[0]
        return PriceUnit(currency, (0.01 if money in HUNDREDTHS else 1.0) / kwh)
    return PriceUnit(money.upper(), 1 / kwh) if re.fullmatch("[a-z]{3}", money) else None


def co2_factor(unit: object) -> float | None:
    """Return what turns a unit such as `lb CO2/MWh` into grams per kWh."""
    found = re.fullmatch(
        r"(g|kg|t|lbs?)(?:co[2₂][-_]?(?:eq?)?)?/([km]?wh)", str(unit).replace(" ", "").lower()
    )
    return GRAMS_IN[found[1]] / KWH_IN[found[2]] if found else None
