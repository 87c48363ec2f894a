"""Sees an appliance start and finish, through its plug and its own state."""

from datetime import datetime, timedelta

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ...core.learning import cycles
from ...core.learning.run_states import RUN_STATE_KEYS, RunState, read_device_state, read_run_state
from ...helpers.readings import watts
from . import starts
from .appliance import Appliance

# A machine that is first heard from this soon after set-up may have been running for long.
SETTLING = timedelta(minutes=10)
SHORTEST_RUN = timedelta(minutes=5)
LONGEST_SILENCE = timedelta(minutes=30)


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
            self._take(self._detector.feed(self._since, watts(self._hass.states.get(plug))))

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

    @property
    def _state_decides(self) -> bool:
        return bool(self._sensor and self._sensor.readable and self._meaning)

    @callback
    def _on_power(self, event: Event[EventStateChangedData]) -> None:
        self._take(self._detector.feed(event.time_fired, watts(event.data["new_state"])))

    def _take(self, events: list[cycles.Event]) -> None:
        appliance = self._appliance
        for event in events:
            appliance.memory.detector = self._detector.as_dict()
            if isinstance(event, cycles.Finished) and appliance.settings.metered:
                starts.measured(appliance, event.cycle)
            if self._state_decides:
                continue
            if isinstance(event, cycles.Started):
                starts.start(appliance, event.start, exact=event.start > self._since)
            elif isinstance(event, cycles.Finished):
                self._finish(event.cycle.end)
            elif not appliance.settings.flexible:
                starts.undo(appliance, event.start)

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
            starts.start(self._appliance, now, exact=exact)
        elif running and before in (None, "running"):
            if meaning == "delayed" or now - running.start < SHORTEST_RUN:
                starts.undo(self._appliance, running.start)
            else:
                self._finish(now)

    def _finish(self, at: datetime) -> None:
        running = self._appliance.running
        # A planned pause looks just like the end, so a flexible run ends by the clock.
        if running and at > running.start and not self._appliance.settings.flexible:
            self._meaning = self._meaning if self._state_decides else None
            starts.finish(self._appliance, at)
