"""Takes back the household's latest request, for a tap that was a slip."""

from copy import deepcopy
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .appliance import Appliance

UNDONE_WITHIN = timedelta(minutes=15)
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
    appliance.before_request = Earlier(now, fields, _latest_start(appliance))


def can_undo_request(appliance: Appliance, now: datetime) -> bool:
    """Tell whether a request is recent, and no run has started or ended since."""
    earlier = appliance.before_request
    is_recent = earlier is not None and now - earlier.at <= UNDONE_WITHIN
    return bool(is_recent and earlier and earlier.latest_start == _latest_start(appliance))


def undo_request(appliance: Appliance) -> None:
    """Put the next run back as it was."""
    earlier, memory = appliance.before_request, appliance.memory
    assert earlier
    was, due_at = earlier.fields["run"], memory.run and memory.run.due_at
    if was and due_at and was.advice and was.advice.start <= due_at:
        # Its own time came meanwhile, and no run falls due twice.
        was.due_at, was.standing = was.due_at or due_at, True
    for name, value in earlier.fields.items():
        setattr(memory, name, value)
    appliance.before_request = None
    appliance.changed()


def _latest_start(appliance: Appliance) -> object:
    # A wash that has come out since must not be forgotten either.
    runs = (each.memory.last for each in (appliance, appliance.before) if each)
    return [(run.start, run.finished) for run in runs if run]
