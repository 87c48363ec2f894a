"""Learns how much power a car really takes at each level, which may be less than it is offered."""

from datetime import datetime, timedelta

from ...core.charging import Reserve
from ...helpers.clock import HOUR
from .settings import CarSettings

BANDS = 20
# Until a car has shown otherwise, it is taken to slow down to this power above this level.
TAPER_KW = 3.5
TAPER_PERCENT = 90
# A measurement spans at least this long and this many points, since sensors round to one.
SHORTEST = timedelta(minutes=10)
FEWEST_POINTS = 3.0
# Taking less than this share of an order counts as slow.
SLOW = 0.9
SLOWEST_KW = 1.0
# A reserve shorter than this is covered by the one that every car gets.
NEGLIGIBLE = timedelta(minutes=5)


class Pace:
    """It only makes charging begin earlier. Orders stay high, so a car can show it is faster."""

    def __init__(self, settings: CarSettings, taken_kw: list[float | None]) -> None:
        self._settings = settings
        self._taken_kw = taken_kw
        taken_kw.extend([None] * (BANDS - len(taken_kw)))
        self._ordered_kw = 0.0
        self._start: tuple[datetime, float] | None = None

    def ordered(self, kw: float) -> None:
        """Note the order from now on. Only time under one order is measured."""
        if abs(kw - self._ordered_kw) > (1 - SLOW) * self._ordered_kw:
            self._ordered_kw, self._start = kw, None

    def observe(self, now: datetime, kwh: float) -> None:
        """Note a level that a sensor or meter stands behind."""
        if self._start is None or kwh < self._start[1]:
            self._start = (now, kwh) if self._ordered_kw else None
            return
        settings, (since, first) = self._settings, self._start
        if now - since < SHORTEST or kwh - first < settings.kwh(FEWEST_POINTS):
            return
        self._start = now, kwh
        per_kw = settings.stored((now - since) / HOUR)
        slow = kwh - first + settings.kwh(1) < SLOW * self._ordered_kw * per_kw
        for band in range(self._band(first), self._band(kwh) + 1):
            if slow:
                self._taken_kw[band] = max((kwh - first) / per_kw, SLOWEST_KW)
            elif self._ordered_kw >= SLOW * (self._taken_kw[band] or settings.charge_kw):
                self._taken_kw[band] = settings.charge_kw

    def known_kw(self, kwh: float) -> float:
        """Return what it took at a level or, if that has not been seen, at the nearest below."""
        seen = (kw for kw in self._taken_kw[self._band(kwh) :: -1] if kw)
        return min(next(seen, self._settings.charge_kw), self._settings.charge_kw)

    def cautious_kw(self, kwh: float) -> float:
        """Return what it can be counted on to take at a level."""
        unseen = self._taken_kw[self._band(kwh)] is None
        tapers = unseen and self._settings.percent(kwh) >= TAPER_PERCENT
        return min(self.known_kw(kwh), TAPER_KW) if tapers else self.known_kw(kwh)

    def reserve(self, kwh: float, target_kwh: float, at: datetime) -> Reserve:
        """Return how much longer than at full power it takes from one level to another."""
        settings, known, cautious = self._settings, timedelta(), timedelta()
        width = settings.capacity_kwh / BANDS
        for band in range(BANDS):
            inside = min(target_kwh, (band + 1) * width) - max(kwh, band * width)
            if (drawn := inside / settings.one_way_efficiency) > 0:
                middle = (band + 0.5) * width
                known += HOUR * drawn * (1 / self.known_kw(middle) - 1 / settings.charge_kw)
                cautious += HOUR * drawn * (1 / self.cautious_kw(middle) - 1 / settings.charge_kw)
        known, possible = (t if t >= NEGLIGIBLE else timedelta() for t in (known, cautious - known))
        return Reserve(at=at, known=known, possible=possible)

    def _band(self, kwh: float) -> int:
        return min(int(BANDS * kwh / self._settings.capacity_kwh), BANDS - 1)
