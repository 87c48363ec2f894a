"""A quarter-hour's price from a source, what it includes, and the spot price within it."""

from dataclasses import dataclass
from typing import NamedTuple

from ..quarters import PER_DAY
from ..settings import WITH_VAT, Includes
from .reading import Reading


class Quote(NamedTuple):
    """Prices are in whole units of the currency per kWh."""

    price: float
    includes: Includes
    # The rate of VAT that the source applied, where it tells.
    vat: float | None
    # The market's price without VAT, markup or fees. None where it cannot be told.
    spot: float | None


@dataclass(frozen=True, kw_only=True)
class Answers:
    """What the household has said about a sensor's prices."""

    # A correction of what they were found to include.
    includes: Includes | None = None
    # The household's rate of VAT, for a source that does not tell its own.
    vat: float = 0.0
    # What they hold per kWh beside the spot price and its VAT. The amount itself has VAT.
    markup: float | None = None


def quote(
    prices: Reading, spot: Reading | None, answers: Answers, quarter: int, *, hourly: bool = False
) -> Quote:
    """Return a quarter-hour's price or, with `hourly`, the mean of its clock hour.

    `spot` is the same integration's list of spot prices, if it has one.
    """
    contents, price = prices.contents, prices.at(quarter, hourly=hourly)
    includes = answers.includes or contents.includes
    with_vat = 1 + (contents.vat or answers.vat)
    before_vat = price / with_vat if includes in WITH_VAT else price
    spot_price: float | None = None
    if includes == "spot":
        spot_price = price
    elif spot and _is_usable(spot, prices):
        spot_price = spot.at(quarter, hourly=hourly) / (1 + (spot.contents.vat or 0.0))
    elif includes == contents.includes == "vat" and contents.vat:
        # An integration that tells its rate has added nothing else.
        spot_price = before_vat
    elif answers.markup is not None:
        spot_price = before_vat - answers.markup / with_vat
    return Quote(price, includes, contents.vat or None, spot_price)


def _is_usable(spot: Reading, prices: Reading) -> bool:
    """Whether a list of spot prices has no fees or unknown VAT, fits in currency and is recent."""
    is_bare = spot.contents.includes == "spot" or (
        spot.contents.includes == "vat" and bool(spot.contents.vat)
    )
    return is_bare and spot.currency == prices.currency and spot.end + PER_DAY >= prices.end
