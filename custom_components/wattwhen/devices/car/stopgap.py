"""What a car is ordered to do while no plan can be made, for want of prices or of a solver."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import groupby, product

from ...const import HORIZON_SLOTS, SLOT
from ...core.orders import Period
from ...helpers.clock import HOUR, slot_start
from .settings import CarSettings

# Charging that is added ends this long before its target, as a plan's usually does.
SPARE = timedelta(minutes=30)


class Stopgap:
    """The last plan's charging, and as little more as the targets need.

    What is added comes late, since the night is usually cheaper than the evening, and at the
    lowest power that will do, since nothing else is watching the month's peak.
    """

    def __init__(
        self, last_plan: Sequence[Period], opens: datetime, now: datetime, powers: Sequence[float]
    ) -> None:
        """The car can charge from `opens`, with any of some rising powers."""
        self._powers = powers
        self._starts = [slot_start(now) + n * SLOT for n in range(HORIZON_SLOTS)]
        self._hours = [
            max(start + SLOT - max(start, opens), timedelta()) / HOUR for start in self._starts
        ]
        charging = [each for each in last_plan if each.mode == "charge"]
        self._kw = [
            next((each.kw for each in charging if each.start <= start < each.end), 0.0)
            for start in self._starts
        ]

    def provide(self, kwh: float, at: datetime, *, slower_by: timedelta) -> None:
        """See that so much is drawn by a time or, if it cannot be, as soon after as it can."""
        if at > self._starts[-1]:
            return
        early, late = self._slots_until(at - SPARE - slower_by), self._slots_until(at)
        missing = kwh - sum(self._kw[n] * self._hours[n] for n in range(late))
        for slots in (range(early)[::-1], range(early, late)):
            for kw, n in product(self._powers, slots):
                if missing > 0 and kw > self._kw[n] and self._hours[n]:
                    missing -= (kw - self._kw[n]) * self._hours[n]
                    self._kw[n] = kw
        for n in range(late, HORIZON_SLOTS):
            if missing > 0 and self._hours[n]:
                self._kw[n] = self._powers[-1]
                missing -= self._kw[n] * self._hours[n]

    def periods(self) -> list[Period]:
        periods, start = [], self._starts[0]
        for kw, same in groupby(self._kw):
            end = start + len(list(same)) * SLOT
            periods.append(Period(start=start, end=end, mode="charge" if kw else "hold", kw=kw))
            start = end
        return periods

    def _slots_until(self, moment: datetime) -> int:
        return sum(start + SLOT <= moment for start in self._starts)


def powers_up_to(most_kw: float, settings: CarSettings) -> list[float]:
    """Return the powers that a charger can be set to, an ampere apart and lowest first."""
    lowest, step = (
        min(settings.lowest_kw or settings.kw_per_ampere, most_kw),
        settings.kw_per_ampere,
    )
    count = math.ceil((most_kw - lowest) / step)
    return [round(min(lowest + n * step, most_kw), 2) for n in range(count + 1)]
