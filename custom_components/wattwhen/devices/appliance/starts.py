"""A run from its start to its end, and what that teaches and saves."""

from dataclasses import replace
from datetime import datetime, timedelta

from homeassistant.util import dt as dt_util

from ...core.learning.cycles import Cycle
from ...core.learning.habits import IGNORED_MINUTES, Start
from ...core.problem import Phase
from ...helpers.clock import DAY, local_day
from ..savings import use_from
from . import laundry
from .appliance import Appliance
from .baseline import baseline_start
from .events import EVENT_RUN_FINISHED, EVENT_RUN_STARTED
from .learned import as_fixed
from .memory import Pause, Run, StartedRun

ANSWERED_WITHIN = timedelta(minutes=IGNORED_MINUTES)
COSTED_WITHIN = timedelta(hours=12)
# Word of one start can come from several sides, and this far apart.
SAME_START_WITHIN = timedelta(minutes=15)
# Past this, a sensor that still says "running" is stuck.
LONGEST_OVERRUN = timedelta(hours=8)


def start(appliance: Appliance, at: datetime, *, exact: bool = True, chosen: bool = True) -> None:
    """Record a start.

    One that is not `exact` was found under way, and is neither costed nor learned from. One that
    was not `chosen` came from the machine's own timer, and says nothing about the household.
    """
    if _is_next_load(appliance, at):
        finish(appliance, at)
    memory, running = appliance.memory, appliance.running
    if running and not running.assumed:
        # The button, the plug and the machine itself may all tell of the same start.
        return
    memory.disowned = None
    if assumed := running or _assumed_near(appliance, at):
        run = assumed.planned
        advised = run.first_advised if run else None
        started = _confirm(appliance, assumed, at)
    else:
        run, advised = _answered(appliance, at)
        # Leaving out the starts that ignore the advice would flatter the savings.
        recent = memory.lapsed and at - memory.lapsed.until <= COSTED_WITHIN
        costed = run or (memory.lapsed if recent else None)
        started = _begin(appliance, run, at, costed if exact else None)
        appliance.announce(EVENT_RUN_STARTED, start=at, recommended_start=advised, assumed=False)
    if exact and chosen and advised and not started.while_away and not (run and run.at_once):
        started.taught = _lesson(run, started, advised)
        appliance.learned.add_start(started.taught)
    memory.unanswered = None
    appliance.changed()


def assume(appliance: Appliance, at: datetime) -> None:
    """Take the due run to have started, as nothing can tell. It teaches and saves nothing."""
    run = appliance.memory.run
    advised = run.first_advised if run else None
    started = _begin(appliance, run, at, run)
    started.assumed, started.baseline, appliance.memory.unanswered = True, None, advised
    appliance.announce(EVENT_RUN_STARTED, start=at, recommended_start=advised, assumed=True)
    appliance.changed()


def undo(appliance: Appliance) -> None:
    """Take back the latest start, with all that it taught, saved and set in motion."""
    memory, last = appliance.memory, appliance.memory.last
    if last is None:
        return
    if last.taught:
        appliance.learned.drop_start(last.taught)
    if last.counted:
        actual, baseline = last.counted
        appliance.home.savings.add(baseline, actual, device=appliance.id)
    laundry.take_back(appliance, last.start)
    if last.wash:
        memory.washes.insert(0, last.wash)
    memory.last, memory.pause, memory.unanswered = None, last.resumed, None
    if not memory.ready and last.planned:
        memory.run, memory.ready, memory.skipped = last.planned, last.was_ready, False
        memory.served_day = last.was_served_day
        # The household has just said that it did not start, so that is not assumed again.
        last.planned.awaited, last.planned.accepted_at = last.planned.due_at is not None, None
    appliance.changed()


def take_back(appliance: Appliance, now: datetime) -> None:
    """Undo the latest start because the household says so. A load that was due is due from now."""
    memory = appliance.memory
    memory.disowned = memory.last.start if memory.last else None
    undo(appliance)
    if memory.run and memory.run.due_at:
        memory.run.due_at = now


def pause(appliance: Appliance, so_far: Cycle) -> None:
    """Turn the run under way back into a load that waits, with what remains of its programme."""
    memory, running = appliance.memory, appliance.running
    if running is None:
        return
    done = running.resumed.minute_kwh if running.resumed else ()
    undo(appliance)
    memory.pause = Pause(at=so_far.end, minute_kwh=done + so_far.minute_kwh)
    if run := memory.run:
        # A load that was due must not be started again unasked, by whatever started it then.
        if run.due_at:
            run.ignored, memory.ready = True, False
        run.drop_advice()
        run.at_once, run.first_advised = False, run.first_advised if run.ignored else None


def finish(appliance: Appliance, at: datetime) -> None:
    """End the run under way."""
    if (running := appliance.running) is None:
        return
    running.finished = True
    # The baseline would have taken as long as the run really did.
    overrun = at - running.expected_end
    running.baseline_end = (running.baseline_end or running.expected_end) + overrun
    if not running.while_away:
        laundry.pass_on(appliance, running, at)
    if not appliance.settings.metered:
        _count(appliance, running, running.start, running.phases)
    appliance.announce(EVENT_RUN_FINISHED, start=running.start, end=at)
    appliance.changed()


def finish_if_over(appliance: Appliance, now: datetime, *, busy: bool) -> None:
    """End a run by the clock, unless a sensor says that it goes on."""
    running = appliance.running
    if running and now >= running.expected_end + (LONGEST_OVERRUN if busy else timedelta()):
        finish(appliance, now if appliance.settings.sees_starts else running.expected_end)


def measured(appliance: Appliance, cycle: Cycle) -> None:
    """Learn from a cycle that the plug saw, and cost the run that it belongs to."""
    last = appliance.memory.last
    if last and not (cycle.start < last.expected_end and last.start < cycle.end):
        last = None
    disowned = appliance.memory.disowned
    if disowned and cycle.start - SAME_START_WITHIN <= disowned <= cycle.end:
        return
    if not (last.while_away if last else appliance.group.memory.away):
        appliance.learned.add_cycle(_whole(cycle, last.resumed if last else None))
    if last and cycle.complete:
        minutes = tuple(Phase(minutes=1, energy_kwh=kwh) for kwh in cycle.minute_kwh)
        _count(appliance, last, cycle.start, minutes)
    appliance.changed()


def _begin(appliance: Appliance, run: Run | None, at: datetime, costed: Run | None) -> StartedRun:
    """Put a run under way. `run` is the planned one that it fulfils, if any."""
    memory, away = appliance.memory, appliance.group.memory.away
    started = StartedRun(
        start=at,
        phases=run.advice.phases if run and run.advice else as_fixed(appliance.phases),
        planned=run,
        was_ready=memory.ready,
        was_served_day=memory.served_day,
        resumed=memory.pause,
        wash=laundry.take_wash(appliance),
        while_away=away,
    )
    if costed and not away:
        started.baseline = baseline_start(appliance, costed, started.wash, at)
    started.baseline_end = started.baseline and started.baseline + _length(started)
    if run:
        appliance.close(at)
    if run and run.loads_after:
        memory.run = _next_load(appliance, run, at)
    memory.last, memory.pause, memory.lapsed = started, None, None
    return started


def _assumed_near(appliance: Appliance, at: datetime) -> StartedRun | None:
    """Return the run whose start was only assumed, if a start at this time is that run's."""
    last, run = appliance.memory.last, appliance.memory.run
    next_load = appliance.memory.ready or (run and (run.announced or run.due_at))
    near = last and last.assumed and abs(at - last.start) <= ANSWERED_WITHIN
    return last if near and not next_load else None


def _confirm(appliance: Appliance, assumed: StartedRun, at: datetime) -> StartedRun:
    """Move an assumed run to the start that has now been told."""
    started = appliance.memory.last = replace(assumed, start=at, assumed=False)
    if assumed.planned and (assumed.planned.requested_at or appliance.learned.usual_start):
        started.baseline = assumed.baseline_end and assumed.baseline_end - _length(assumed)
    if started.finished and started.expected_end > dt_util.utcnow():
        started.finished = False
        laundry.take_back(appliance, assumed.start)
    elif started.finished:
        _count(appliance, started, at, started.phases)
    return started


def _next_load(appliance: Appliance, run: Run, at: datetime) -> Run:
    """Return the next of the loads that were announced together. It has yet to be put in."""
    return Run(
        since=at,
        until=run.ready_by or at + max(appliance.settings.longest_wait, DAY),
        ready_by=run.ready_by,
        own_deadline=run.own_deadline,
        loads_after=run.loads_after - 1,
        announced=True,
    )


def _length(run: StartedRun) -> timedelta:
    return run.expected_end - run.start


def _lesson(run: Run | None, started: StartedRun, advised: datetime) -> Start:
    """Return how early or late the household was, counted from when a start was possible."""
    if run and run.awaited:
        # If an automation was late, then its device was away, and not the household.
        advised = max(advised, started.start)
    if started.wash:
        advised = max(advised, min(started.wash.end, started.start))
    return Start(advised, started.start)


def _whole(cycle: Cycle, pause: Pause | None) -> Cycle:
    """Return a cycle with the minutes that it ran before its pause."""
    if pause is None:
        return cycle
    return replace(
        cycle,
        start=cycle.start - timedelta(minutes=len(pause.minute_kwh)),
        energy_kwh=cycle.energy_kwh + sum(pause.minute_kwh),
        minute_kwh=pause.minute_kwh + cycle.minute_kwh,
    )


def _is_next_load(appliance: Appliance, at: datetime) -> bool:
    """Tell whether a start is that of a load which was asked for during the run under way."""
    running, run = appliance.running, appliance.memory.run
    if not (running and run and run.requested_at):
        return False
    return run.requested_at <= at and at - running.start > SAME_START_WITHIN


def _answered(appliance: Appliance, at: datetime) -> tuple[Run | None, datetime | None]:
    """Return the planned run that a start fulfils, and the advice that it is measured from."""
    run, unanswered = appliance.memory.run, appliance.memory.unanswered
    advised = (run.first_advised or (run.advice.start if run.advice else None)) if run else None
    if run and run.requested_at:
        return run, advised
    if unanswered and abs(at - unanswered) <= ANSWERED_WITHIN:
        return None, unanswered
    near = advised and abs(at - advised) <= ANSWERED_WITHIN
    if run and (near or run.day is None or run.since <= at or run.day == local_day(at)):
        return run, advised
    # Too late to teach a spread, but it shows a household that goes by the clock instead.
    return None, unanswered


def _count(
    appliance: Appliance, run: StartedRun, began: datetime, phases: tuple[Phase, ...]
) -> None:
    if run.baseline:
        run.counted = use_from(began, phases), use_from(run.baseline, phases)
        estimated = not appliance.settings.metered
        appliance.home.savings.add(*run.counted, device=appliance.id, estimated=estimated)
        run.baseline = None
