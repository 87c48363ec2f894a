"""Why a load has no time to come, or a time that is not all that was asked for."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from homeassistant.core import HomeAssistant

from ...const import SLOT
from ...core.plan import Cause
from ...helpers.clock import local_day, minute_from
from ...helpers.texts import moment_text, translated
from . import laundry
from .memory import Advice, Run

if TYPE_CHECKING:
    from .appliance import Appliance

# Each warning, and the cause under which the plan's status lists it, if it does.
CAUSES: dict[str, Cause | None] = {
    "away": None,
    "not_started": None,
    "waiting_for_wash": "order",
    "long_wait": "order",
    "too_late": "window",
    "outside_hours": "window",
    "longer_than_hours": "window",
    "too_far": "window",
    "no_plan": "window",
    "no_room": "power_limit",
}
# How long after its last chance a load that nobody started is still mentioned.
NOT_STARTED_SHOWN = timedelta(hours=12)


@dataclass(frozen=True)
class LoadWarning:
    """`at` fills the gap in its text."""

    key: str
    at: datetime | None = None

    @property
    def cause(self) -> Cause | None:
        return CAUSES[self.key]

    def text(self, hass: HomeAssistant, now: datetime) -> str:
        time = self.at and moment_text(hass, self.at, now)
        return translated(hass, f"exceptions.load_{self.key}.message").format(time=time)


def warning_for(appliance: Appliance, now: datetime) -> LoadWarning | None:
    """Return the most pressing thing to say about an appliance's next run."""
    memory, run = appliance.memory, appliance.memory.run
    if run and appliance.ready:
        return _about_load(appliance, run, now)
    missed = run if run and run.ignored else memory.lapsed
    recent = appliance.left_standing or (missed and now - missed.until < NOT_STARTED_SHOWN)
    if missed and missed.ignored and missed.first_advised and recent:
        return LoadWarning("not_started", missed.first_advised)
    return _about_length(appliance, now) if appliance.advice else None


def is_too_late(appliance: Appliance, run: Run, now: datetime) -> bool:
    """Tell whether a load will miss its deadline, even if it starts when it is told to."""
    if run.ready_by is None:
        return False
    if run.due_at:
        return run.due_at + appliance.length > run.ready_by
    soonest = appliance.earliest_start(now)
    # Advice for the first quarter hour is no obstacle, as the load would fall due before it.
    kept_waiting = run.advice and not run.provisional and run.advice.start - soonest > SLOT
    late = bool(run.advice and kept_waiting and run.advice.end > run.ready_by)
    return late or soonest + appliance.length > run.ready_by


def _about_load(appliance: Appliance, run: Run, now: datetime) -> LoadWarning | None:
    if appliance.away:
        return LoadWarning("away")
    if laundry.is_stranded(appliance, now):
        return LoadWarning("waiting_for_wash")
    if is_too_late(appliance, run, now) and (run.advice or run.obstacle != "no_room"):
        finish = run.advice.end if run.advice else appliance.earliest_finish(now)
        return LoadWarning("too_late", minute_from(finish - timedelta(seconds=30)))
    if run.advice:
        return _about_advice(appliance, run, run.advice, now)
    if not appliance.home.can_plan:
        return LoadWarning("no_plan")
    # With no obstacle, the plan that will give it a time is a moment away.
    return LoadWarning(run.obstacle) if run.obstacle else None


def _about_advice(
    appliance: Appliance, run: Run, advice: Advice, now: datetime
) -> LoadWarning | None:
    if run.at_once or run.provisional:
        return None
    # A load that was held up for a few minutes may end a little after its hours.
    held_up = run.standing and not run.ready_by
    if not (held_up or appliance.keeps_hours(advice.start, advice.end)):
        return LoadWarning("outside_hours", advice.start)
    if (washed := _wash_ends(appliance, now)) and not run.due_at:
        longest = max(appliance.settings.longest_gap, SLOT)
        if advice.start - max(washed, now - longest) > longest + SLOT:
            return LoadWarning("long_wait", advice.start)
    return _about_length(appliance, now)


def _about_length(appliance: Appliance, now: datetime) -> LoadWarning | None:
    hours = appliance.settings.hours
    opens, closes = hours.on(local_day(now))
    too_long = not hours.all_day and closes - opens < appliance.length
    return LoadWarning("longer_than_hours") if too_long else None


def _wash_ends(dryer: Appliance, now: datetime) -> datetime | None:
    if washer := laundry.waits_for(dryer, now):
        if washer.running:
            return washer.free_from(now)
        return washer.advice.end if washer.advice else None
    own_load = dryer.memory.run and dryer.memory.run.washed
    return dryer.memory.washes[0].end if dryer.memory.washes and not own_load else None
