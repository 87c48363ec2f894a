"""An appliance's orders: start when due and, on a plug, wait until then."""

from datetime import datetime, timedelta
from typing import override

from ...core.learning.cycles import Detector
from ...helpers.readings import watts
from ..steering import Abilities, Command, Role, Steering
from . import requests, starts
from .actions import USUAL_DELAY
from .appliance import Appliance
from .life import START_SEEN_WITHIN
from .memory import Run, StartedRun
from .waiting import waiting_pays

MACHINE = Role(name="appliance", orders=("start",), on="start", plug_hold="hold")
# A plug is sure of a start after about three minutes. After this long, the run is under way.
HELD_WITHIN = timedelta(minutes=6)
SEEN_AT_REST = timedelta(minutes=1)
REMINDED_FOR = timedelta(hours=12)
# Many machines change their remote start by themselves as they begin.
OWN_CHANGES_WITHIN = timedelta(minutes=10)
# Opening the door for one more cup disarms a machine. Armed again this soon, it has the same load.
SAME_LOAD_WITHIN = timedelta(minutes=30)
# A start this soon after a run has ended may be its last pumping, after a long rest for drying.
SAME_RUN_WITHIN = timedelta(minutes=30)


class ApplianceSteering(Steering[Appliance]):
    """No start is assumed for a run that the driver has taken on, or a phone was told of."""

    role = MACHINE
    answers = ("started", "later")

    def __init__(self, device: Appliance) -> None:
        super().__init__(device)
        self._can_hold = False
        self._obeys = True
        # Since when its power has been readable.
        self._watched_since: datetime | None = None
        # When the latest run started, and when that and the run before were last under way.
        self._run_start: datetime | None = None
        self._running_at: datetime | None = None
        self._ran_before_at: datetime | None = None
        self._disarmed: tuple[datetime, Run] | None = None

    @override
    def command(self, now: datetime) -> Command | None:
        appliance, run = self.device, self.device.memory.run
        if appliance.state == "due" and run and run.due_at:
            return _start(run.due_at, ends_when_seen=appliance.settings.sees_starts)
        if not self._can_hold:
            return None
        self._watch_plug(now)
        if running := appliance.running:
            if running.start != self._run_start:
                self._run_start, self._ran_before_at = running.start, self._running_at
            self._running_at = now
            is_cut = self._obeys and self._is_to_be_held(running, now)
            return Command(name="hold") if is_cut else None
        # A machine that has had power again may be far into its run. And a wet load is not left
        # for the length of a holiday.
        waits = appliance.memory.pause and appliance.ready and not appliance.away
        return Command(name="hold", only_continues=True) if waits else None

    @override
    def reminder(self, now: datetime) -> Command | None:
        """One that is not answered stays up, for whoever has yet to see it."""
        command, memory = self.command(now), self.device.memory
        if command and command.name == "start":
            return command
        due_at = memory.run.reminded_of if memory.run and memory.run.ignored else None
        if due_at is None or now - due_at > REMINDED_FOR or memory.pause or self.device.away:
            return None
        return _start(due_at)

    @override
    def trouble(self, now: datetime, *, has_failed: bool) -> str | None:
        """A person can start a machine that Wattwhen cannot."""
        run = self.device.memory.run
        is_late = run and run.due_at and now - run.due_at >= START_SEEN_WITHIN
        is_told = run and run.reminded_of and (run.ignored or run.reminded_of == run.due_at)
        return "not_started" if has_failed or is_late or is_told else None

    @property
    @override
    def is_carried_out(self) -> bool:
        return self.device.running is not None

    @override
    def reminded(self, command: Command) -> None:
        if (run := self.device.memory.run) and run.due_at:
            run.reminded_of = run.due_at
            self.device.changed()

    @override
    def adapt(self, abilities: Abilities | None, *, obeys: bool) -> None:
        can_hold = abilities is not None and "hold" in abilities.orders
        self._can_hold, self._obeys = can_hold and self.device.settings.metered, obeys

    @override
    def taken_on(self, command: Command) -> None:
        if command.name == "start" and (run := self.device.memory.run) and not run.awaited:
            run.awaited = True
            self.device.changed()

    @override
    def followed(self, command: Command, now: datetime) -> None:
        appliance, run = self.device, self.device.memory.run
        if command.name == "hold" and appliance.running:
            appliance.group.hold(appliance)
            if not appliance.running:
                requests.mark_ready(appliance, now)
        elif command.name == "start" and appliance.state == "due" and run:
            if not command.ends_when_seen:
                starts.start(appliance, now, chosen=False)
            elif run.accepted_at is None:
                run.accepted_at = now
                appliance.home.save_soon()

    @override
    def armed(self, now: datetime, *, is_armed: bool) -> None:
        appliance, running = self.device, self.device.running
        if appliance.state == "due" or (running and now - running.start < OWN_CHANGES_WITHIN):
            return
        if is_armed and not appliance.ready:
            self._mark_ready(now)
        elif not is_armed and not running:
            run = appliance.memory.run
            self._disarmed = (now, run) if run and appliance.memory.ready else None
            requests.mark_not_ready(appliance, now)

    @override
    def answer(self, answer: str, now: datetime) -> None:
        if answer == "started":
            starts.start(self.device, now)
        elif (run := self.device.memory.run) and run.ignored and not self.device.left_standing:
            requests.mark_ready(self.device, now, earliest=now + USUAL_DELAY)
        elif run:
            requests.postpone(self.device, run, now, USUAL_DELAY)

    @override
    def drawn_kw(self, now: datetime) -> float:
        phase = self.device.phase_at(now) if self.device.running else None
        return phase.kw if phase else 0.0

    def _mark_ready(self, now: datetime) -> None:
        """Mark a load, with what was asked for it if it was disarmed only for a moment."""
        disarmed, self._disarmed = self._disarmed, None
        if disarmed is None or now - disarmed[0] > SAME_LOAD_WITHIN:
            requests.mark_ready(self.device, now)
            return
        run = disarmed[1]
        requests.mark_ready(
            self.device,
            now,
            earliest=run.not_before,
            ready_by=run.ready_by if run.own_deadline else None,
            programme=run.programme,
            loads=run.loads_after + 1,
        )

    def _is_to_be_held(self, running: StartedRun, now: datetime) -> bool:
        """Tell whether it has only just been started, ahead of its time and for the first time."""
        planned = running.planned
        on_time = planned and (planned.due_at or planned.standing)
        if on_time or running.resumed or running.assumed or running.while_away:
            return False
        # With no plan to be had, nothing would say when to go on.
        if now - running.start > HELD_WITHIN or not self.device.home.can_plan:
            return False
        ended_at = None if running.was_ready else self._ran_before_at
        if ended_at and running.start - ended_at < SAME_RUN_WITHIN:
            return False
        began = Detector(self.device.settings.kind, self.device.memory.detector).running_since
        if began is None or self._watched_since is None or now - began > HELD_WITHIN:
            return False
        # A run that is found at a restart, or as the plug comes back, may be far advanced.
        is_new = began - self._watched_since >= SEEN_AT_REST
        return is_new and waiting_pays(self.device, running, now)

    def _watch_plug(self, now: datetime) -> None:
        state = self.device.home.hass.states.get(self.device.settings.power_sensor or "")
        self._watched_since = None if watts(state) is None else self._watched_since or now


def _start(due_at: datetime, *, ends_when_seen: bool = False) -> Command:
    occasion = f"{due_at.timestamp():.0f}"
    return Command(name="start", occasion=occasion, ends_when_seen=ends_when_seen)
