"""The hours that a device keeps while no plan can be made, for want of prices or of a solver."""

from collections.abc import Sequence
from datetime import date, datetime, time

from homeassistant.util import dt as dt_util

from ...helpers.clock import DAY, local_day, on_day
from ..switched.memory import Period


def repeated(periods: Sequence[Period], planned_at: datetime, now: datetime) -> list[Period]:
    """Return the one whole day of a plan, laid over today and tomorrow."""
    whole_day = local_day(planned_at) + DAY
    opens, closes = on_day(whole_day, time()), on_day(whole_day + DAY, time())

    def moved(moment: datetime, day: date) -> datetime:
        local = dt_util.as_local(moment)
        return on_day(day + (local.date() - whole_day), local.time())

    found = []
    for day in (local_day(now), local_day(now) + DAY):
        for each in periods:
            start, end = max(each.start, opens), min(each.end, closes)
            if start < end:
                kwh = round(each.kwh * ((end - start) / (each.end - each.start)), 3)
                found.append(Period(start=moved(start, day), end=moved(end, day), kwh=kwh))
    return found
