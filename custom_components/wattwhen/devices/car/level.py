"""A car's level: the last believable reading, plus what has gone in since."""

from datetime import datetime, timedelta

from ...helpers.clock import HOUR
from .memory import CarMemory, Doubt, Reading
from .settings import CarSettings

# In points of the level. A reading this far from what is expected has jumped.
JUMP = 10.0
# Rounding and a wrong efficiency explain this much between a reading and the meter.
NOISE = 2.0
# A reading that does not fit is believed once it has lasted for longer than this.
DOUBT_LASTS = HOUR
# A car's cloud service passes its level on within this time.
LONGEST_DELAY = timedelta(minutes=30)
# How fast the level can change on the road, by driving or at a fast charger.
ROAD_KW = 50.0
# What a trip is taken to use until the sensor tells.
DRIVING_KW = 15.0
# After this long away, a sensor that cannot be read says nothing about the level.
LONG_TRIP = 2 * HOUR


class Level:
    """Without a sensor, the readings are the slider's and the usual level on arrival."""

    def __init__(self, settings: CarSettings, memory: CarMemory) -> None:
        self._settings = settings
        self._memory = memory
        self._source = settings.level_sensor, settings.capacity_kwh
        self.unreadable = False
        if memory.reading and memory.reading.source != self._source:
            if settings.level_sensor or memory.reading.source[0]:
                memory.reckoned_kwh = None
            memory.reading = None

    @property
    def kwh(self) -> float | None:
        settings, reading, kwh = self._settings, self._memory.reading, self._memory.reckoned_kwh
        if settings.level_sensor and reading is None:
            return None
        if reading and reading.doubt and reading.doubt.possible:
            kwh = reading.doubt.kwh + reading.doubt.added_kwh
        if kwh is None:
            return settings.kwh(settings.arrival_percent)
        return min(kwh, settings.capacity_kwh)

    @property
    def read_kwh(self) -> float:
        """The level as it was last read or set."""
        if (reading := self._memory.reading) and not reading.outdated:
            return reading.doubt.kwh if reading.doubt and reading.doubt.possible else reading.kwh
        return self._settings.kwh(self._settings.arrival_percent)

    @property
    def has_jumped(self) -> bool:
        doubt = self._memory.reading and self._memory.reading.doubt
        return bool(doubt and not doubt.late and not doubt.possible)

    @property
    def in_doubt(self) -> bool:
        return self.unreadable or self.has_jumped or self.is_outdated

    @property
    def is_outdated(self) -> bool:
        return bool(self._memory.reading and self._memory.reading.outdated)

    def is_stale(self, now: datetime) -> bool:
        """Tell whether the sensor has stood still through a charge that no meter confirms."""
        settings, reading = self._settings, self._memory.reading
        if not settings.level_sensor or reading is None or reading.doubt or reading.metered:
            return False
        behind = (self.kwh or 0.0) - reading.kwh
        return now - reading.at >= DOUBT_LASTS and behind >= settings.kwh(JUMP)

    def set(self, kwh: float, now: datetime) -> None:
        self._memory.reading = Reading(kwh=kwh, at=now, source=self._source)
        self._memory.reckoned_kwh = kwh

    def add(self, kwh: float, now: datetime, *, metered: bool) -> None:
        """Count energy that went into the battery or, if negative, came out."""
        memory, before = self._memory, self._memory.reckoned_kwh
        if not kwh or (level := self.kwh) is None:
            return
        after = (level if before is None else before) + kwh
        memory.reckoned_kwh = min(max(after, 0.0), self._settings.capacity_kwh)
        if reading := memory.reading:
            reading.metered, reading.added_at = reading.metered and metered, now
            if reading.doubt:
                reading.doubt.added_kwh += kwh

    def was_away(self, time: timedelta) -> None:
        if self._memory.reading:
            self._memory.reading.hours_away += time / HOUR

    def after_trip(self, left_at: datetime, back_at: datetime, *, surely_driven: bool) -> None:
        """Take off what a trip has used, unless a reading has come since it began."""
        settings, memory, reading = self._settings, self._memory, self._memory.reading
        if self.was_read_after(left_at):
            return
        if not settings.level_sensor or reading is None:
            memory.reading = memory.reckoned_kwh = None
            return
        left_with = memory.reckoned_kwh or 0.0
        # A sensor that slept through the charge may be right again: the same commute ends on
        # the same level. One that still shows the level with which the car left cannot be.
        frozen = surely_driven and left_with - reading.kwh < settings.kwh(JUMP)
        driven = DRIVING_KW * ((back_at - left_at) / HOUR)
        memory.reckoned_kwh = max(left_with - driven, min(left_with, reading.kwh))
        if frozen or (self.unreadable and back_at - left_at >= LONG_TRIP):
            memory.reckoned_kwh = min(memory.reckoned_kwh, settings.kwh(settings.arrival_percent))
            reading.outdated = True

    def was_read_after(self, moment: datetime) -> bool:
        return bool(self._memory.reading and self._memory.reading.at >= moment)

    def read(self, kwh: float | None, now: datetime, *, away: bool) -> bool:
        """Take the sensor's present value, and tell whether it has become the level."""
        reading = self._memory.reading
        # Many integrations say 0 when the car does not answer, and nobody drives home on 0.
        self.unreadable = kwh is None or bool(
            kwh == 0 and reading and reading.kwh > self._settings.kwh(JUMP)
        )
        if kwh is None or self.unreadable:
            return False
        if reading is None:
            self.set(kwh, now)
            return True
        if kwh == reading.kwh:
            reading.doubt = None
            return False
        if away:
            reading.doubt = None
        elif reading.doubt is None or kwh != reading.doubt.kwh:
            reading.doubt = self._doubt_about(kwh, reading, now)
        doubt = reading.doubt
        if doubt and now - doubt.since <= DOUBT_LASTS:
            return False
        self.set(kwh, now)
        self._memory.reckoned_kwh = kwh + (doubt.added_kwh if doubt else 0.0)
        return True

    def _doubt_about(self, kwh: float, reading: Reading, now: datetime) -> Doubt | None:
        settings, estimate = self._settings, self._memory.reckoned_kwh or 0.0
        if self._is_late(kwh, reading, now):
            return Doubt(kwh=kwh, since=now, late=True)
        jump = settings.kwh(JUMP)
        slack = jump + ROAD_KW * reading.hours_away
        if min(reading.kwh, estimate) - slack <= kwh <= max(reading.kwh, estimate) + slack:
            return None
        # A sensor that goes on from where it jumped to does not begin its wait anew.
        before = reading.doubt
        goes_on = before and not before.late and abs(kwh - before.kwh) <= jump + before.added_kwh
        most = reading.kwh + jump + settings.charge_kw * ((now - reading.at) / HOUR)
        return Doubt(
            kwh=kwh,
            since=before.since if before and goes_on else now,
            possible=estimate < kwh <= most,
        )

    def _is_late(self, kwh: float, reading: Reading, now: datetime) -> bool:
        if not reading.metered or reading.added_at is None or kwh < reading.kwh or reading.outdated:
            return False
        settings, behind = self._settings, (self._memory.reckoned_kwh or 0.0) - kwh
        most = settings.charge_kw * ((LONGEST_DELAY - (now - reading.added_at)) / HOUR)
        return settings.kwh(NOISE) < behind <= most
