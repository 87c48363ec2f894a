"""Sees an appliance start and finish, through its plug and its own state."""

from datetime import datetime, timedelta

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ...core.learning import cycles
from ...core.learning.pauses import was_cut_short
from ...core.learning.run_states import RUN_STATE_KEYS, RunState, read_device_state, read_run_state
from ...core.programme import total_kwh, total_minutes
from ...helpers.readings import watts
from . import starts
from .appliance import Appliance
from .life import START_SEEN_WITHIN
from .memory import StartedRun

# A machine that is first heard from this soon after set-up may have been running for long.
SETTLING = timedelta(minutes=10)
SHORTEST_RUN = timedelta(minutes=5)
LONGEST_SILENCE = timedelta(minutes=30)
# A machine whose plug is off draws less than this. One that is only resting keeps its lights on.
DEAD_WATTS = 0.5
DEAD_FOR = timedelta(minutes=2)
# The detector waits up to 35 minutes to be sure of an end. A run that has used nearly all of its
# programme's energy is taken to be over after this much rest, and so is one with a new load marked.
RESTED = timedelta(minutes=15)
NEARLY_ALL = 0.85


class RunStateSensor:
    """The entity that the household picked or, on a known appliance, those that tell its state."""

    def __init__(self, hass: HomeAssistant, picked: str) -> None:
        self._hass = hass
        registry = er.async_get(hass)
        entry = registry.async_get(picked)
        self._platform = entry.platform if entry else ""
        siblings = []
        if entry and entry.device_id:
            siblings = er.async_entries_for_device(registry, entry.device_id)
        # The picked one last: a stacked washer and dryer share their keys.
        self._by_key = {
            each.translation_key: each.entity_id
            for each in [*siblings, entry]
            if each and each.translation_key in RUN_STATE_KEYS.get(self._platform, ())
        }
        self.entity_ids = list(self._by_key.values()) or [picked]

    @property
    def readable(self) -> bool:
        return any(
            self._word(id_) not in (STATE_UNAVAILABLE, STATE_UNKNOWN) for id_ in self.entity_ids
        )

    @property
    def meaning(self) -> RunState | None:
        if not self._by_key:
            return read_run_state(None, None, self._word(self.entity_ids[0]))
        words = {str(key): self._word(entity_id) for key, entity_id in self._by_key.items()}
        return read_device_state(self._platform, words)

    def _word(self, entity_id: str) -> str:
        state = self._hass.states.get(entity_id)
        return state.state if state else STATE_UNAVAILABLE


class Watch:
    """The appliance's own state decides while it can be read; otherwise the plug does."""

    def __init__(self, appliance: Appliance, now: datetime) -> None:
        self._appliance = appliance
        self._hass = appliance.home.hass
        self._since = self._heard_at = now
        settings, memory = appliance.settings, appliance.memory
        same_plug = memory.history_of == settings.power_sensor
        self._detector = cycles.Detector(settings.kind, memory.detector if same_plug else None)
        picked = settings.state_sensor
        self._sensor = RunStateSensor(self._hass, picked) if picked else None
        self._meaning: RunState | None = None
        # Since when the plug has been off, or away.
        self._dead_since: datetime | None = None

    @callback
    def start(self) -> None:
        on_unload = self._appliance.home.config_entry.async_on_unload
        if self._sensor:
            on_unload(
                async_track_state_change_event(self._hass, self._sensor.entity_ids, self._on_state)
            )
            self._on_state()
        if plug := self._appliance.settings.power_sensor:
            on_unload(async_track_state_change_event(self._hass, plug, self._on_power))
            self._feed(self._since, watts(self._hass.states.get(plug)))

    @callback
    def tick(self, now: datetime) -> None:
        if self._appliance.settings.power_sensor:
            self._take(self._detector.tick(now))
            self._appliance.memory.detector = self._detector.as_dict()
        if self._sensor and self._sensor.readable:
            self._heard_at = now
        elif now - self._heard_at > LONGEST_SILENCE:
            # Many machines go offline as they finish, without a word.
            self._meaning = None
        drawing = self._detector.running_since is not None and not self._state_decides
        starts.finish_if_over(self._appliance, now, busy=drawing or self._meaning == "running")

    @callback
    def look(self, now: datetime) -> None:
        """See a pause or an end sooner than the detector, from what the household has said."""
        appliance = self._appliance
        self._judge_accepted_start(now)
        if not appliance.settings.metered:
            return
        self._take(self._detector.tick(now))
        so_far, last = self._detector.so_far(), appliance.memory.last
        if so_far is None or last is None or last.start >= so_far.end + RESTED:
            return
        run = appliance.memory.run
        marked_at = run.requested_at if run and appliance.memory.ready else None
        if last.was_ready and last.planned and not last.planned.due_at and not marked_at:
            # It was marked, and then started ahead of its time in order to be held.
            marked_at = last.planned.requested_at
        rested = now - so_far.end >= RESTED and self._detector.may_be_done
        used_all = so_far.energy_kwh >= NEARLY_ALL * total_kwh(last.phases)
        if appliance.running and marked_at and self._was_cut(so_far, last):
            assert self._dead_since
            if marked_at >= self._dead_since or now - self._dead_since >= DEAD_FOR:
                self.hold()
        elif rested and marked_at and marked_at > so_far.end:
            # The next load may start at any moment, and must not be taken for more of this one.
            self._take(self._detector.end_run())
        elif rested and used_all and not self._state_decides:
            self._finish(so_far.end)

    def hold(self) -> None:
        """Make the run under way a paused load."""
        if so_far := self._detector.so_far():
            self._detector.end_run()
            self._pause(so_far)

    def _judge_accepted_start(self, now: datetime) -> None:
        """Take the machine's word for a start that could not be seen, or it would get another."""
        appliance, run = self._appliance, self._appliance.memory.run
        if run is None or (at := run.accepted_at) is None:
            return
        was_stopped = self._since - at > appliance.length / 2
        if was_stopped or (appliance.home.awake and not self._can_see):
            run.accepted_at = None
            starts.start(appliance, at, chosen=False)
        elif now - at >= START_SEEN_WITHIN:
            run.accepted_at = None

    @property
    def _can_see(self) -> bool:
        return self._detector.has_reading or bool(self._sensor and self._sensor.readable)

    def _was_cut(self, cycle: cycles.Cycle, run: StartedRun) -> bool:
        kind, expected = self._appliance.settings.kind, total_minutes(run.phases)
        return self._dead_since is not None and was_cut_short(kind, cycle, expected)

    def _pause(self, so_far: cycles.Cycle) -> None:
        self._meaning = None
        self._appliance.memory.detector = self._detector.as_dict()
        starts.pause(self._appliance, so_far)

    @property
    def _state_decides(self) -> bool:
        return bool(self._sensor and self._sensor.readable and self._meaning)

    @callback
    def _on_power(self, event: Event[EventStateChangedData]) -> None:
        self._feed(event.time_fired, watts(event.data["new_state"]))

    def _feed(self, at: datetime, power: float | None) -> None:
        self._take(self._detector.feed(at, power))
        dead = power is None or power <= DEAD_WATTS
        self._dead_since = (self._dead_since or at) if dead else None

    def _take(self, events: list[cycles.Event]) -> None:
        appliance = self._appliance
        for event in events:
            appliance.memory.detector = self._detector.as_dict()
            running = appliance.running
            if isinstance(event, cycles.Finished) and appliance.settings.metered:
                # A short run of an unknown kind of machine may be all that there is to it.
                known = appliance.settings.kind != "other"
                if running and known and self._was_cut(event.cycle, running):
                    self._pause(event.cycle)
                    continue
                starts.measured(appliance, event.cycle)
            if self._state_decides:
                continue
            if isinstance(event, cycles.Started):
                starts.start(appliance, event.start, exact=event.start > self._since)
            elif isinstance(event, cycles.Finished):
                self._finish(event.cycle.end)
            elif running and running.start == event.start and not appliance.settings.flexible:
                starts.undo(appliance)

    @callback
    def _on_state(self, event: Event[EventStateChangedData] | None = None) -> None:
        assert self._sensor
        before, meaning = self._meaning, self._sensor.meaning
        if meaning in (None, before):
            return
        now, running = dt_util.utcnow(), self._appliance.running
        self._meaning, self._heard_at = meaning, now
        if meaning == "running":
            exact = before is not None or now - self._since > SETTLING
            starts.start(self._appliance, now, exact=exact, chosen=before != "delayed")
        elif running and before in (None, "running"):
            if meaning == "delayed" or now - running.start < SHORTEST_RUN:
                starts.undo(self._appliance)
            else:
                self._finish(now)

    def _finish(self, at: datetime) -> None:
        running = self._appliance.running
        # A planned pause looks just like the end, so a flexible run ends by the clock.
        if running and at > running.start and not self._appliance.settings.flexible:
            self._meaning = self._meaning if self._state_decides else None
            starts.finish(self._appliance, at)
