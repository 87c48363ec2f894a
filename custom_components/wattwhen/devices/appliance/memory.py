"""What an appliance remembers across a restart. Field names are the store's format."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any, Literal, Self

from homeassistant.util import dt as dt_util

from ...core.advice import StartCosts
from ...core.learning.cycles import Detector
from ...core.learning.habits import Start
from ...core.learning.programmes import Library
from ...core.problem import Phase
from ...core.programme import total_minutes
from ..savings import Use
from ..stored import Stored

Obstacle = Literal["too_far", "no_room", "waiting_for_wash"]


def _now() -> datetime:
    return dt_util.utcnow()


@dataclass(frozen=True, kw_only=True)
class Advice:
    """A recommended start, and the programme as it is planned from there."""

    start: datetime
    phases: tuple[Phase, ...]
    # None until a plan has costed a start that was not the planner's choice.
    costs: StartCosts | None = None

    @property
    def length(self) -> timedelta:
        return timedelta(minutes=total_minutes(self.phases))

    @property
    def end(self) -> datetime:
        return self.start + self.length


@dataclass(kw_only=True)
class Run:
    """A run that has not started: a load if the appliance is ready, and otherwise a suggestion."""

    # It should lie between these two.
    since: datetime
    until: datetime
    # The chosen weekday that this run serves, if any.
    day: date | None = None
    # When a person marked the load as ready.
    requested_at: datetime | None = None
    # The first moment at which that person could have started it.
    possible_from: datetime | None = None
    ready_by: datetime | None = None
    # `ready_by` came with the request, not from the settings.
    own_deadline: bool = False
    # "Later" was said, or an earliest start was given.
    not_before: datetime | None = None
    # "Start now" was said.
    at_once: bool = False
    # A load that was promised for one day's hours does not slip past their end.
    stay_until: datetime | None = None
    # How many more loads were announced, and whether this is one of those, not yet loaded.
    loads_after: int = 0
    announced: bool = False
    # This load does not come from the appliance that it follows, so it waits for no wash.
    washed: bool = False
    # This load comes from a wash that was ready or under way, and cannot do without it.
    needs_wash: bool = False
    programme: int | None = None
    advice: Advice | None = None
    # The advice was worked out for the empty machine, so nothing has been promised yet.
    provisional: bool = False
    # Why the last plan gave it no advice.
    obstacle: Obstacle | None = None
    # The first moment at which the household was told to start, and could: a real start is
    # early or late against this.
    first_advised: datetime | None = None
    # The time of `advice` has come, and the planner no longer moves it.
    standing: bool = False
    due_at: datetime | None = None
    # An automation starts it and will say so, so no start is assumed.
    awaited: bool = False
    # When the machine accepted an order to start that its sensors have yet to bear out or belie.
    accepted_at: datetime | None = None
    # The `due_at` of which a phone was told. Its buttons will tell of a start, so none is assumed.
    reminded_of: datetime | None = None
    # It fell due and nobody started it, so it needs a new request to fall due again.
    ignored: bool = False
    # The event that its deadline is at risk has been sent.
    warned: bool = False

    def drop_advice(self) -> None:
        self.advice, self.due_at, self.standing = None, None, False
        self.accepted_at = None


@dataclass(frozen=True, kw_only=True)
class Wash:
    """A finished run of the appliance that this one follows, whose load has not been taken on."""

    start: datetime
    end: datetime
    # When it would have ended without Wattwhen.
    baseline_end: datetime


@dataclass(frozen=True, kw_only=True)
class Pause:
    """A run whose power was cut soon after its start. The machine goes on when power returns."""

    at: datetime
    # The energy of each minute that it has run.
    minute_kwh: tuple[float, ...]


@dataclass(kw_only=True)
class StartedRun:
    """The latest run that started. It is kept after its end, to be costed or taken back."""

    start: datetime
    phases: tuple[Phase, ...]
    # What the start replaced, to put back if it is taken back.
    planned: Run | None = None
    was_ready: bool = False
    was_served_day: date | None = None
    resumed: Pause | None = None
    wash: Wash | None = None
    # What it taught about the household's punctuality.
    taught: Start | None = None
    # Nothing told of the start: it fell due, and has no sensor.
    assumed: bool = False
    # It started while the household was away, so it teaches and saves nothing.
    while_away: bool = False
    finished: bool = False
    # When it would have started without Wattwhen; None once counted, or if unknown.
    baseline: datetime | None = None
    # When it would then have ended.
    baseline_end: datetime | None = None
    # The real and the baseline use that went into the savings.
    counted: tuple[Use, Use] | None = None

    @property
    def expected_end(self) -> datetime:
        return self.start + timedelta(minutes=total_minutes(self.phases))


@dataclass(kw_only=True)
class SharedMemory(Stored):
    """What holds for all appliances."""

    away: bool = False


@dataclass(kw_only=True)
class ApplianceMemory(Stored):
    """One appliance's runs, and what was learned from them."""

    added_at: datetime = field(default_factory=_now)
    # A person has marked the load of `run` as ready.
    ready: bool = False
    run: Run | None = None
    last: StartedRun | None = None
    served_day: date | None = None
    # The advice for a run that closed with no start seen: a late start still belongs to it.
    unanswered: datetime | None = None
    # The last run that found no start in its hours: a start soon after is costed as that run.
    lapsed: Run | None = None
    # The household skipped a run that would have been ready by itself.
    skipped: bool = False
    # Until then, the allowed hours do not apply.
    any_hour_until: datetime | None = None
    pause: Pause | None = None
    # A start that the household took back. What the plug saw of it is no programme.
    disowned: datetime | None = None
    # Oldest first.
    washes: list[Wash] = field(default_factory=list)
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
