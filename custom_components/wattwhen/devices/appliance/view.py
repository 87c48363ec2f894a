"""An appliance as the card and action responses show it."""

from dataclasses import asdict
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from ...const import HORIZON_SLOTS, SLOT
from ...helpers.clock import DAY, minute_from, slot_start
from ...helpers.entity_ids import find_entity
from .undo import can_undo_request
from .warning import warning_for

if TYPE_CHECKING:
    from .appliance import Appliance

RECENT_STARTS = 20
_COSTS = ("good_from", "good_until", "cost", "worst_cost", "saving")
_ENTITIES = {
    "recommended_start": "sensor",
    "run_state": "sensor",
    "load_ready": "switch",
    "started": "button",
}


def appliance_view(appliance: Appliance, now: datetime) -> dict[str, Any]:
    """Return its run under way, or else its next one, and what can be done about it."""
    hass, memory, timed = appliance.home.hass, appliance.memory, appliance.timed_phases
    costs = appliance.advice.costs if appliance.advice and not appliance.running else None
    habit, warning = appliance.learned.habit, warning_for(appliance, now)
    any_hour_until, hours = memory.any_hour_until, appliance.settings.hours
    asked = memory.run and memory.run.not_before
    not_before = asked if asked and asked > now else None
    return {
        "id": appliance.id,
        "name": appliance.name,
        "kind": appliance.settings.kind,
        "after": appliance.before and appliance.before.id,
        "state": appliance.state,
        "ready": appliance.loaded,
        "marked": memory.ready or appliance.left_standing,
        "always_ready": appliance.settings.always_ready,
        "paused": memory.pause is not None,
        "warning": warning
        and {"key": warning.key, "message": warning.text(hass, now), "at": warning.at},
        "ready_by": memory.run and memory.run.ready_by,
        "own_deadline": bool(memory.run and memory.run.own_deadline),
        "earliest_finish": minute_from(appliance.earliest_finish(now)),
        "start": timed[0].start if timed else None,
        "end": timed[-1].end if timed else None,
        "phases": [asdict(phase) for phase in timed],
        "next_start": appliance.advice and appliance.advice.start,
        "later_starts": [start for start, _ in appliance.later_runs],
        "allowed_hours": _allowed_hours(appliance, now),
        "hours": None if hours.all_day else [f"{hours.opens:%H:%M}", f"{hours.closes:%H:%M}"],
        "any_hour_until": any_hour_until if any_hour_until and any_hour_until > now else None,
        "can_undo": can_undo(appliance, now),
        "last_start": memory.last and memory.last.start,
        "not_before": not_before,
        "length_minutes": appliance.length // timedelta(minutes=1),
        "can_undo_request": can_undo_request(appliance, now),
        **{name: costs and getattr(costs, name) for name in _COSTS},
        "habit": {
            "spread_minutes": appliance.learned.spread_minutes,
            "lateness_minutes": habit.lateness_minutes,
            "usual_offset_minutes": habit.usual_offset_minutes,
            "runs": habit.runs,
            "recent_offsets": [
                round(start.offset_minutes) for start in memory.starts[-RECENT_STARTS:]
            ],
        },
        "entities": {
            key: find_entity(hass, domain, appliance.id, key) for key, domain in _ENTITIES.items()
        },
    }


def can_undo(appliance: Appliance, now: datetime) -> bool:
    """Tell whether it has a start that is recent enough to be taken back."""
    last = appliance.memory.last
    return last is not None and now - last.start <= DAY


def _allowed_hours(appliance: Appliance, now: datetime) -> list[dict[str, datetime]] | None:
    if appliance.settings.hours.all_day:
        return None
    since = slot_start(now)
    windows = appliance.allowed_hours(since, since + HORIZON_SLOTS * SLOT)
    return [{"start": opens, "end": closes} for opens, closes in windows]
