"""Small homes and price histories whose bills can be worked out by hand."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from custom_components.wattwhen.core.backtest.household import Household
from custom_components.wattwhen.core.backtest.period import backtest
from custom_components.wattwhen.core.backtest.records import History
from custom_components.wattwhen.core.problem import Appliance, Battery, Phase, Problem, Target
from custom_components.wattwhen.core.tables.series import Series

CET = ZoneInfo("Europe/Stockholm")
MIDNIGHT = datetime(2026, 1, 5, tzinfo=CET)


def at(hours):
    return MIDNIGHT + timedelta(hours=hours)


def hourly(value, days=4, start=MIDNIGHT):
    """`value` takes each hour's local time. The series covers `days` back-test days."""
    starts = start.timestamp() + 3600 * np.arange(24 * (days + 1) + 1)
    values = [value(datetime.fromtimestamp(each, CET)) for each in starts]
    return Series(starts, starts + 3600, np.array(values, dtype=float))


def by_hour(usual, hours=None):
    return lambda time: (hours or {}).get(time.hour, usual)


def machine(name="washer", window=None, hours=1, **more):
    """It uses 1 kWh."""
    windows = window and ((at(window[0]), at(window[1])),)
    phases = (Phase(energy_kwh=1, minutes=60 * hours),)
    return Appliance(name=name, phases=phases, windows=windows, **more)


def battery(**more):
    usual = {"capacity_kwh": 2, "initial_kwh": 0, "charge_kw": 2, "discharge_kw": 2}
    return Battery(name="battery", **usual | more)


def car(**more):
    """It is home from 18:00 to 07:00, and needs 10 kWh."""
    usual = {
        "discharge_kw": 0,
        "charge_windows": ((at(18), at(31)),),
        "targets": (Target(at=at(31), kwh=30),),
    }
    return Battery(name="car", capacity_kwh=50, initial_kwh=20, charge_kw=10, **usual | more)


def home(*appliances, **more):
    usual = {"start": MIDNIGHT, "slot_minutes": 60, "import_price": (1.0,) * 48}
    return Problem(appliances=appliances, **usual | more)


def replayed(problem, prices, household=None, **files):
    return backtest(problem, History(prices=prices, **files), household or Household(), cores=1)


def daily_costs(result):
    return {name: round(float(result.costs(name).mean()), 4) for name in result.outcomes}
