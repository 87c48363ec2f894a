"""What may keep an appliance's next run from a cheaper time."""

from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from ..limits import Limit
from .learned import Learned

if TYPE_CHECKING:
    from .appliance import Appliance


def limits_of(appliance: Appliance, now: datetime) -> list[Limit]:
    """Return none for a run that the planner no longer moves."""
    run, settings, memory = appliance.memory.run, appliance.settings, appliance.memory
    if run is None or run.standing or appliance.running:
        return []
    limits = []
    if not settings.hours.all_day and (memory.any_hour_until or now) <= now:
        hours = {
            "from": f"{settings.allowed_from:%H:%M}",
            "until": f"{settings.allowed_until:%H:%M}",
        }
        limits.append(Limit(key="hours", values=hours, action="allow_tonight"))
    if run.ready_by and run.own_deadline:
        limits.append(Limit(key="deadline", values={"at": run.ready_by}, action="clear_ready_by"))
    elif run.ready_by:
        limits.append(Limit(key="deadline", values={"at": run.ready_by}, lift=_without_ready_by))
    if run.not_before and run.not_before > now:
        later = Limit(key="later", values={"at": run.not_before}, lift=_from_now)
        if memory.ready:
            later = replace(later, lift=None, action="request_run", data={"earliest_start": now})
        limits.append(later)
    if minutes := appliance.learned.spread_minutes:
        limits.append(Limit(key="habit", values={"minutes": minutes}, lift=_punctual))
    return limits


def _without_ready_by(copy: Appliance) -> None:
    copy.settings = replace(copy.settings, ready_by=None)
    copy.group.resume(copy)


def _from_now(copy: Appliance) -> None:
    if run := copy.memory.run:
        run.since, run.not_before = min(run.since, run.requested_at or run.since), None


def _punctual(copy: Appliance) -> None:
    copy.learned = Learned(replace(copy.settings, spread_minutes=0), copy.memory)
