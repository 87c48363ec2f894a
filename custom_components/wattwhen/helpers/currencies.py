"""Defaults that are amounts of money, in whichever currency the household has."""

# Roughly what a euro buys. Only defaults that the household can see and change rest on these.
PER_EURO = {
    **dict.fromkeys(("AUD", "CAD", "SGD"), 1.5),
    **dict.fromkeys(("BAM", "BGN", "NZD"), 2.0),
    **dict.fromkeys(("PLN", "RON"), 5.0),
    "DKK": 7.5,
    **dict.fromkeys(("NOK", "SEK"), 11.0),
    "ZAR": 20.0,
    "CZK": 25.0,
    "UAH": 50.0,
    "INR": 100.0,
    "RSD": 120.0,
    **dict.fromkeys(("ISK", "JPY"), 150.0),
    "HUF": 400.0,
}


def about(euros: float, currency: str) -> float:
    """Return a round amount that is worth about so many euros. Other currencies count as euros."""
    return float(f"{euros * PER_EURO.get(currency, 1.0):.2g}")
