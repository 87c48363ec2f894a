"""Tells a run whose power was cut, to hold it until later, from a short programme."""

from ..programme import total_minutes
from .cycles import Cycle
from .kinds import PRESETS, Kind

# The quickest programmes of washers and dishwashers take about a quarter of an hour.
SHORTER_THAN_ANY_MINUTES = 12
# No wash ends with its heater on. Many a dishwasher's programme does, to dry by its own heat.
_HEATING_KWH_PER_MINUTE = 1.0 / 60


def was_cut_short(kind: Kind, cycle: Cycle, expected_minutes: float | None = None) -> bool:
    """Tell whether a cycle stopped before any programme would have ended."""
    minutes = len(cycle.minute_kwh)
    if minutes >= (expected_minutes or total_minutes(PRESETS[kind])) / 2:
        return False
    # The last minute is seldom a whole one.
    heating = max(cycle.minute_kwh[-2:], default=0) >= _HEATING_KWH_PER_MINUTE
    return minutes <= SHORTER_THAN_ANY_MINUTES or (heating and kind == "washer")
