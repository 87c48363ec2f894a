"""Takes back the household's latest requests, one at a time, for taps that were slips."""

from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .appliance import Appliance

UNDONE_WITHIN = timedelta(minutes=15)
MOST_UNDONE = 10
# All that a request can change of an appliance's memory.
_ASKED = ("ready", "run", "served_day", "lapsed", "skipped", "any_hour_until", "washes")


@dataclass(frozen=True)
class Earlier:
    """What an appliance remembered just before a request."""

    at: datetime
    fields: dict[str, Any]
    latest_start: object


def remember(appliance: Appliance, now: datetime) -> None:
    """Keep what a request is about to change."""
    fields = {name: deepcopy(getattr(appliance.memory, name)) for name in _ASKED}
    earlier = Earlier(now, fields, _latest_start(appliance))
    appliance.before_requests = [*appliance.before_requests, earlier][-MOST_UNDONE:]


def can_undo_request(appliance: Appliance, now: datetime) -> bool:
    """Tell whether a request is recent, and no run has started or ended since."""
    return any(
        now - earlier.at <= UNDONE_WITHIN and earlier.latest_start == _latest_start(appliance)
        for earlier in appliance.before_requests[-1:]
    )


def dropped_a_deadline(appliance: Appliance, now: datetime) -> bool:
    """Tell whether the latest request took away a waiting load that had its own ready-by time."""
    if appliance.loaded or not can_undo_request(appliance, now):
        return False
    fields = appliance.before_requests[-1].fields
    run = fields["run"]
    return bool(
        fields["ready"] and run and run.own_deadline and not run.due_at and run.ready_by > now
    )


def undo_request(appliance: Appliance) -> None:
    """Put the next run back as it was."""
    earlier, memory = appliance.before_requests.pop(), appliance.memory
    was, due_at = earlier.fields["run"], memory.run and memory.run.due_at
    if was and due_at and was.advice and was.advice.start <= due_at:
        # Its own time came meanwhile, and no run falls due twice.
        was.due_at, was.standing = was.due_at or due_at, True
    for name, value in earlier.fields.items():
        setattr(memory, name, value)
    appliance.changed()


def _latest_start(appliance: Appliance) -> object:
    # A wash that has come out since must not be forgotten either.
    runs = (each.memory.last for each in (appliance, appliance.before) if each)
    return [(run.start, run.finished) for run in runs if run]
