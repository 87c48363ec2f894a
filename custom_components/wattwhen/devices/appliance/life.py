"""A run before its start: it opens, falls due, and is recommended anew or lapses."""

from datetime import datetime, timedelta

from ...const import SLOT
from . import starts, timing
from .appliance import Appliance
from .events import EVENT_DEADLINE_AT_RISK, EVENT_RUN_DUE
from .memory import Advice, Run

SHORTEST_STAND = timedelta(minutes=30)
# Time for an automation to start the machine, and for a plug to see it.
START_SEEN_WITHIN = timedelta(minutes=10)
PLANNED_WITHIN = timedelta(minutes=2)


def resume(appliance: Appliance, now: datetime) -> None:
    """Bring a stored run in line with settings that may have changed."""
    memory, run = appliance.memory, appliance.memory.run
    if run is None:
        return
    if run.day is None:
        asked = timing.on_request(appliance.settings, run.since, None, appliance.length)
        if not run.own_deadline and asked.ready_by != run.ready_by:
            run.until, run.ready_by = asked.until, asked.ready_by
        return
    fresh = timing.on_weekday(appliance.settings, run.day, appliance.length)
    run.since, run.until, run.ready_by = fresh.since, fresh.until, fresh.ready_by
    if not (run.requested_at or run.first_advised or (run.advice and run.advice.start <= now)):
        first = timing.next_recurring(appliance.settings, memory.served_day, now, appliance.length)
        if first is None or first.day != run.day:
            memory.run = first


def advance(appliance: Appliance, now: datetime) -> None:
    """Do whatever the time has come for."""
    memory = appliance.memory
    if running := appliance.running:
        if memory.run:
            _make_way(appliance, memory.run, max(now, running.expected_end))
            _warn(appliance, memory.run, max(now, running.expected_end))
        return
    if memory.run and memory.run.advice and memory.run.advice.start <= now:
        _stand(appliance, memory.run, memory.run.advice, now)
    if memory.run and not memory.run.advice and _has_lapsed(appliance, memory.run, now):
        _lapse(appliance, memory.run, now)
    if memory.run:
        _warn(appliance, memory.run, now)
    elif not appliance.running:
        settings = appliance.settings
        memory.run = timing.next_recurring(settings, memory.served_day, now, appliance.length)
        if memory.run:
            appliance.changed()


def _make_way(appliance: Appliance, run: Run, busy_until: datetime) -> None:
    if run.advice and run.advice.start <= busy_until:
        run.drop_advice()
        appliance.changed()


def _stand(appliance: Appliance, run: Run, advice: Advice, now: datetime) -> None:
    """Follow a recommendation whose time has come."""
    if run.first_advised is None:
        run.first_advised = advice.start
    if not run.standing:
        run.standing = True
        appliance.changed()
    spread = timedelta(minutes=appliance.learned.spread_minutes)
    unseen = run.due_at and not appliance.settings.sees_starts
    ends = advice.start + max(min(spread, advice.length) if unseen else spread, SHORTEST_STAND)
    if run.due_at:
        ends = max(ends, run.due_at + SHORTEST_STAND)
    if now >= ends:
        _expire(appliance, run, now)
    elif run.due_at is None and _may_fall_due(appliance, now):
        run.due_at = now
        appliance.announce(
            EVENT_RUN_DUE,
            start=advice.start,
            end=now + advice.length,
            detects_starts=appliance.settings.sees_starts,
        )
        appliance.changed()


def _may_fall_due(appliance: Appliance, now: datetime) -> bool:
    return (
        appliance.home.awake
        and appliance.ready
        and appliance.waits_for(now) is None
        and timing.may_start(appliance.settings.hours, now, appliance.length)
    )


def _expire(appliance: Appliance, run: Run, now: datetime) -> None:
    if run.due_at and not appliance.settings.sees_starts:
        starts.assume(appliance, run, run.due_at)
        return
    if run.due_at:
        run.ignored, appliance.memory.ready = True, False
    elif appliance.ready:
        # It was held back, so the household was never told to start.
        run.first_advised = None
    elif not run.ignored:
        # It stayed empty, so a load that waits for it has come from an earlier wash.
        for follower in appliance.followers:
            if (waiting := follower.memory.run) and waiting.requested_at:
                waiting.washed = True
    run.drop_advice()
    appliance.changed()


def _has_lapsed(appliance: Appliance, run: Run, now: datetime) -> bool:
    if run.requested_at and not run.ignored:
        # A load that waits is never dropped before it has fallen due.
        return False
    since = max(run.since, now)
    return not timing.with_room(appliance.settings.hours, since, run.until, appliance.length)


def _lapse(appliance: Appliance, run: Run, now: datetime) -> None:
    _warn(appliance, run, now)
    for follower in appliance.followers:
        waiting = follower.memory.run
        if not (waiting and follower.waits_for(now) and waiting.since < run.until):
            continue
        if run.ignored or not waiting.requested_at:
            # Nothing was washed, so there is nothing to dry.
            _lapse(follower, waiting, now)
    appliance.close(run, run.first_advised or now)
    appliance.memory.unanswered, appliance.memory.lapsed = run.first_advised, run
    appliance.memory.ready = False
    appliance.changed()


def _warn(appliance: Appliance, run: Run, now: datetime) -> None:
    """Say, once, that a waiting load is about to miss its ready-by time."""
    loaded = run.requested_at or appliance.settings.always_ready
    if run.warned or not (loaded and run.ready_by and appliance.home.awake):
        return
    if run.due_at and not appliance.settings.sees_starts:
        return
    overdue = run.first_advised and now >= run.first_advised + START_SEEN_WITHIN
    last_chance = now + SLOT + appliance.length >= run.ready_by
    # It waits behind another load, or planning is down.
    unplanned = not run.advice and run.requested_at and now - run.requested_at > PLANNED_WITHIN
    if (run.advice and run.advice.end > run.ready_by) or ((overdue or unplanned) and last_chance):
        run.warned = True
        appliance.announce(EVENT_DEADLINE_AT_RISK, ready_by=run.ready_by)
