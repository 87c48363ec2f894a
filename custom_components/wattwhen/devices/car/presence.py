"""Whether a car is at its charger: by its sensor or, failing that, by its usual hours."""

from datetime import datetime, timedelta
from typing import NamedTuple

from homeassistant.core import CoreState, HomeAssistant

from .departures import last_trip
from .memory import CarMemory
from .plug import means_plugged_in, word_of
from .settings import CarSettings

# For this long, a sensor that cannot be read is taken to say what it last said.
LAST_WORD_STANDS = timedelta(hours=1)
# A car that was charging this recently has not left yet.
LINGERS = timedelta(minutes=30)
# A slow meter may report the morning's charging this long after the car has left.
LATE_COUNTS = timedelta(hours=2)


class Trip(NamedTuple):
    """A time away. `back` is None while it lasts."""

    left: datetime
    back: datetime | None


class Presence:
    """A wrong guess of home charges an absent car on paper only, so doubt means away."""

    def __init__(self, hass: HomeAssistant, settings: CarSettings, memory: CarMemory) -> None:
        self._hass = hass
        self._settings = settings
        self._car = memory
        self._memory = memory.presence
        self.guessing = settings.plugged_sensor is None
        if self._memory.home is None:
            self._memory.home = self.guessing or memory.plugged_in is not False
            if memory.reckoned_at:
                # It was stored by a version that took it to be always at home, and stays so
                # until its next departure.
                self.is_here(memory.reckoned_at)

    @property
    def home(self) -> bool:
        return bool(self._memory.home)

    @property
    def left_at(self) -> datetime | None:
        return None if self.home else self._memory.since

    def expected_back(self, now: datetime) -> datetime | None:
        """Return the usual return of a car that is away only by its usual hours."""
        trip = self._usual_trip(now) if self.guessing and not self.home else None
        return trip[1] if trip else None

    def is_here(self, now: datetime) -> None:
        """Take the car to be at home until its next departure."""
        if trip := self._usual_trip(now):
            self._memory.seen_until = trip[1]

    def is_charging(self, now: datetime, *, by_meter: bool) -> None:
        """Note a sign of charging. A level also rises at other people's chargers."""
        memory = self._memory
        if not self.guessing:
            return
        if self.home:
            if self._car.overdue:
                self.linger(now)
        elif by_meter and memory.since and now - memory.since >= LATE_COUNTS:
            self.is_here(now)

    def linger(self, now: datetime) -> None:
        """Give a car that is past its departure some time to show that it is still here."""
        self._memory.seen_until = max(self._memory.seen_until or now, now + LINGERS)

    def follow(self, since: datetime, now: datetime, *, ordered: bool) -> Trip | None:
        """Return the trip that began or ended since the last call, if any."""
        memory, was_home = self._memory, self.home
        home, unseen = self._by_plug(now), None
        self.guessing = home is None
        if home is None:
            trip = self._usual_trip(now)
            seen = ordered or bool(memory.seen_until and now < memory.seen_until)
            home = trip is None or trip[1] <= now or seen
            if trip and since < trip[0] and trip[1] <= now:
                unseen = Trip(*trip)
        if home == was_home and unseen is None:
            return None
        left = memory.since if not was_home and memory.since else since
        memory.home, memory.since = home, now
        return unseen or (Trip(left, now) if home else Trip(now, None))

    def _by_plug(self, now: datetime) -> bool | None:
        memory, sensor = self._memory, self._settings.plugged_sensor
        if sensor is None:
            return None
        state = self._hass.states.get(sensor)
        if (word := word_of(state)) is not None:
            self._car.plugged_in = means_plugged_in(word, self._settings)
            memory.plug_lost_at = memory.seen_until = None
            return self._car.plugged_in
        if memory.plug_lost_at is None:
            memory.plug_lost_at = now
            if self._car.plugged_in:
                self.is_here(now)
        gone = state is None and self._hass.state is CoreState.running
        return None if gone or now - memory.plug_lost_at >= LAST_WORD_STANDS else self.home

    def _usual_trip(self, now: datetime) -> tuple[datetime, datetime] | None:
        return last_trip(self._settings, self._car.target, now)
