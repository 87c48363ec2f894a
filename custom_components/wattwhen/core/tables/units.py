"""The units that headings name. The size of a number never tells its unit."""

import re

# What to multiply by for money per kWh.
PRICE_UNITS = {"MWh": 0.001, "kWh": 1.0, "cents": 0.01}
# What to multiply by for kW or, for the energy of each row's interval, kWh.
POWER_UNITS = {"W": 0.001, "kW": 1.0, "Wh": 0.001, "kWh": 1.0}

_PRICES = {
    "cents": r"\b([oöø]re|(euro)?cents?|ct|c|snt|sentt?i|p|pence|rp|gr|bani|hal)\b.{0,5}kwh",
    "MWh": r"mwh",
    "kWh": r"kwh",
}
# Any other word for money may well be a hundredth.
_MONEY_PER_KWH = re.compile(r"([^\W\d_]+)\.?/ ?kwh")
_WHOLE_MONEY = re.compile(r"[a-z]{3}|kr|kron(or|er)|euros?|zł|kč|fr|price|pr[ei]+j?s|hinta|cost")
# Nord Pool's and Energinet's exports give only the currency.
_EXCHANGES = r"delivery start \(|price area"
_POWERS = {
    "kWh": r"\bkwh\b",
    "Wh": r"\bwh\b",
    "kW": r"\b(kw|kilowatts?)\b",
    "W": r"\b(w|watts?)\b",
}


def price_unit(name: str, title: str) -> str | None:
    """Return the one of `PRICE_UNITS` that a column's name, or else the text above it, gives."""
    exchange = "MWh" if re.search(_EXCHANGES, title) else None
    unit = _named(_PRICES, name) or exchange or _named(_PRICES, title)
    money = _MONEY_PER_KWH.search(name) or _MONEY_PER_KWH.search(title)
    return None if unit == "kWh" and money and not _WHOLE_MONEY.fullmatch(money[1]) else unit


def power_unit(name: str) -> str | None:
    """Return the one of `POWER_UNITS` that a column's name gives."""
    return _named(_POWERS, name)


def currency(name: str) -> str | None:
    """Return the currency that a column's name gives."""
    match = re.search(r"\b(eur|sek|nok|dkk|gbp|pln|chf|czk|usd)\b", name)
    return match[1].upper() if match else None


def _named(patterns: dict[str, str], text: str) -> str | None:
    return next((unit for unit, pattern in patterns.items() if re.search(pattern, text)), None)
