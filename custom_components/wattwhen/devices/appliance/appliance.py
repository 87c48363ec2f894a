"""One appliance: what state it is in, and what it will run next."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, Literal, get_args, override

from homeassistant.config_entries import ConfigSubentry

from ...const import SLOT
from ...core.plan import Unmet
from ...core.problem import Phase
from ...core.programme import total_minutes
from ...core.slots import Window
from ...helpers.answers import without_sections
from ..device import CalendarEntry, Device, Home
from ..limits import Limit
from . import laundry, timing
from .learned import Learned, after_minutes, whole_slots
from .limits import limits_of
from .memory import Advice, ApplianceMemory, StartedRun
from .settings import ApplianceSettings
from .timed_phases import TimedPhase, lay_out
from .undo import Earlier
from .view import appliance_view
from .warning import warning_for

if TYPE_CHECKING:
    from .group import Appliances

RunState = Literal["idle", "scheduled", "due", "running"]
RUN_STATES: tuple[RunState, ...] = get_args(RunState)


class Appliance(Device):
    """Has at most one run under way, and one that is next. Further loads only have a time."""

    main_entity = "run_state"
    memory: ApplianceMemory
    group: Appliances

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: ApplianceMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        self.settings = ApplianceSettings.from_dict(without_sections(subentry.data))
        self.learned = Learned(self.settings, memory)
        self.before: Appliance | None = None
        self.followers: list[Appliance] = []
        # The appliances that it must not run together with.
        self.circuit: list[Appliance] = []
        # The planned times of the loads after the next one.
        self.later_runs: list[Window] = []
        self.before_requests: list[Earlier] = []

    @property
    def state(self) -> RunState:
        if self.running:
            return "running"
        if self.memory.run and self.memory.run.due_at:
            return "due"
        return "scheduled" if self.advice else "idle"

    @property
    def place_in_line(self) -> int:
        return 1 + self.before.place_in_line if self.before else 0

    @property
    def running(self) -> StartedRun | None:
        last = self.memory.last
        return last if last and not last.finished else None

    @property
    def advice(self) -> Advice | None:
        return self.memory.run.advice if self.memory.run else None

    @property
    def shown_advice(self) -> Advice | None:
        """The advice to come or, during a run, the one whose time had come for it.

        Taking that away as the run starts would cancel a time trigger about to fire.
        """
        running = self.running
        if self.advice or not (running and running.planned and running.planned.advice):
            return self.advice
        return running.planned.advice if running.planned.advice.start <= running.start else None

    @property
    def timed_phases(self) -> list[TimedPhase]:
        """The phases of the run under way, or else of the one that is planned."""
        if running := self.running:
            return lay_out(running.start, running.phases)
        if (run := self.memory.run) and run.advice:
            return lay_out(run.due_at or run.advice.start, run.advice.phases)
        return []

    def phase_at(self, now: datetime) -> TimedPhase | None:
        """Return the phase to follow now. A run that is not due has none."""
        timed = self.timed_phases if self.state in ("due", "running") else []
        return next((phase for phase in timed if phase.start <= now < phase.end), None)

    @property
    def finished(self) -> bool:
        """Whether its last run is over, and no new load has been asked for."""
        last = self.memory.last
        return bool(last and last.finished) and not self.memory.ready and self.state != "due"

    @property
    def ready(self) -> bool:
        """Whether its next run has a load, and so will fall due."""
        run = self.memory.run
        if run is None or run.ignored:
            return False
        if self.memory.ready:
            return True
        by_itself = self.settings.always_ready and not (self.memory.skipped or run.announced)
        return by_itself and (self.before is None or laundry.has_wash(self))

    @property
    def left_standing(self) -> bool:
        """Whether it holds a marked load that was due and did not start.

        That is not due again unasked. An always-ready machine has its next day's run instead.
        """
        run = self.memory.run
        return bool(run and run.ignored and run.requested_at) and not self.settings.always_ready

    @property
    def loaded(self) -> bool:
        return self.ready or self.left_standing

    @property
    def away(self) -> bool:
        """Whether it is at rest because the household is away. "Start now" still holds."""
        return self.group.memory.away and not (self.memory.run and self.memory.run.at_once)

    @property
    def programme(self) -> int | None:
        asked = self.memory.run.programme if self.memory.run else None
        return self.memory.programme if asked is None else asked

    @property
    def phases(self) -> tuple[Phase, ...]:
        """The programme of its next run or, if that was paused, what remains of it."""
        whole, pause = self.learned.phases(self.programme), self.memory.pause
        return after_minutes(whole, len(pause.minute_kwh)) if pause else whole

    @property
    def length(self) -> timedelta:
        """The time that its next run needs. A flexible one is planned in whole slots."""
        phases = self.phases
        if any(phase.flexible for phase in phases):
            return whole_slots(phases)
        return timedelta(minutes=total_minutes(phases))

    def allowed_hours(self, since: datetime, until: datetime) -> list[Window]:
        """Return when it may run, with hours that are shorter than its programme stretched."""
        windows = self.settings.hours.between(since, until, whole_slots(self.phases))
        any_until = self.memory.any_hour_until
        if any_until is None or any_until <= since:
            return windows
        joined = max([any_until, *(closes for opens, closes in windows if opens <= any_until)])
        return [(since, joined), *(each for each in windows if each[0] > any_until)]

    def keeps_hours(self, start: datetime, end: datetime) -> bool:
        return any(a <= start and end <= b for a, b in self.allowed_hours(start, end + SLOT))

    def may_start(self, now: datetime) -> bool:
        """Tell whether a run that began now, a little late, would still keep to its hours."""
        return self.keeps_hours(now, now + max(self.length - timing.OVERRUN, timedelta(minutes=1)))

    def free_from(self, now: datetime) -> datetime:
        """Return when the run under way, if any, is expected to be over."""
        return max(now, self.running.expected_end) if self.running else now

    def earliest_start(self, now: datetime) -> datetime:
        """Return when its next run could start, whatever the hours and the prices."""
        run, before = self.memory.run, laundry.waits_for(self, now)
        moments = [self.free_from(now), *(each.free_from(now) for each in self.circuit)]
        if run and run.not_before:
            moments.append(run.not_before)
        if before:
            moments.append(before.free_from(now) if before.running else before.earliest_finish(now))
        return max(moments)

    def earliest_finish(self, now: datetime) -> datetime:
        return self.earliest_start(now) + self.length

    @property
    @override
    def sensors(self) -> list[str]:
        return [self.settings.state_sensor] if self.settings.state_sensor else []

    @property
    @override
    def meters(self) -> list[str]:
        return [self.settings.power_sensor] if self.settings.power_sensor else []

    @override
    def unmet(self, now: datetime) -> list[Unmet]:
        warning = warning_for(self, now)
        if warning is None or warning.cause is None:
            return []
        return [
            Unmet(name=self.name, reason=warning.text(self.home.hass, now), cause=warning.cause)
        ]

    @override
    def calendar(self, now: datetime) -> list[CalendarEntry]:
        runs = [(timed[0].start, timed[-1].end)] if (timed := self.timed_phases) else []
        if self.running and self.advice:
            runs.append((self.advice.start, self.advice.end))
        return [
            CalendarEntry(
                start=start, end=end, summary=self.name, uid=f"{self.id}-{n}" if n else self.id
            )
            for n, (start, end) in enumerate([*runs, *self.later_runs])
        ]

    @override
    def limits(self, now: datetime) -> list[Limit]:
        return limits_of(self, now)

    @override
    def is_settled(self, now: datetime) -> bool:
        return bool(self.running or (self.advice and self.advice.start - now <= timing.LOCKED_FOR))

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        return appliance_view(self, now)

    def close(self, at: datetime) -> None:
        """Be done with the next run, and with the day that it served."""
        memory = self.memory
        served = timing.day_served_by(self.settings, at, whole_slots(self.phases))
        days = (memory.run.day if memory.run else None, served, memory.served_day)
        memory.served_day = max(filter(None, days), default=None)
        memory.run, memory.ready, self.later_runs = None, False, []
