"""What an appliance remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, Self

from homeassistant.util import dt as dt_util

from ...core.advice import StartCosts
from ...core.learning.cycles import Detector
from ...core.learning.habits import Start
from ...core.learning.programmes import Library
from ...core.problem import Phase
from ...core.programme import total_minutes
from ..stored import Stored


def _now() -> datetime:
    return dt_util.utcnow()


@dataclass(frozen=True, kw_only=True)
class Advice:
    """A recommended start, and the programme as it is planned from there."""

    start: datetime
    phases: tuple[Phase, ...]
    costs: StartCosts

    @property
    def length(self) -> timedelta:
        return timedelta(minutes=total_minutes(self.phases))

    @property
    def end(self) -> datetime:
        return self.start + self.length


@dataclass(kw_only=True)
class Run:
    """A run that has not started. It lies in the allowed hours between `since` and `until`."""

    since: datetime
    until: datetime
    # The chosen weekday that this run serves, if any.
    day: date | None = None
    requested_at: datetime | None = None
    ready_by: datetime | None = None
    # `ready_by` came with the request, not from the settings.
    own_deadline: bool = False
    # This load needs nothing more from the appliance before it.
    washed: bool = False
    programme: int | None = None
    advice: Advice | None = None
    # The first recommendation whose time came: real starts are measured from it.
    first_advised: datetime | None = None
    # The time of `advice` has come, and the planner no longer moves it.
    standing: bool = False
    due_at: datetime | None = None
    # It fell due and nobody started it, so it needs a new request to fall due again.
    ignored: bool = False
    warned: bool = False

    def drop_advice(self) -> None:
        self.advice, self.due_at, self.standing = None, None, False


@dataclass(kw_only=True)
class StartedRun:
    """The latest run that started, kept after its end until its energy is known."""

    start: datetime
    phases: tuple[Phase, ...]
    # The planned run that it fulfilled, to put back if the start comes to nothing.
    planned: Run | None = None
    was_ready: bool = False
    taught: Start | None = None
    assumed: bool = False
    finished: bool = False
    # When it would have started without Wattwhen; None once counted, or if unknown.
    baseline: datetime | None = None

    @property
    def expected_end(self) -> datetime:
        return self.start + timedelta(minutes=total_minutes(self.phases))


@dataclass(kw_only=True)
class ApplianceMemory(Stored):
    """One appliance's runs, and what was learned from them."""

    added_at: datetime = field(default_factory=_now)
    ready: bool = False
    run: Run | None = None
    last: StartedRun | None = None
    served_day: date | None = None
    # The advice for a run that closed with no start seen: a late start still belongs to it.
    unanswered: datetime | None = None
    # The last run that found no start in its hours: a start soon after is costed as that run.
    lapsed: Run | None = None
    starts: list[Start] = field(default_factory=list)
    programme: int | None = None
    usual_start: time | None = None
    # The power sensor whose history has been read.
    history_of: str | None = None
    detector: dict[str, Any] | None = None
    library: dict[str, Any] | None = None

    @classmethod
    def __post_deserialize__(cls, obj: Self) -> Self:
        # These two keep formats of their own, which only they can check.
        Detector("other", obj.detector)
        Library(obj.library)
        return obj
