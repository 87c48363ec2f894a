"""A run from its start to its end, and what that teaches and saves."""

from datetime import datetime, timedelta

from ...core.learning.cycles import Cycle
from ...core.learning.habits import IGNORED_MINUTES, Start
from ...core.problem import Phase
from ...helpers.clock import local_day
from ..savings import use_from
from . import timing
from .appliance import Appliance
from .events import EVENT_RUN_FINISHED, EVENT_RUN_STARTED
from .memory import Run, StartedRun

ANSWERED_WITHIN = timedelta(minutes=IGNORED_MINUTES)
COSTED_WITHIN = timedelta(hours=12)
# Word of one start can come from several sides, and this far apart.
SAME_START_WITHIN = timedelta(minutes=15)
# Past this, a sensor that still says "running" is stuck.
LONGEST_OVERRUN = timedelta(hours=8)


def start(appliance: Appliance, at: datetime, *, exact: bool = True) -> None:
    """Record a start. One that is not `exact` was found under way, and teaches nothing."""
    if _is_next_load(appliance, at):
        finish(appliance, at)
    memory, running = appliance.memory, appliance.running
    if running and not running.assumed:
        # The button, the plug and the machine itself may all tell of the same start.
        return
    run, advised = _answered(appliance, at)
    phases = running.phases if running else _phases_of(appliance, run)
    memory.last = StartedRun(start=at, phases=phases, planned=run, was_ready=memory.ready)
    if exact and advised:
        memory.last.taught = Start(advised, at)
        appliance.learned.add_start(memory.last.taught)
    if run:
        memory.last.baseline = _baseline(appliance, run) if exact else None
        appliance.close(run, at)
    elif running and running.planned:
        memory.last.baseline = _baseline(appliance, running.planned)
    elif memory.lapsed and exact and at - memory.lapsed.until <= COSTED_WITHIN:
        # Leaving out the starts that ignore the advice would flatter the savings.
        memory.last.baseline = _baseline(appliance, memory.lapsed)
    memory.ready, memory.unanswered, memory.lapsed = False, None, None
    if not running:
        appliance.announce(EVENT_RUN_STARTED, start=at, recommended_start=advised, assumed=False)
    appliance.changed()


def assume(appliance: Appliance, run: Run, at: datetime) -> None:
    """Take a due run to have started, as nothing can tell."""
    memory = appliance.memory
    memory.last = StartedRun(start=at, phases=_phases_of(appliance, run), planned=run, assumed=True)
    memory.ready, memory.unanswered = False, run.first_advised
    appliance.close(run, at)
    appliance.announce(
        EVENT_RUN_STARTED, start=at, recommended_start=run.first_advised, assumed=True
    )
    appliance.changed()


def undo(appliance: Appliance, at: datetime) -> None:
    """Take back a start that came to nothing."""
    memory, running = appliance.memory, appliance.running
    if running is None or running.start != at:
        return
    if running.taught:
        appliance.learned.drop_start(running.taught)
    memory.last = None
    if memory.run is None:
        memory.run, memory.ready = running.planned, running.was_ready
    appliance.changed()


def finish(appliance: Appliance, at: datetime) -> None:
    """End the run under way."""
    if (running := appliance.running) is None:
        return
    running.finished = True
    for follower in appliance.followers:
        if (waiting := follower.memory.run) and (waiting.requested_at or waiting.since <= at):
            waiting.washed = True
    if not appliance.settings.metered:
        _count(appliance, running, running.start, running.phases)
    appliance.announce(EVENT_RUN_FINISHED, start=running.start, end=at)
    appliance.changed()


def finish_if_over(appliance: Appliance, now: datetime, *, busy: bool) -> None:
    """End a run by the clock, unless a sensor says that it goes on."""
    running = appliance.running
    if running and now >= running.expected_end + (LONGEST_OVERRUN if busy else timedelta()):
        finish(appliance, now)


def measured(appliance: Appliance, cycle: Cycle) -> None:
    """Learn from a cycle that the plug saw, and cost the run that it belongs to."""
    appliance.learned.add_cycle(cycle)
    last = appliance.memory.last
    if last and cycle.complete and cycle.start < last.expected_end and last.start < cycle.end:
        minutes = tuple(Phase(minutes=1, energy_kwh=kwh) for kwh in cycle.minute_kwh)
        _count(appliance, last, cycle.start, minutes)
    appliance.changed()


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
    if run and (near or run.since <= at or run.day == local_day(at)):
        return run, advised
    # Too late to teach a spread, but it shows a household that goes by the clock instead.
    return None, unanswered


def _phases_of(appliance: Appliance, run: Run | None) -> tuple[Phase, ...]:
    if run and run.advice:
        return run.advice.phases
    phases = appliance.learned.phases(run.programme if run else None)
    return tuple(Phase(name=p.name, minutes=p.minutes, energy_kwh=p.energy_kwh) for p in phases)


def _baseline(appliance: Appliance, run: Run) -> datetime | None:
    usual = appliance.learned.usual_start
    return timing.nearest(usual, run) if run.day and usual is not None else run.requested_at


def _count(
    appliance: Appliance, run: StartedRun, began: datetime, phases: tuple[Phase, ...]
) -> None:
    if run.baseline:
        appliance.home.savings.add(use_from(began, phases), use_from(run.baseline, phases))
        run.baseline = None
