"""A run before its start: it is suggested, falls due, and is planned anew or lapses."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from ...const import SLOT
from ...helpers.clock import DAY, local_day, on_day, slot_from
from . import laundry, starts, timing
from .appliance import Appliance
from .events import EVENT_DEADLINE_AT_RISK, EVENT_RUN_DUE
from .learned import as_fixed, whole_slots
from .memory import Advice, Run
from .warning import is_too_late

# Advice whose time has come holds for at least this long.
SHORTEST_STAND = timedelta(minutes=30)
# A new start lies at least this far ahead, so that it is still to come when the solve ends.
LEAD = timedelta(minutes=1)
# Time for an automation to start the machine, and for a plug to see it.
START_SEEN_WITHIN = timedelta(minutes=10)
# A load that has missed its deadline is still wanted as soon as possible, for this long.
WANTED_FOR = timedelta(hours=6)
# A machine that has been without power for this long has forgotten its programme, and a load that
# has been left standing for as long has been dealt with.
LONGEST_PAUSE = 3 * DAY


def resume(appliance: Appliance, now: datetime) -> None:
    """Bring a stored run in line with settings that may have changed."""
    memory, run, settings = appliance.memory, appliance.memory.run, appliance.settings
    if appliance.before is None:
        memory.washes = []
    if run is None or run.announced:
        return
    if run.requested_at:
        if not run.own_deadline and not _is_standing_deadline(appliance, run.ready_by):
            run.ready_by = timing.standing_deadline(settings, appliance.earliest_finish(now))
            # A start that was chosen for another deadline is no promise.
            run.provisional = not run.standing
        if not run.ignored:
            run.until = run.ready_by or run.since + settings.longest_wait
    elif appliance.before is None and run.day is None:
        # It was to follow an appliance that it follows no longer.
        memory.run = None
    elif appliance.before is None and run.day:
        length = whole_slots(appliance.phases)
        fresh = timing.on_weekday(settings, run.day, length)
        run.since, run.until, run.ready_by = fresh.since, fresh.until, fresh.ready_by
        if not (run.first_advised or (run.advice and run.advice.start <= now)):
            first = timing.next_recurring(settings, memory.served_day, now, length)
            if first is None or (first.day != run.day and now < run.until):
                memory.run = first


def advance(appliance: Appliance, now: datetime) -> None:
    """Do whatever the time has come for."""
    memory = appliance.memory
    if memory.pause and now - memory.pause.at > LONGEST_PAUSE:
        memory.pause = None
    if appliance.away:
        _rest(appliance)
        return
    if memory.run and not memory.run.advice and _has_lapsed(appliance, memory.run, now):
        _lapse(appliance, memory.run, now)
    if appliance.before:
        laundry.follow(appliance, appliance.before, now)
    else:
        _recur(appliance, now)
    if (run := memory.run) is None:
        return
    if _cannot_wait(appliance, run, now):
        run.advice = Advice(start=now, phases=as_fixed(appliance.phases))
    if run.advice and (run.standing or run.advice.start <= now):
        _stand(appliance, run, run.advice, now)
    if memory.run:
        _warn(appliance, memory.run, now)


def come_home(appliance: Appliance, now: datetime) -> None:
    """Give a load that waited while the household was away its time anew."""
    if (run := appliance.memory.run) and run.requested_at and not run.due_at:
        run.since, run.stay_until, run.possible_from = max(run.since, now), None, now
        if run.ready_by and run.ready_by <= now:
            run.ready_by, run.own_deadline, run.warned = None, False, False
        resume(appliance, now)
    appliance.changed()


def _is_standing_deadline(appliance: Appliance, deadline: datetime | None) -> bool:
    clock = appliance.settings.ready_by
    if deadline is None or clock is None:
        return deadline is None and clock is None
    return deadline == on_day(local_day(deadline), clock)


def _rest(appliance: Appliance) -> None:
    """Keep only a load that a person marked, and give it no time."""
    memory, run = appliance.memory, appliance.memory.run
    if run is None:
        return
    if run.due_at:
        run.ignored, memory.ready = True, False
    if run.ignored and not appliance.left_standing:
        laundry.take_wash(appliance)
        appliance.close(run.due_at or run.since)
    elif not (memory.ready or appliance.left_standing):
        memory.run = None
    elif run.advice:
        run.drop_advice()
    else:
        return
    appliance.later_runs = []
    appliance.changed()


def _recur(appliance: Appliance, now: datetime) -> None:
    memory = appliance.memory
    if memory.run is None and not appliance.running:
        length = whole_slots(appliance.phases)
        memory.run = timing.next_recurring(appliance.settings, memory.served_day, now, length)
        if memory.run:
            appliance.changed()
    if memory.skipped and memory.run and memory.run.since <= now:
        memory.skipped = False
        appliance.changed()


def _cannot_wait(appliance: Appliance, run: Run, now: datetime) -> bool:
    """Tell whether a load must start now: the planner only starts runs on a quarter hour."""
    if run.due_at or not (appliance.ready and appliance.home.awake) or _held_by(appliance, now):
        return False
    if run.at_once:
        return True
    if max(run.since, run.not_before or now) > now or not appliance.group.has_power_for(appliance):
        return False
    last = _last_start(appliance, now)
    planned_in_time = last and run.advice and run.advice.start <= last
    if last and not planned_in_time and slot_from(now + LEAD) > last:
        return True
    # With no plan to go by, a load still does not wait for ever.
    overdue = now + SLOT + appliance.length > run.until
    unplanned = run.advice is None and not appliance.home.can_plan
    past_deadline = appliance.memory.ready and run.ready_by is not None and run.ready_by <= now
    return (past_deadline or (overdue and unplanned)) and appliance.may_start(now)


def _last_start(appliance: Appliance, now: datetime) -> datetime | None:
    """Return the last start that meets a marked load's deadline, or that of one waiting for it."""
    run = appliance.memory.run
    if run is None or not appliance.memory.ready:
        return None
    ends = [run.ready_by] if run.ready_by and run.ready_by > now else []
    waiting = (dryer for dryer in appliance.followers if laundry.waits_for(dryer, now))
    ends += filter(None, (_last_start(dryer, now) for dryer in waiting))
    return min(ends) - appliance.length if ends else None


def _held_by(appliance: Appliance, now: datetime) -> list[Appliance]:
    """Return the appliances, itself included, that must finish before its next run can start."""
    busy = [each for each in appliance.circuit if each.state in ("due", "running")]
    if appliance.running:
        busy.append(appliance)
    if washer := laundry.waits_for(appliance, now):
        busy.append(washer)
    return busy


def _stand(appliance: Appliance, run: Run, advice: Advice, now: datetime) -> None:
    """Follow advice whose time has come."""
    if not run.standing:
        run.standing = True
        appliance.changed()
    if run.due_at:
        if not _is_still_due(appliance, run, run.due_at, now):
            _expire(appliance, run, run.due_at)
    elif appliance.ready:
        if appliance.home.awake:
            _release(appliance, run, advice, now)
    elif now >= advice.start + _stands_for(appliance) or advice.start > now or appliance.running:
        run.first_advised = run.first_advised or (None if appliance.running else advice.start)
        run.drop_advice()
        appliance.changed()
    else:
        run.first_advised = run.first_advised or advice.start


def _stands_for(appliance: Appliance) -> timedelta:
    return max(timedelta(minutes=appliance.learned.spread_minutes), SHORTEST_STAND)


def _release(appliance: Appliance, run: Run, advice: Advice, now: datetime) -> None:
    """Have a load fall due, hold it for a moment longer, or have it planned anew."""
    held_by, group = _held_by(appliance, now), appliance.group
    on_time = timedelta() <= now - advice.start <= LEAD
    # A load that was planned outside its hours, for a deadline, may also start there a bit late.
    allowed = on_time or appliance.may_start(now) or _last_start(appliance, now) is not None
    ends_soon = all(each.running and each.free_from(now) <= now + SLOT for each in held_by)
    if not (allowed and ends_soon) or now - advice.start > SHORTEST_STAND:
        run.drop_advice()
        appliance.changed()
    elif held_by:
        # It falls due the moment that it is free. Until then it shows a time that is to come.
        if advice.start <= now:
            run.advice = replace(advice, start=slot_from(now + timedelta(seconds=1)))
            appliance.changed()
    else:
        advice = run.advice = replace(advice, start=min(advice.start, now))
        run.due_at = now
        if not run.first_advised or not run.requested_at:
            # The household could not be told before it had loaded, or while we were down.
            run.first_advised = max(
                advice.start, run.requested_at or advice.start, group.awake_since
            )
        appliance.announce(
            EVENT_RUN_DUE,
            start=advice.start,
            end=now + advice.length,
            detects_starts=appliance.settings.sees_starts,
        )
        appliance.changed()


def _is_unseen(appliance: Appliance, run: Run) -> bool:
    """Tell whether nothing would tell of a start."""
    is_reminded = run.reminded_of is not None and run.reminded_of == run.due_at
    return not (appliance.settings.sees_starts or run.awaited or is_reminded)


def _is_still_due(appliance: Appliance, run: Run, due_at: datetime, now: datetime) -> bool:
    if now < due_at + SHORTEST_STAND:
        return True
    if _is_unseen(appliance, run):
        return now < due_at + min(_stands_for(appliance), appliance.length)
    last = _last_start(appliance, now)
    in_time = last is not None and now <= last
    if appliance.may_start(now):
        wanted = appliance.memory.ready and run.ready_by and now < run.ready_by + WANTED_FOR
        return in_time or bool(wanted) or now < due_at + _stands_for(appliance)
    return in_time and not appliance.keeps_hours(due_at, due_at + appliance.length)


def _expire(appliance: Appliance, run: Run, due_at: datetime) -> None:
    if _is_unseen(appliance, run):
        starts.assume(appliance, due_at)
        return
    run.ignored, run.at_once, appliance.memory.ready = True, False, False
    run.drop_advice()
    appliance.changed()
    if appliance.left_standing:
        run.until = due_at + LONGEST_PAUSE
        return
    # It goes on as a suggestion for the rest of that day.
    day = timing.day_served_by(appliance.settings, due_at, whole_slots(appliance.phases))
    day_ends = on_day(local_day(due_at) + DAY, time())
    if day:
        day_ends = timing.on_weekday(appliance.settings, day, whole_slots(appliance.phases)).until
    run.until = min(run.until, day_ends)


def _has_lapsed(appliance: Appliance, run: Run, now: datetime) -> bool:
    """Tell whether a run that no person is waiting for has no room left."""
    if appliance.memory.ready or (appliance.before and not (run.ignored or run.announced)):
        return False
    since, length = max(run.since, run.not_before or now, now), whole_slots(appliance.phases)
    until = max(run.until, appliance.memory.any_hour_until or now)
    return not any(
        slot_from(opens) + length <= min(closes, until)
        for opens, closes in appliance.allowed_hours(since, until)
    )


def _lapse(appliance: Appliance, run: Run, now: datetime) -> None:
    memory = appliance.memory
    _warn(appliance, run, now)
    if run.ignored:
        laundry.take_wash(appliance)
    appliance.close(run.first_advised or run.since)
    memory.unanswered, memory.lapsed = run.first_advised, run
    for dryer in appliance.followers:
        dryer.memory.skipped = False
    appliance.changed()


def _warn(appliance: Appliance, run: Run, now: datetime) -> None:
    """Say, once, that a load is about to miss its ready-by time."""
    loaded = appliance.ready or run.ignored
    if run.warned or not (loaded and run.ready_by and appliance.home.awake):
        return
    overdue = run.first_advised and now >= run.first_advised + START_SEEN_WITHIN
    if run.due_at and _is_unseen(appliance, run):
        overdue = False
    # Only advice that came from a plan has costs.
    planned = run.advice and run.advice.costs
    unplanned = not planned and (not appliance.home.can_plan or run.obstacle)
    last_chance = now + SLOT + appliance.length >= run.ready_by
    if is_too_late(appliance, run, now) or ((overdue or unplanned) and last_chance):
        run.warned = True
        appliance.announce(
            EVENT_DEADLINE_AT_RISK,
            ready_by=run.ready_by,
            earliest_finish=appliance.earliest_finish(now),
        )
