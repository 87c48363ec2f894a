"""What each integration's prices hold beside the spot price, and the repairs that some need."""

import re
from collections.abc import Callable, Mapping
from typing import Any
from zoneinfo import ZoneInfo

from homeassistant.util import dt as dt_util

from ..quarters import PER_HOUR, Quarters, quarters_on, start_of
from ..rows import number
from ..settings import Includes

MARKET_ZONE = ZoneInfo("Europe/Berlin")
LONGEST_REPEAT = 4 * PER_HOUR

type Values = Mapping[str, Any]
# What the prices include, and the rate of VAT where the source tells.
type Contents = tuple[Includes, float | None]
# From an entity's unique ID, its attributes and its integration's settings.
type FindContents = Callable[[str, Values, Values], Contents]


def always(includes: Includes, vat: float | None = None) -> FindContents:
    """For an entity whose contents no setting changes."""
    return lambda *_: (includes, vat)


def _holding(vat: bool, fees: bool) -> Includes:
    if fees:
        return "everything" if vat else "fees"
    return "vat" if vat else "spot"


def _adds_costs(template: object) -> bool:
    """Whether a cost template is anything but its integration's idle default."""
    idle = r"(\{\{(0(\.0*)?(\|float(\(0\))?)?|current_price)\}\})?"
    return not re.fullmatch(idle, re.sub(r"\s", "", str(template or "")))


def nordpool(unique_id: str, attributes: Values, config: Values) -> Contents:
    """The HACS integration adds VAT by default, and a cost template."""
    # The ID ends in the rate with its dot removed: 025, 0255 or 0.
    rate = number("0." + unique_id.rpartition("_")[2][1:]) or 0.0
    fees = _adds_costs(config.get("additional_costs")) or bool(
        number(attributes.get("additional_costs_current_hour"))
    )
    return _holding(rate > 0, fees), rate


def energi_data_service(unique_id: str, attributes: Values, config: Values) -> Contents:
    """Tariffs that an attribute lists are already in the prices."""
    tariffs = attributes.get("tariffs")
    fees = isinstance(tariffs, Mapping) and any(tariffs.values())
    fees = fees or _adds_costs(config.get("cost_template"))
    return _holding(bool(config.get("vat", True)), fees), None


def energi_data_service_spot(unique_id: str, attributes: Values, config: Values) -> Contents:
    """What is left once the tariffs are taken out."""
    return energi_data_service(unique_id, {}, config)


def entsoe(unique_id: str, attributes: Values, config: Values) -> Contents:
    """Only the options tell. The template's name is spelled as they have it."""
    rate = max(number(config.get("VAT_value")) or 0.0, 0.0)
    return _holding(rate > 0, _adds_costs(config.get("modifyer"))), rate


def ge_spot(unique_id: str, attributes: Values, config: Values) -> Contents:
    """VAT is a text such as `21.0%`."""
    rate = max(number(str(attributes.get("vat")).rstrip("% ")) or 0.0, 0.0) / 100
    fees = any(number(config.get(key)) for key in ("additional_tariff", "energy_tax"))
    return _holding(rate > 0, fees), rate


def repeat_to_market_midnight(values: Quarters, attributes: Values) -> Quarters:
    """ENTSO-e leaves out the last slots of a day when they repeat the price before."""
    mended = dict(values)
    for quarter in values:
        if quarter + 1 not in values:
            day = quarters_on(start_of(quarter, MARKET_ZONE).date(), MARKET_ZONE)
            missing = range(quarter + 1, day.stop)
            if len(missing) <= LONGEST_REPEAT and values.keys().isdisjoint(missing):
                mended |= dict.fromkeys(missing, values[quarter])
    return mended


def without_danish_tariffs(values: Quarters, attributes: Values) -> Quarters:
    """Take out the tariffs that Energi Data Service added, which are per kWh and local hour."""
    listed = _mapping(attributes.get("tariffs"))
    fixed = sum(number(fee) or 0.0 for fee in _mapping(listed.get("additional_tariffs")).values())
    hourly, zone = _mapping(listed.get("tariffs")), dt_util.get_default_time_zone()
    return {
        quarter: price - fixed - (number(hourly.get(str(start_of(quarter, zone).hour))) or 0.0)
        for quarter, price in values.items()
    }


def _mapping(raw: object) -> Values:
    return raw if isinstance(raw, Mapping) else {}
