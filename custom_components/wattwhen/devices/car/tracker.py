"""Follows a car from its sensors and its orders: where it is, its level, and what it saves."""

from datetime import datetime, timedelta
from functools import partial

from ...helpers.clock import HOUR
from ...helpers.readings import stored_kwh
from ..device import Home
from . import books
from .departures import is_usual_trip
from .level import JUMP, NOISE, Level
from .memory import CarMemory
from .meter import LONGEST_UNSEEN, Meter
from .pace import Pace
from .presence import Presence, Trip
from .settings import CarSettings

# A car that is back sooner was only moved, or its plug sensor flickered.
SHORTEST_TRIP = timedelta(minutes=10)
# A car should have begun to draw within this time of an order.
SLOWEST_START = timedelta(minutes=10)
# A car within this many points of its limit is full once it has been left on for this long.
NEARLY_FULL = 3.0
TOPPING_OFF = timedelta(minutes=20)


class Tracker:
    """Each moment is accounted for once, by `count` and then `look`."""

    def __init__(self, home: Home, settings: CarSettings, memory: CarMemory, car_id: str) -> None:
        self._home = home
        self._car_id = car_id
        self._settings = settings
        self._memory = memory
        self.level = Level(settings, memory)
        self.meter = Meter(home.hass, settings, memory.meter)
        self.pace = Pace(settings, memory.taken_kw)
        self.presence = Presence(home.hass, settings, memory)
        # What the fuse leaves for a car that charges without a plan.
        self.room_kw = settings.charge_kw
        self._giving_kw = 0.0
        self._just_started = True
        self._drew = False
        self._idle_since: datetime | None = None
        self._full_since: datetime | None = None
        self.topping_off = False

    @property
    def level_kwh(self) -> float | None:
        settings, left = self._settings, self.presence.left_at
        if left and not settings.level_sensor and not self.level.was_read_after(left):
            return settings.kwh(settings.arrival_percent)
        return self.level.kwh

    @property
    def possible_kw(self) -> float:
        """The charger's power, as far as the fuse leaves room for it."""
        return min(self._settings.charge_kw, max(self.room_kw, self._settings.lowest_kw, 0.1))

    def troubles(self, now: datetime, *, lost: bool, charging: bool) -> set[str]:
        level, here = self.level, self.presence.home
        unknown = level.unreadable or level.is_outdated
        estimated = not unknown and (level.has_jumped or level.is_stale(now))
        found = {
            "no_battery_level": lost or (here and unknown),
            "stale_car_level": here and estimated,
            "no_car_plug": bool(self._settings.plugged_sensor) and self.presence.guessing,
            "no_car_meter": charging and self.meter.unreadable,
            "car_not_charging": bool(self._idle_since and now - self._idle_since >= SLOWEST_START),
        }
        return {key for key, present in found.items() if present}

    def set_level(self, kwh: float, now: datetime) -> None:
        self.meter.level_was_read(rose=kwh > (self.level.kwh or 0.0))
        self.level.set(kwh, now)
        self.presence.is_here(now)

    def expect(self, *, charging_kw: float, giving_kw: float, limit_kwh: float) -> None:
        """Note what the car is to draw, or to give the house, from now on."""
        level = self.level.kwh
        self.pace.ordered(charging_kw)
        if level is not None:
            offered = self._settings.in_whole_amperes(charging_kw)
            charging_kw = min(offered, self.pace.cautious_kw(level)) * (level < limit_kwh)
        self.meter.expect(charging_kw)
        self._giving_kw = giving_kw

    def count(self, since: datetime, now: datetime) -> None:
        """Add what has flowed to the level and the books."""
        settings, memory = self._settings, self._memory
        drawn = self.meter.drawn(since, now)
        if now > since:
            self._drew = drawn.kwh + drawn.correction > 0
        if drawn.metered and (drawn.correction > 0 or (drawn.kwh and drawn.confirmed)):
            self.presence.is_charging(now, by_meter=True)
        if not self.presence.home or (self._just_started and now - since > LONGEST_UNSEEN):
            self.level.was_away(now - since)
        self._just_started = False
        if not self.presence.home:
            return
        if self._giving_kw:
            # Few chargers meter this direction, and serving the house has no power of its own.
            given = self._giving_kw * (min(now - since, LONGEST_UNSEEN) / HOUR)
            self.level.add(settings.stored(-given), now, metered=False)
            books.note(memory.books, since, now, -given)
            return
        added = (drawn.kwh + drawn.unread) * settings.one_way_efficiency
        self.level.add(added, now, metered=drawn.metered)
        kwh = drawn.kwh + max(drawn.correction, 0.0)
        if drawn.confirmed and now - since > LONGEST_UNSEEN:
            books.note_unseen(memory.books, since, now, kwh, settings.charge_kw)
        else:
            books.note(memory.books, since, now, kwh)
        books.take_back(memory.books, max(-drawn.correction, 0.0))
        if drawn.confirmed and (level := self.level.kwh) is not None:
            self.pace.observe(now, level)

    def look(self, since: datetime, now: datetime, *, ordered: bool) -> Trip | None:
        """Read the plug and the level. Returns the trip that has just begun or ended, if any."""
        trip = self.presence.follow(since, now, ordered=ordered)
        if trip:
            self._close()
        if trip and trip.back and trip.back - trip.left >= SHORTEST_TRIP:
            self.close_books(anew_at=trip.back)
            usual = is_usual_trip(self._settings, trip.left, trip.back)
            seen = not self.presence.guessing
            self.level.after_trip(trip.left, trip.back, surely_driven=usual and seen)
        if self._settings.level_sensor:
            self._read_level(now)
        if self.presence.home and self._memory.books.baseline_at is None:
            self._memory.books.baseline_at = now
        if self.meter.settled and not self._giving_kw and not self._awaits_reading:
            self._close()
        return trip

    def watch_charging(self, now: datetime, *, ordered: bool, limit_kwh: float) -> None:
        """Notice a car that draws nothing under an order. Near its limit, that means full."""
        level = self.level.kwh or 0.0
        near = level >= limit_kwh - self._settings.kwh(NEARLY_FULL)
        stopped = ordered and near and (level >= limit_kwh or not self._drew)
        self._full_since = (self._full_since or now) if stopped else None
        idle = ordered and not near and not self._drew
        self._idle_since = (self._idle_since or now) if idle else None
        self.topping_off = self._full_since is not None
        if self._full_since and now - self._full_since >= TOPPING_OFF:
            self.topping_off = False
            self.level.add(max(limit_kwh - level, 0.0), now, metered=True)
            self.meter.level_was_read(rose=True)

    def close_books(self, *, anew_at: datetime) -> None:
        """Count what is noted. What is charged next could have been charged from `anew_at`."""
        self._close()
        self._memory.books.baseline_at = anew_at

    @property
    def _awaits_reading(self) -> bool:
        """Whether only the level sensor can tell that a charge took place, and has yet to."""
        settings, reading = self._settings, self._memory.reading
        if settings.meters or not settings.level_sensor or reading is None:
            return False
        return (self._memory.reckoned_kwh or 0.0) - reading.kwh > settings.kwh(JUMP)

    def _close(self) -> None:
        if self._memory.books.kwh_by_slot:
            settings = self._settings
            fastest = max(filter(None, self._memory.taken_kw), default=settings.charge_kw)
            books.close(
                self._memory.books,
                partial(self._home.savings.add, device=self._car_id, estimated=not settings.meters),
                kw=min(fastest, self.possible_kw),
                efficiency=settings.one_way_efficiency,
            )

    def _read_level(self, now: datetime) -> None:
        settings, memory = self._settings, self._memory
        state = self._home.hass.states.get(settings.level_sensor or "")
        last, estimate = memory.reading, memory.reckoned_kwh or 0.0
        kwh = stored_kwh(state, settings.capacity_kwh)
        if not self.level.read(kwh, now, away=not self.presence.home) or last is None:
            return
        level = memory.reckoned_kwh or 0.0
        self.meter.level_was_read(rose=level > last.kwh)
        self.pace.observe(now, level)
        if level > last.kwh:
            self.presence.is_charging(now, by_meter=False)
        if not last.metered and estimate - level > settings.kwh(NOISE):
            never_flowed = estimate - max(level, last.kwh)
            books.take_back(memory.books, max(never_flowed, 0.0) / settings.one_way_efficiency)
