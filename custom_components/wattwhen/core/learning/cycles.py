"""Finds an appliance's runs in its power readings, as they arrive."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import groupby
from statistics import median, median_low
from typing import Any

from .kinds import Kind
from .rhythms import RHYTHMS
from .sampling import STEP_SECONDS, STEPS_PER_MINUTE, Sampler, Step, believable
from .stored import restore

_MINUTE = STEPS_PER_MINUTE
# Displays and delay timers draw up to 20 W; pumps and motors draw more.
_WORK_WATTS = 22
_VALVE_WATTS = 6
_MOST_STANDBY_WATTS = 50
# Longer than a drain or an anti-crease tumble, even on a plug that reports every two minutes.
_CONFIRM = round(2.5 * _MINUTE)
_LOOK_BACK = 25 * _MINUTE
# Longer than a soak, which is also nothing but brief tumbles.
_LONGEST_TUMBLING = 90 * _MINUTE
_BRIDGED_OUTAGE = 15 * _MINUTE
_LONGEST_OUTAGE = 120 * _MINUTE


@dataclass(frozen=True, slots=True)
class Cycle:
    """One finished run. It is not `complete` if the plug was away for a long part of it."""

    start: datetime
    end: datetime
    energy_kwh: float
    minute_kwh: tuple[float, ...]
    complete: bool = True


@dataclass(frozen=True, slots=True)
class Started:
    """A run is under way, and began at `start`."""

    start: datetime


@dataclass(frozen=True, slots=True)
class Abandoned:
    """What began at `start` was no run after all."""

    start: datetime


@dataclass(frozen=True, slots=True)
class Finished:
    """A run has ended."""

    cycle: Cycle


Event = Started | Finished | Abandoned


@dataclass(slots=True)
class _Seen:
    """What the detector remembers. Lengths are in steps."""

    # The run so far or, between runs, the last minutes.
    steps: list[Step] = field(default_factory=list)
    standby: float | None = None
    # How many of `steps` belong to the run; zero between runs.
    worked: int = 0
    # The same, without the brief bouts at its end.
    sustained: int = 0
    # The length of the latest bout of work, and the rest since.
    bout: int = 0
    rest: int = 0
    # How long the run has paused, and how long it has been at standby, level, and unknown.
    paused: int = 0
    still: int = 0
    level: int = 0
    lost: int = 0


class Detector:
    """Follows one appliance. `state` is an earlier `as_dict()`; a damaged one is BadInputError."""

    def __init__(self, kind: Kind, state: Mapping[str, Any] | None = None) -> None:
        self._rhythm = RHYTHMS[kind]
        self._sampler: Sampler | None = None
        self._seen = _Seen()
        self._stale_readings = 0
        if state:
            self._sampler = restore(Sampler, state, "sampler")
            self._seen = restore(_Seen, state, "seen")
            if self._works(self._sampler.watts):
                # Nobody knows for how much of the restart the machine went on working.
                self._sampler.watts = None

    def as_dict(self) -> dict[str, Any]:
        if self._sampler is None:
            return {}
        return {"sampler": asdict(self._sampler), "seen": asdict(self._seen)}

    @property
    def running_since(self) -> datetime | None:
        return self._first_step() if self._seen.worked else None

    @property
    def has_reading(self) -> bool:
        """Whether the plug shows a power that can be believed."""
        return self._sampler is not None and self._sampler.watts is not None

    @property
    def next_tick(self) -> datetime | None:
        """When to call `tick` if no reading has come, or None if silence would change nothing."""
        if self._sampler is None or not (self._seen.worked or self._works(self._sampler.watts)):
            return None
        return datetime.fromtimestamp(self._sampler.step_start + 60, UTC)

    @property
    def may_be_done(self) -> bool:
        """Whether the run under way has done what every whole run does, such as heat or spin."""
        return self._rhythm.may_be_done(self._seen.steps[: self._seen.worked])

    def so_far(self) -> Cycle | None:
        """Return the run under way, up to its latest work."""
        if not self._seen.worked:
            return None
        run = self._seen.steps[: self._seen.worked]
        return _make_cycle(self._first_step(), run, cut_short=False)

    def end_run(self) -> list[Event]:
        """End the run under way at its latest work, as something else has shown it to be over."""
        return [self._close(self._seen.worked)] if self._seen.worked else []

    def feed(self, time: datetime, watts: float | None) -> list[Event]:
        """Take a reading, or None when the plug is unavailable."""
        events = self.tick(time)
        moment = time.timestamp()
        if self._sampler and moment < self._sampler.clock - 3600:
            # One such reading has a wrong time. Several mean that our clock has.
            self._stale_readings += 1
            if self._stale_readings < 3:
                return events
            events += [Abandoned(since)] if (since := self.running_since) else []
            self._sampler, self._seen = None, _Seen()
        self._stale_readings = 0
        self._sampler = self._sampler or Sampler(moment)
        self._sampler.watts = watts = believable(watts, self._rhythm.most_watts)
        if self._seen.standby is None and watts is not None:
            self._seen.standby = watts if watts <= _MOST_STANDBY_WATTS else 0.0
        return events

    def tick(self, time: datetime) -> list[Event]:
        """Let time pass with the last reading still standing."""
        if (sampler := self._sampler) is None:
            return []
        events, moment, uneventful = [], time.timestamp(), 0
        for step in sampler.steps_until(moment):
            if event := self._take(step):
                events.append(event)
            uneventful = 0 if self._seen.worked else uneventful + 1
            if uneventful > _LOOK_BACK:
                # All that is remembered is this one reading, so more of it changes nothing.
                sampler.clock = max(sampler.clock, moment // STEP_SECONDS * STEP_SECONDS)
        return events

    def _first_step(self) -> datetime:
        assert self._sampler
        seconds = self._sampler.step_start - len(self._seen.steps) * STEP_SECONDS
        return datetime.fromtimestamp(seconds, UTC)

    def _works(self, watts: float | None) -> bool:
        standby = self._seen.standby or 0
        return watts is not None and watts > max(_WORK_WATTS, 1.1 * standby + _VALVE_WATTS)

    def _take(self, step: Step) -> Event | None:
        seen = self._seen
        seen.steps.append(step)
        seen.lost = seen.lost + 1 if step is None else 0
        if self._works(step):
            seen.bout = seen.bout + seen.rest + 1 if self._in_bout() else 1
            seen.rest = 0
        else:
            seen.rest += 1
        return self._follow_run(step) if seen.worked else self._await_run(step)

    def _in_bout(self) -> bool:
        return self._seen.bout > 0 and self._seen.rest <= self._rhythm.rest * _MINUTE

    def _await_run(self, step: Step) -> Started | None:
        seen = self._seen
        del seen.steps[:-_LOOK_BACK]
        if self._works(step) and seen.bout >= _CONFIRM:
            del seen.steps[: self._date_back()]
            seen.worked = seen.sustained = len(seen.steps)
            seen.paused = seen.still = seen.level = 0
            return Started(self._first_step())
        if step is not None and not self._in_bout():
            recent = [watts for watts in seen.steps[-5 * _MINUTE :] if watts is not None]
            if not self._works(usual := median_low(recent)):
                seen.standby = usual
        return None

    def _date_back(self) -> int:
        """Return the step at which the run that is now certain began."""
        steps = self._seen.steps
        first = max(len(steps) - self._seen.bout, 0)
        idle, pump = 0, min(watts or 0 for watts in steps) + 2 * _VALVE_WATTS
        for at in reversed(range(first)):
            if self._works(steps[at]):
                first, idle = at, 0
            # A frugal pump draws no more than a delay timer, but only a pump follows a drain.
            elif (idle := idle + ((steps[at] or 0) < pump)) >= self._rhythm.lead_in * _MINUTE:
                break
        # Filling draws a few watts more than whatever the machine drew while it waited.
        waiting = [watts or 0 for watts in steps[: max(first - 4 * _MINUTE, 0)][-5 * _MINUTE :]]
        valve = max(waiting, default=_WORK_WATTS) + _VALVE_WATTS
        filling = range(max(first - 4 * _MINUTE, 0), first)
        return next((at for at in filling if (steps[at] or 0) > valve), first)

    def _follow_run(self, step: Step) -> Finished | Abandoned | None:
        seen, rhythm = self._seen, self._rhythm
        if len(seen.steps) > rhythm.longest * _MINUTE:
            # No programme is this long: the plug is stuck, or something else is on it.
            seen.standby = step or seen.standby
            return self._close(0)
        if step is None:
            return self._close(seen.worked) if seen.lost >= _LONGEST_OUTAGE else None
        if self._has_levelled(step):
            seen.standby = step
            return self._close(min(seen.worked, len(seen.steps) - seen.level))
        seen.still = seen.still + 1 if step <= (seen.standby or 0) + _VALVE_WATTS else 0
        if self._works(step) and seen.bout >= _CONFIRM:
            seen.sustained = len(seen.steps)
        elif rhythm.tumbles and len(seen.steps) - seen.sustained > _LONGEST_TUMBLING:
            return self._close(seen.sustained)
        if self._works(step) and not self._is_tumbling():
            seen.worked, seen.paused = len(seen.steps), 0
            return None
        seen.paused += 1
        return self._close(seen.worked) if self._has_ended() else None

    def _has_levelled(self, step: int) -> bool:
        seen = self._seen
        first = seen.steps[-min(seen.level + 1, len(seen.steps))] or 0
        is_level = step <= _MOST_STANDBY_WATTS and abs(step - first) <= _VALVE_WATTS
        seen.level = seen.level + 1 if is_level else 1
        return self._rhythm.level is not None and seen.level > self._rhythm.level * _MINUTE

    def _is_tumbling(self) -> bool:
        seen, rhythm = self._seen, self._rhythm
        brief = seen.bout < _CONFIRM and seen.paused > rhythm.rest * _MINUTE
        return rhythm.tumbles and brief and self.may_be_done

    def _has_ended(self) -> bool:
        seen, rhythm = self._seen, self._rhythm
        if self._in_bout():
            return False
        still = rhythm.late_standby is not None and seen.still >= rhythm.late_standby * _MINUTE
        if still or seen.paused >= rhythm.late_pause * _MINUTE:
            return seen.paused >= rhythm.pause * _MINUTE or self.may_be_done
        return False

    def _close(self, length: int) -> Finished | Abandoned:
        """End the run after `length` steps."""
        seen, start = self._seen, self._first_step()
        run, after = seen.steps[:length], seen.steps[length:]
        self._seen = _Seen(after[-_LOOK_BACK:], seen.standby)
        cycle = _make_cycle(start, run, cut_short=after[:_MINUTE] == [None] * _MINUTE)
        return Finished(cycle) if cycle.energy_kwh >= self._rhythm.least_kwh else Abandoned(start)


def _make_cycle(start: datetime, run: Sequence[Step], *, cut_short: bool) -> Cycle:
    """Sum steps into minutes. A short outage keeps the last power, a long one gets the usual."""
    known = [step for step in run if step is not None]
    watts: list[float] = []
    complete = not cut_short
    for step, same in groupby(run):
        count = len(list(same))
        if step is not None:
            watts += [step] * count
        elif watts and count <= _BRIDGED_OUTAGE:
            watts += [watts[-1]] * count
        else:
            watts += [median(known or [0])] * count
            complete = False
    minute_kwh = tuple(
        sum(watts[at : at + _MINUTE]) * STEP_SECONDS / 3.6e6 for at in range(0, len(run), _MINUTE)
    )
    end = start + timedelta(seconds=len(run) * STEP_SECONDS)
    return Cycle(start, end, sum(minute_kwh), minute_kwh, complete)


def find_cycles(kind: Kind, readings: Iterable[tuple[datetime, float | None]]) -> list[Cycle]:
    """Return the runs in a recording, but for one that is still working when it ends."""
    detector, events, last = Detector(kind), [], None
    for time, watts in readings:
        events += detector.feed(time, watts)
        last = time
    # As after a restart: standby goes on, and work does not.
    state = (detector := Detector(kind, detector.as_dict())).as_dict()
    if last and state["sampler"]["watts"] is not None:
        events += detector.tick(last + timedelta(days=1))
    return [event.cycle for event in events if isinstance(event, Finished)]
