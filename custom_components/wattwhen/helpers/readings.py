"""Numbers from other integrations' sensors. Anything unreadable is None, never zero."""

import math

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfEnergy, UnitOfPower
from homeassistant.core import State
from homeassistant.util.unit_conversion import EnergyConverter, PowerConverter

# Batteries report a little over their nominal capacity when full.
_OVERFULL = 1.05


def number(state: State | None) -> float | None:
    """Return a state as a finite number."""
    try:
        value = float(state.state) if state else math.nan
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def unit_of(state: State | None) -> str | None:
    """Return a state's unit, if it has one."""
    return state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None


def watts(state: State | None, unit: str | None = None) -> float | None:
    """Return a power reading in W. `unit` is for a state that was stored without its own."""
    value, unit = number(state), unit_of(state) or unit or UnitOfPower.WATT
    if value is None or unit not in PowerConverter.VALID_UNITS:
        return None
    return PowerConverter.convert(value, unit, UnitOfPower.WATT)


def is_level_unit(unit: str | None) -> bool:
    """Tell whether a battery's level can come in this unit."""
    return unit in (None, "%") or unit in EnergyConverter.VALID_UNITS


def stored_kwh(state: State | None, capacity_kwh: float) -> float | None:
    """Return what a battery holds, from a sensor in percent or in energy."""
    value, unit = number(state), unit_of(state)
    if value is None or not is_level_unit(unit):
        return None
    if unit in (None, "%"):
        kwh = capacity_kwh * value / 100
    else:
        kwh = EnergyConverter.convert(value, unit, UnitOfEnergy.KILO_WATT_HOUR)
    return min(kwh, capacity_kwh) if 0 <= kwh <= capacity_kwh * _OVERFULL else None
