"""What the household can ask of an appliance's next run, in whatever state it is."""

from dataclasses import replace
from datetime import datetime, timedelta

from ...const import SLOT
from ...helpers.clock import DAY, local_day, next_time
from . import laundry, timing
from .appliance import Appliance
from .learned import whole_slots
from .life import SHORTEST_STAND
from .memory import Run


def mark_ready(
    appliance: Appliance,
    now: datetime,
    *,
    earliest: datetime | None = None,
    ready_by: datetime | None = None,
    programme: int | None = None,
    loads: int | None = None,
) -> Run:
    """Say that the load is ready. It is planned from now, and what is not given stays as it was."""
    memory, old, was_ready = appliance.memory, appliance.memory.run, appliance.ready
    new_terms = bool(earliest or ready_by) or programme is not None
    if (
        old
        and (memory.ready or old.due_at)
        and _serves(appliance, old, now, earliest, ready_by, programme)
    ):
        run = old
        if ready_by and run.due_at and ready_by != run.ready_by:
            # It has not started yet, so it stays due from now, with no second event.
            run.due_at = now
        if ready_by:
            _set_deadline(appliance, run, now, ready_by)
    else:
        run = memory.run = _load(old, now, was_ready)
        run.programme = run.programme if programme is None else programme
        if old and not new_terms:
            _keep_advice(appliance, old, run, now)
    if loads:
        run.loads_after = loads - 1
    run.requested_at = run.requested_at or now
    run.possible_from = run.possible_from or max(now, now if was_ready else earliest or now)
    memory.ready, memory.skipped, memory.lapsed = True, False, None
    # Days that were skipped in advance are back on.
    memory.served_day = memory.served_day and min(memory.served_day, local_day(now))
    if run is not old:
        if earliest:
            run.since = run.not_before = max(earliest, now)
        elif ready_by:
            # A new deadline is not held up by an earlier "later".
            run.since, run.not_before = now, None
        _set_deadline(appliance, run, now, ready_by)
        if old and (old.due_at or old.announced):
            _stay_today(appliance, run)
    appliance.changed()
    return run


def mark_not_ready(appliance: Appliance, now: datetime) -> None:
    """Say that there is no load after all. A run that is ready by itself is skipped."""
    memory, run = appliance.memory, appliance.memory.run
    if run is None or not appliance.loaded:
        return
    if appliance.settings.always_ready:
        skip(appliance, now)
        return
    # Any suggestion for the empty machine comes back by itself.
    memory.run, memory.ready, appliance.later_runs = None, False, []
    appliance.changed()


def skip(appliance: Appliance, now: datetime) -> None:
    """Drop the next run. A recurring one is back on its next day, a follower after a wash."""
    memory, run = appliance.memory, appliance.memory.run
    if run is None:
        return
    if appliance.before:
        memory.skipped = not (memory.washes or run.washed)
        laundry.give_up(appliance)
    else:
        appliance.close(now)
        memory.skipped = appliance.settings.always_ready
    for dryer in appliance.followers:
        if not (appliance.running or dryer.memory.washes):
            dryer.memory.skipped = False
    memory.lapsed = None
    appliance.changed()


def postpone(appliance: Appliance, run: Run, now: datetime, delay: timedelta) -> None:
    """Move the next run to at least this long after its present time. An empty one stays empty."""
    told = run.advice.start if run.advice and not appliance.left_standing else run.not_before
    earliest = max(now, told or now) + delay
    marked = appliance.memory.ready or appliance.left_standing
    if marked or run.due_at or (appliance.ready and not appliance.before):
        _stay_today(appliance, mark_ready(appliance, now, earliest=earliest))
    else:
        run.not_before, run.first_advised = earliest, None
        run.drop_advice()
        appliance.changed()


def start_now(appliance: Appliance, now: datetime) -> None:
    """Have the load fall due at once, whatever the hours, the prices or the washer."""
    run = mark_ready(appliance, now)
    if run.due_at is None:
        run.drop_advice()
        run.at_once, run.since, run.not_before = True, now, None
        run.washed = run.washed or not appliance.memory.washes


def allow_tonight(appliance: Appliance, now: datetime) -> None:
    """Lift the allowed hours until they next open."""
    memory, hours = appliance.memory, appliance.settings.hours
    memory.any_hour_until = None if hours.all_day else next_time(hours.opens, now)
    if (run := memory.run) and not run.due_at:
        run.stay_until = None
        run.drop_advice()
    _free_the_pair(appliance)
    appliance.changed()


def clear_ready_by(appliance: Appliance, now: datetime) -> None:
    """Drop the ready-by time that was asked for. One from the settings applies again."""
    run = appliance.memory.run
    if run is None or not run.own_deadline:
        return
    run.ready_by = run.stay_until = None
    _set_deadline(appliance, run, now, None)
    run.provisional = not run.standing
    _free_the_pair(appliance)
    appliance.changed()


def choose_programme(appliance: Appliance, programme: int | None) -> None:
    """Choose the programme of every run from now on."""
    appliance.memory.programme = programme
    if appliance.memory.run:
        appliance.memory.run.programme = None
    appliance.changed()


def _free_the_pair(appliance: Appliance) -> None:
    """Let a washer's start move when its dryer gets more room, or the other way round."""
    for other in filter(None, (appliance.before, *appliance.followers)):
        if (run := other.memory.run) and run.advice and not run.standing:
            run.provisional, run.stay_until = True, None
            other.changed()


def _serves(
    appliance: Appliance,
    run: Run,
    now: datetime,
    earliest: datetime | None,
    ready_by: datetime | None,
    programme: int | None,
) -> bool:
    """Tell whether a load already is what a request asks for, so that it is not due twice."""
    if programme not in (None, run.programme):
        return False
    if earliest and earliest != run.not_before and (earliest > now or run.since > now):
        return False
    urgent = run.due_at and ready_by and now + SLOT + appliance.length > ready_by
    return ready_by in (None, run.ready_by) or bool(urgent)


def _load(old: Run | None, now: datetime, was_ready: bool) -> Run:
    """Return a load from now on, with what still holds of the run that it replaces."""
    if old is None:
        return Run(since=now, until=now)
    if was_ready or old.ignored or old.announced:
        run = replace(old, since=max(old.not_before or now, now), stay_until=None, at_once=False)
        run.drop_advice()
        run.announced = run.awaited = run.ignored = False
        # After a reminder that was ignored, a start is still late against that reminder.
        run.first_advised = old.first_advised if old.ignored else None
    else:
        run = Run(since=now, until=now, programme=old.programme)
    if old.day and old.since > now:
        # It replaces another day's run, whose deadline is not this load's.
        run.day, run.ready_by = None, old.ready_by if old.own_deadline else None
    else:
        run.day = old.day
    return run


def _keep_advice(appliance: Appliance, old: Run, run: Run, now: datetime) -> None:
    """Keep advice that is to come until the next plan, and advice that has only just come."""
    if (advice := old.advice) is None:
        return
    if advice.start > now:
        run.advice, run.provisional = advice, True
    elif now - advice.start < SHORTEST_STAND and appliance.may_start(now):
        run.advice = advice


def _set_deadline(appliance: Appliance, run: Run, now: datetime, asked: datetime | None) -> None:
    before = run.ready_by
    if asked:
        run.ready_by, run.own_deadline = asked, True
    elif run.ready_by is None or run.ready_by <= (now if run.own_deadline else run.since):
        run.ready_by = timing.standing_deadline(appliance.settings, appliance.earliest_finish(now))
        run.own_deadline = False
    run.until = run.ready_by or run.since + appliance.settings.longest_wait
    run.warned = run.warned and run.ready_by == before


def _stay_today(appliance: Appliance, run: Run) -> None:
    """Keep a load within that day's hours, if they have room: "later" does not mean tomorrow."""
    length = whole_slots(appliance.phases)
    day_ends = timing.end_of_day(appliance.settings.hours, run.since, length)
    run.stay_until = day_ends or run.since + DAY / 2
