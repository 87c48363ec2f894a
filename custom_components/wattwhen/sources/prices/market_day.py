"""The European auction's day, which runs from midnight to midnight in central Europe."""

from zoneinfo import ZoneInfo

from ..quarters import PER_HOUR, Quarters, quarters_on, start_of

MARKET_ZONE = ZoneInfo("Europe/Berlin")
LONGEST_REPEAT = 4 * PER_HOUR


def repeat_to_market_midnight(values: Quarters) -> Quarters:
    """Fill in the last slots of a day, which ENTSO-e leaves out when they repeat a price."""
    filled = dict(values)
    for quarter in values:
        if quarter + 1 not in values:
            day = quarters_on(start_of(quarter, MARKET_ZONE).date(), MARKET_ZONE)
            missing = range(quarter + 1, day.stop)
            if len(missing) <= LONGEST_REPEAT and values.keys().isdisjoint(missing):
                filled |= dict.fromkeys(missing, values[quarter])
    return filled
