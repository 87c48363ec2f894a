"""Reads the files that the demo plays in place of its generated prices and CO₂."""

from argparse import Namespace
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np

from wattwhen.errors import BadInputError
from wattwhen.slots import Slots
from wattwhen.tables.series import Series, read_co2, read_prices

from .api import Json
from .server import ZONE, DemoError

MINUTES = 15
PER_DAY = 24 * 60 // MINUTES
DAY = timedelta(days=1)
GENERATED_CURRENCY = "SEK"


def read_played(arguments: Namespace, now: datetime) -> Json:
    """Return the simulated home's settings: its currency, and each file's values."""
    played: Json = {"currency": GENERATED_CURRENCY}
    try:
        if path := arguments.prices:
            column, unit = arguments.price_column, arguments.price_unit
            prices = read_prices(path, column=column, unit=unit, zone=arguments.time_zone)
            played["prices"] = _loop(path, prices, now)
            played["currency"] = prices.currency or GENERATED_CURRENCY
        if path := arguments.co2:
            co2 = read_co2(path, column=arguments.co2_column, zone=arguments.time_zone)
            played["co2"] = _loop(path, co2, now)
    except BadInputError as error:
        raise DemoError(str(error)) from error
    return played


def _loop(path: Path, series: Series, now: datetime) -> Json:
    """Return the file's whole days: on their own dates if today is one, else from today on."""
    first = _midnight(series.start + DAY - timedelta(seconds=1))
    days = int((series.end.timestamp() - first.timestamp()) // DAY.total_seconds())
    if days < 1:
        raise DemoError(f"{path} does not cover a whole day in {ZONE.key}.")
    values = series.per_slot(Slots(first, MINUTES, days * PER_DAY))
    (known,) = np.nonzero(np.isfinite(values))
    if not known.size:
        raise DemoError(f"{path} has no values on its whole days.")
    start = first if first <= now < series.end else _midnight(now)
    return {
        "start": start.timestamp(),
        "step_seconds": 60 * MINUTES,
        # A gap is bridged by a straight line.
        "values": np.interp(np.arange(values.size), known, values[known]).round(5).tolist(),
    }


def _midnight(moment: datetime) -> datetime:
    return datetime.combine(moment.astimezone(ZONE).date(), time(), ZONE)
