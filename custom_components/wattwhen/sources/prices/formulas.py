"""Works out what a household's cost template does to the spot price.

Several integrations let their users write a template. Its text cannot tell a currency conversion
from a fee, so it is run on trial prices, with the variables that its own integration gives it.
"""

import asyncio
import math
import re
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import TemplateError
from homeassistant.helpers.template import Template
from homeassistant.util import dt as dt_util

from ..quarters import Quarters, start_of
from ..rows import number

# From a spot price and the local time of its delivery to the sensor's price, both in whole units
# of a currency per kWh. The result is NaN if the template fails.
type Formula = Callable[[float, datetime], float]

# The integrations' default templates, which add nothing.
IDLE_TEMPLATE = re.compile(r"(\{\{(0(\.0*)?(\|float(\(0\))?)?|current_price)\}\})?")
# Below the thresholds at which a subsidy or a cap would set in.
TRIAL_PRICE = 0.1
# A fee may be zero for part of the day.
TRIAL_HOURS = (2, 8, 13, 18)
TOLERANCE = 1e-7
MAX_STEPS = 10


class Effect(NamedTuple):
    """What a formula multiplies the spot price by, and whether it adds anything to it."""

    factor: float
    adds_fees: bool


def is_idle(template: object) -> bool:
    """Whether a template is absent, or its integration's default."""
    return bool(IDLE_TEMPLATE.fullmatch(re.sub(r"\s", "", str(template or ""))))


def renderer(hass: HomeAssistant, text: object) -> Callable[..., float]:
    """Return a function that renders a template as a number, with `now()` at a given time."""
    template = Template(str(text), hass)

    def render(moment: datetime, /, **variables: object) -> float:
        try:
            value = number(template.async_render({"now": lambda: moment, **variables}))
        except TemplateError:
            return math.nan
        return math.nan if value is None else value

    return render


def effect_of(formula: Formula) -> Effect | None:
    """Try a formula out. Return None if it fails, as when a sensor that it reads is down."""
    moments = [dt_util.start_of_local_day().replace(hour=hour) for hour in TRIAL_HOURS]
    fees = [formula(0.0, moment) for moment in moments]
    factor = (formula(TRIAL_PRICE, moments[0]) - fees[0]) / TRIAL_PRICE
    if any(map(math.isnan, (factor, *fees))) or factor <= 0:
        return None
    return Effect(factor, adds_fees=any(abs(fee) > TOLERANCE for fee in fees))


async def async_spot_prices(formula: Formula, prices: Quarters) -> Quarters:
    """Return the spot prices that a formula turned into `prices`, where they can be found."""
    zone, found = dt_util.get_default_time_zone(), {}
    for quarter, price in prices.items():
        if (spot := _solve(formula, start_of(quarter, zone), price)) is not None:
            found[quarter] = round(spot, 8)
        # Templates must be rendered on the event loop, so other work gets its turn in between.
        await asyncio.sleep(0)
    return found


def _solve(formula: Formula, moment: datetime, price: float) -> float | None:
    """Use the secant method, which is exact after one step for the usual, linear template."""
    previous, spot = 0.0, TRIAL_PRICE
    previous_error = formula(previous, moment) - price
    for _ in range(MAX_STEPS):
        error = formula(spot, moment) - price
        if math.isnan(error - previous_error) or abs(error - previous_error) < TOLERANCE / 100:
            # The template failed, or gives a fixed price that says nothing about the spot price.
            return None
        if abs(error) <= TOLERANCE:
            return spot
        step = error * (spot - previous) / (error - previous_error)
        previous, previous_error, spot = spot, error, spot - step
    return None
