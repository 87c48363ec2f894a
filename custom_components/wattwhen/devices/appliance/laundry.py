"""Washer and dryer as one chore: which wash a following appliance's next load comes from.

Washes are taken on in their order: those that have finished, the one under way, and then the
washer's next run. The order in which the household marks the two machines does not matter.
"""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from ...helpers.clock import DAY, local_day, weekday
from . import timing
from .memory import Run, StartedRun, Wash

if TYPE_CHECKING:
    from .appliance import Appliance

# An evening's wash may be moved in the morning. One that nobody has taken on by then was hung up.
WET_FOR = timedelta(hours=12)


def has_wash(dryer: Appliance) -> bool:
    """Tell whether a real load has come, or is on its way, from the appliance that it follows."""
    washer = dryer.before
    return bool(washer and (dryer.memory.washes or washer.running or washer.ready))


def waits_for(dryer: Appliance, now: datetime) -> Appliance | None:
    """Return the appliance that must finish a run before this one's next can start."""
    washer, run = dryer.before, dryer.memory.run
    if washer is None or (run and (run.washed or run.due_at)) or dryer.memory.washes:
        return None
    if run and (run.needs_wash or not dryer.memory.ready):
        return washer
    if _is_under_way(washer, now):
        return washer
    # Only the dryer has been marked. The wash that is suggested for today may be the one that
    # it is meant for, so it waits until that suggestion has passed.
    wash = washer.memory.run
    if not (run and wash and wash.advice and wash.since <= now) or run.ready_by:
        return None
    return washer if wash.first_advised in (None, wash.advice.start) else None


def is_stranded(dryer: Appliance, now: datetime) -> bool:
    """Tell whether its load waits for a wash that has been called off."""
    run = dryer.memory.run
    return bool(run and run.needs_wash and waits_for(dryer, now) and not has_wash(dryer))


def is_only_suggested(dryer: Appliance) -> bool:
    """Tell whether it is empty while its washer has one real load, which it must not sway."""
    washer = dryer.before
    wash = washer.memory.run if washer and washer.ready else None
    return bool(wash and not wash.loads_after and dryer.memory.run and not dryer.ready)


def takes_every_wash(dryer: Appliance, at: datetime) -> bool:
    """Tell whether a wash gives it a run, or at least a suggestion, without being asked."""
    days = dryer.settings.weekdays
    return weekday(local_day(at)) in days if days else dryer.settings.always_ready


def follow(dryer: Appliance, washer: Appliance, now: datetime) -> None:
    """Keep a follower's next run in step with the washes."""
    memory, run = dryer.memory, dryer.memory.run
    keeps = 1 if dryer.loaded else 0
    fresh = [wash for wash in memory.washes[keeps:] if now - wash.end < WET_FOR]
    memory.washes = memory.washes[:keeps] + fresh
    if run and (run.requested_at or run.announced):
        if memory.ready and not run.needs_wash and waits_for(dryer, now):
            run.needs_wash = _is_under_way(washer, now)
        return
    if not (washer.running or washer.memory.run):
        memory.skipped = False
    washed_at = _next_wash(dryer, washer)
    wash = washer.memory.run
    if dryer.running and not (has_wash(dryer) or (wash and wash.announced)):
        # As on any appliance, the next suggestion waits until this run is over.
        washed_at = None
    if washed_at is None or memory.skipped or not takes_every_wash(dryer, washed_at):
        if run:
            memory.run, dryer.later_runs = None, []
            dryer.changed()
        return
    if run is None:
        run = memory.run = Run(since=now, until=now + DAY)
        dryer.changed()
    if not (memory.washes or run.due_at):
        # Its deadline is the first one after the wash, whenever that turns out to be.
        first_end = max(dryer.earliest_finish(now), washed_at + dryer.length)
        run.day, run.ready_by = None, timing.standing_deadline(dryer.settings, first_end)


def pass_on(washer: Appliance, finished: StartedRun, at: datetime) -> None:
    """Hand a finished wash to the appliances that follow."""
    wash = Wash(start=finished.start, end=at, baseline_end=min(finished.baseline_end or at, at))
    for dryer in washer.followers:
        memory, last = dryer.memory, dryer.memory.last
        if memory.skipped:
            memory.skipped = False
        elif last and last.wash is None and last.start > wash.start + (at - wash.start) / 2:
            # A plug takes minutes to be sure of an end, and the dryer was started meanwhile.
            last.wash = wash
        else:
            if memory.run and memory.run.ignored and not dryer.left_standing:
                give_up(dryer)
            if not (dryer.loaded or dryer.settings.always_ready):
                # The wash before this one was never put in the dryer.
                memory.washes = []
            memory.washes.append(wash)
        dryer.changed()


def take_back(washer: Appliance, start: datetime) -> None:
    """Forget a wash that never took place."""
    for dryer in washer.followers:
        memory = dryer.memory
        if any(wash.start == start for wash in memory.washes):
            memory.washes = [wash for wash in memory.washes if wash.start != start]
            if memory.run and not (memory.washes or memory.run.washed):
                memory.run.drop_advice()
                memory.run.needs_wash = memory.ready
        dryer.changed()


def take_wash(dryer: Appliance) -> Wash | None:
    """Remove, and return, the wash that its next load comes from."""
    run, washes = dryer.memory.run, dryer.memory.washes
    return washes.pop(0) if washes and not (run and run.washed) else None


def give_up(dryer: Appliance) -> None:
    """Drop its next run together with that run's wash, so that the wash gives it no other."""
    take_wash(dryer)
    dryer.memory.run, dryer.memory.ready, dryer.later_runs = None, False, []


def _is_under_way(washer: Appliance, now: datetime) -> bool:
    wash = washer.memory.run
    # A washer that is always ready always has a next load, but tomorrow's holds nothing up.
    today = washer.ready and wash and local_day(wash.since) <= local_day(now)
    return bool(washer.running or washer.memory.ready or today)


def _next_wash(dryer: Appliance, washer: Appliance) -> datetime | None:
    """Return when the wash that is next for it began, or is to begin."""
    if dryer.memory.washes:
        return dryer.memory.washes[0].start
    if washer.running:
        return washer.running.start
    if washer.advice:
        return washer.advice.start
    return washer.memory.run.since if washer.memory.run else None
