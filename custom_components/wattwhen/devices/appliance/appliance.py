"""One appliance, and what the household can ask of it."""

from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any, Literal, get_args, override

from homeassistant.config_entries import ConfigSubentry

from ...core.problem import Phase
from ...helpers.answers import without_sections
from ...helpers.clock import DAY
from ...helpers.entity_ids import find_entity
from ..device import CalendarEntry, Device, Home
from . import timing
from .learned import Learned, whole_slots
from .memory import Advice, ApplianceMemory, Run, StartedRun
from .settings import ApplianceSettings
from .timed_phases import TimedPhase, lay_out

RunState = Literal["idle", "scheduled", "due", "running"]
RUN_STATES: tuple[RunState, ...] = get_args(RunState)
RECENT_STARTS = 20


class Appliance(Device):
    """Has at most one run under way, and one that is yet to start."""

    main_entity = "run_state"
    memory: ApplianceMemory

    def __init__(
        self, home: Home, subentry: ConfigSubentry, name: str, memory: ApplianceMemory
    ) -> None:
        super().__init__(home, subentry, name, memory)
        self.settings = ApplianceSettings.from_dict(without_sections(subentry.data))
        self.learned = Learned(self.settings, memory)
        self.before: Appliance | None = None
        self.followers: list[Appliance] = []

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
        run = self.memory.run
        return (self.memory.ready or self.settings.always_ready) and not (run and run.ignored)

    @property
    def programme(self) -> int | None:
        asked = self.memory.run.programme if self.memory.run else None
        return self.memory.programme if asked is None else asked

    @property
    def phases(self) -> tuple[Phase, ...]:
        return self.learned.phases(self.programme)

    @property
    def length(self) -> timedelta:
        return whole_slots(self.phases)

    @property
    @override
    def meters(self) -> list[str]:
        return [self.settings.power_sensor] if self.settings.power_sensor else []

    @override
    def calendar(self, now: datetime) -> list[CalendarEntry]:
        if not (timed := self.timed_phases):
            return []
        return [
            CalendarEntry(start=timed[0].start, end=timed[-1].end, summary=self.name, uid=self.id)
        ]

    @override
    def view(self, now: datetime) -> dict[str, Any]:
        """Return an appliance's run under way, or else its next one."""
        hass, run, timed = self.home.hass, self.memory.run, self.timed_phases
        costs = self.advice.costs if self.advice and not self.running else None
        habit = self.learned.habit
        domains = {
            "recommended_start": "sensor",
            "run_state": "sensor",
            "load_ready": "switch",
            "started": "button",
        }
        return {
            "id": self.id,
            "name": self.name,
            "kind": self.settings.kind,
            "state": self.state,
            "ready": self.ready,
            "always_ready": self.settings.always_ready,
            "ready_by": run and run.ready_by,
            "start": timed[0].start if timed else None,
            "end": timed[-1].end if timed else None,
            "phases": [asdict(phase) for phase in timed],
            **{
                name: costs and getattr(costs, name)
                for name in ("good_from", "good_until", "cost", "worst_cost", "saving")
            },
            "habit": {
                "spread_minutes": self.learned.spread_minutes,
                "lateness_minutes": habit.lateness_minutes,
                "runs": habit.runs,
                "recent_offsets": [
                    round(start.offset_minutes) for start in self.memory.starts[-RECENT_STARTS:]
                ],
            },
            "entities": {
                key: find_entity(hass, domain, self.id, key) for key, domain in domains.items()
            },
        }

    def waits_for(self, now: datetime) -> Appliance | None:
        """Return the appliance that must finish before this one's next run starts."""
        before, run = self.before, self.memory.run
        if before is None or run is None or run.washed:
            return None
        if before.running:
            return before
        first = before.memory.run
        if first is None:
            return None
        # A recurring washer always has a next run, but tomorrow's does not hold up today's dryer.
        in_time = first.since + before.length + self.length <= run.until
        asked_first = first.requested_at and first.requested_at <= (run.requested_at or now)
        return before if first.since <= now or in_time or asked_first else None

    def request(
        self,
        now: datetime,
        *,
        earliest: datetime | None = None,
        ready_by: datetime | None = None,
        programme: int | None = None,
    ) -> None:
        """Say that the load is ready, and plan a run for it."""
        old = self.memory.run
        if old and old.due_at and not (earliest or ready_by) and programme is None:
            # It is due already, and must not fall due twice.
            return
        if old and programme is None:
            programme = old.programme
        length = whole_slots(self.learned.phases(programme))
        if old and not (earliest or ready_by) and self._serves_request(old, now, length):
            run = old
        else:
            run = self._new_run(now, earliest, ready_by, length)
        if run.due_at or (run.advice and run.programme != programme):
            run.drop_advice()
        elif not run.ignored and not (run.advice and run.advice.start <= now):
            # Advice that passed while the machine was empty says nothing about punctuality.
            run.first_advised = run.first_advised if run is not old else None
        run.requested_at = (old and old.requested_at) or now
        run.washed = bool(old and old.washed) or self._has_a_finished_wash(now)
        run.programme, run.ignored = programme, False
        self.memory.run, self.memory.ready = run, True
        self.changed()

    def withdraw(self) -> None:
        """Say that the load is not ready. A recurring run keeps its recommendation."""
        run = self.memory.run
        self.memory.ready = False
        if run and run.day is None:
            self.memory.run = None
        elif run:
            run.requested_at = run.due_at = None
            run.ignored = self.settings.always_ready
        self.changed()

    def cancel(self, now: datetime) -> None:
        """Drop the run that is yet to start. A recurring one comes back on its next day."""
        if run := self.memory.run:
            self.close(run, now)
        self.memory.ready = False
        self.changed()

    def choose_programme(self, programme: int | None) -> None:
        self.memory.programme = programme
        if self.memory.run:
            self.memory.run.programme = None
        self.changed()

    def close(self, run: Run, at: datetime) -> None:
        """Be done with a run, and with the day that it served."""
        day = run.day or timing.day_served_by(self.settings, at, self.length)
        self.memory.served_day = max(filter(None, (day, self.memory.served_day)), default=None)
        self.memory.run = None

    def _serves_request(self, run: Run, now: datetime, length: timedelta) -> bool:
        """Tell whether a run that is already planned is the next chance anyway."""
        hours = self.settings.hours
        if run.advice and run.advice.start <= now and not run.due_at:
            return True
        if run.day is None:
            return not run.ignored
        has_room = bool(timing.with_room(hours, now, run.until, length))
        return has_room and not timing.with_room(hours, now, run.since, length)

    def _new_run(
        self, now: datetime, earliest: datetime | None, ready_by: datetime | None, length: timedelta
    ) -> Run:
        """Return a run on request, with what still holds of the one that it replaces."""
        old, since = self.memory.run, max(earliest or now, now)
        if old and (old.requested_at or old.due_at) and old.ready_by and old.ready_by > since:
            ready_by = ready_by or old.ready_by
        run = timing.on_request(self.settings, since, ready_by, length)
        if old and (old.due_at or old.ignored):
            run.first_advised = old.first_advised
            if old.due_at and run.ready_by is None:
                # "Later" means today, if there is room.
                run.until = min(run.until, timing.end_of_day(self.settings.hours, since, length))
        elif old and old.advice and old.advice.start > now and not (earliest or ready_by):
            run.advice = old.advice
        return run

    def _has_a_finished_wash(self, now: datetime) -> bool:
        """Tell whether the load must come from a run that is over, as no other is on its way."""
        before = self.before
        if before is None or before.running or before.memory.ready:
            return False
        washed, dried = before.memory.last, self.memory.last
        if washed is None or now - washed.start > DAY:
            return False
        return dried is None or dried.start < washed.start
