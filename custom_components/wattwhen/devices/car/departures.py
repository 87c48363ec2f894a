"""When a car leaves, with what level, and when it is usually back."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ...core.problem import Target
from ...helpers.clock import DAY, local_day, next_time, on_day, weekday
from .memory import CarMemory
from .settings import CarSettings

# A working day, with the journeys there and back.
USUAL_TRIP = timedelta(hours=10)
# A car that leaves within this time of its usual departure is on its usual trip.
ABOUT_THEN = timedelta(hours=3)
# One that is away for this long as well has not just been standing unplugged for a while.
REAL_TRIP = timedelta(hours=4)


def weekly(settings: CarSettings, after: datetime) -> Iterator[Target]:
    """Yield the usual departures of the next week."""
    others = {each.weekday: each for each in settings.other_departures}
    for day in (local_day(after) + n * DAY for n in range(8)):
        clock, percent = settings.departure, settings.target_percent
        if other := others.get(weekday(day)):
            clock = clock if other.departure is None else other.departure
            percent = percent if other.target_percent is None else other.target_percent
        if (other or weekday(day) in settings.departure_days) and on_day(day, clock) > after:
            yield Target(at=on_day(day, clock), kwh=settings.kwh(percent))


def back_from(settings: CarSettings, left: datetime) -> datetime:
    """Return when a car is usually back, which is always in time to charge for its next trip."""
    following = next((each.at for each in weekly(settings, left)), left + 2 * DAY)
    if settings.back_at is not None and (back := next_time(settings.back_at, left)) < following:
        return back
    return left + min(USUAL_TRIP, (following - left) / 2)


def coming_targets(settings: CarSettings, memory: CarMemory, after: datetime) -> list[Target]:
    """Return the targets up to the next trip. What the car brings back from it is unknown."""
    dated, usual = memory.target, next(weekly(settings, after), None)
    if dated is None or dated.at <= after:
        return [usual] if usual else []
    if usual is None or memory.target_is_departure:
        return [dated]
    if dated.at == usual.at:
        return [max(dated, usual, key=lambda each: each.kwh)]
    if dated.at <= usual.at + ABOUT_THEN:
        return sorted([dated, usual], key=lambda each: each.at)
    # What there will be no time to charge after the trip must go in before it.
    at_home = (dated.at - back_from(settings, usual.at)) / timedelta(hours=1)
    afterwards = settings.stored(settings.charge_kw * max(at_home, 0.0))
    driven = max(usual.kwh - settings.kwh(settings.arrival_percent), 0.0)
    return [Target(at=usual.at, kwh=max(usual.kwh, dated.kwh + min(driven - afterwards, 0.0)))]


def is_usual_trip(settings: CarSettings, left: datetime, back: datetime) -> bool:
    """Tell whether a time unplugged was long, and began at about a usual departure."""
    usual = next(weekly(settings, left - ABOUT_THEN), None)
    return back - left >= REAL_TRIP and usual is not None and usual.at <= left + ABOUT_THEN


def last_trip(
    settings: CarSettings, dated: Target | None, now: datetime
) -> tuple[datetime, datetime] | None:
    """Return when a car last left by its usual hours, and when it is back, or was."""
    leaves = [each.at for each in weekly(settings, now - 2 * DAY)]
    if dated:
        # A target a little after the usual departure puts that off. One a little before it
        # is only a step on the way.
        leaves = [at for at in leaves if not at < dated.at < back_from(settings, at)]
        if not any(dated.at <= at < dated.at + USUAL_TRIP for at in leaves):
            leaves.append(dated.at)
    left = max((at for at in leaves if at <= now), default=None)
    return None if left is None else (left, back_from(settings, left))
