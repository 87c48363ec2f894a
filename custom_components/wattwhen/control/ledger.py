"""Keeps account of what was changed on one real device, by whom, and how often."""

from collections import deque
from dataclasses import replace
from datetime import datetime, timedelta

from homeassistant.core import Context, HomeAssistant

from ..helpers.clock import DAY
from .memory import Changes, ControlStore, Touch
from .writes import Write, agree

# So many of each control's daily writes are kept for handing the device back.
RESERVE = 6


class Ledger:
    """Each write is noted, and stored, before it is sent."""

    def __init__(self, hass: HomeAssistant, store: ControlStore, changes: Changes) -> None:
        self._hass = hass
        self.store = store
        self.changes = changes
        self._own_contexts: deque[str] = deque(maxlen=20)
        # When someone else last called an action on a control, since our own latest write to it.
        self._called_at: dict[str, datetime] = {}

    @property
    def lag(self) -> timedelta:
        return timedelta(seconds=self.changes.pace.lag_seconds)

    def touch(self, write: Write) -> Touch | None:
        return self.changes.touched.get(write.target)

    def is_in_flight(self, write: Write, now: datetime) -> bool:
        """Tell whether the latest write to a control may still be on its way."""
        touch = self.touch(write)
        return bool(touch and touch.at and timedelta() <= now - touch.at < self.lag)

    def writes_left(self, write: Write, now: datetime) -> int:
        recent = [at for at in self.store.memory.written.get(write.target, ()) if now - at < DAY]
        return self.changes.pace.per_day - len(recent)

    def wait_for(self, write: Write, now: datetime) -> timedelta:
        """Return what remains of the pause that the make asks for between two changes."""
        times = self.store.memory.written.get(write.target)
        if not times or times[-1] > now or agree(write.shown(self._hass), write.value):
            return timedelta()
        return max(times[-1] + timedelta(seconds=write.gap_seconds) - now, timedelta())

    def new_context(self) -> Context:
        context = Context()
        self._own_contexts.append(context.id)
        return context

    def is_own(self, context: Context) -> bool:
        return context.id in self._own_contexts

    def note_call(self, write: Write, now: datetime) -> None:
        """Note that someone else has called an action on a write's control."""
        self._called_at[write.target] = now

    def note_write(self, write: Write, now: datetime) -> None:
        self._called_at.pop(write.target, None)
        memory = self.store.memory
        recent = {k: [at for at in times if now - at < DAY] for k, times in memory.written.items()}
        memory.written = {target: times for target, times in recent.items() if times}
        memory.written.setdefault(write.target, []).append(now)
        if write.checked:
            shown, touch = write.shown(self._hass), self._touch(write)
            earlier = [] if touch.sure else touch.excused or []
            touch.excused = list(dict.fromkeys([*earlier, touch.write.value, shown]))
            touch.write, touch.at, touch.sure = write, now, False

    def note_agreement(self, write: Write, now: datetime) -> None:
        """Note that a control shows what an order wants."""
        touch = self._touch(write)
        touch.write, touch.sure = write, not self.is_in_flight(write, now)

    def doubt(self, write: Write | None = None) -> None:
        """Stop blaming a person for what a control, or any, shows: the device may have reset it."""
        for touch in self.changes.touched.values():
            if write is None or touch.write.target == write.target:
                touch.sure, touch.excused = False, None

    def changed_by_hand(self) -> list[Touch]:
        return [touch for touch in self.changes.touched.values() if self._is_by_hand(touch)]

    def is_by_user(self, touch: Touch) -> bool:
        """Tell whether a control was last changed through Home Assistant, by someone else."""
        state = touch.write.state(self._hass)
        if state is None:
            return False
        called_at = self._called_at.get(touch.write.target)
        if called_at and called_at <= state.last_changed <= called_at + self.lag:
            return True
        is_later = touch.at is None or state.last_changed > touch.at
        return is_later and bool(state.context.user_id or state.context.parent_id)

    def forget(self, touches: list[Touch]) -> None:
        """Leave controls as a person has set them. That is their old value from now on."""
        for touch in touches:
            del self.changes.touched[touch.write.target]

    def put_back_beside(self, writes: list[Write]) -> list[Write]:
        """Return what undoes the earlier orders' settings that a new order does not set."""
        own = {write.target for write in writes}
        return [
            _undone(touch)
            for target, touch in self.changes.touched.items()
            if target not in own
            and touch.write.put_back == "at_once"
            and not (touch.sure and agree(touch.write.value, touch.before))
        ]

    def hand_back(self) -> list[Write]:
        """Return what leaves the device as it was found, but never in a forced mode."""
        changes, writes = self.changes, []
        for write in changes.release:
            if not write.checked:
                writes += [write] if changes.forced else []
            elif touch := self.touch(write):
                forced = write.forced_values or []
                keeps = write.put_back != "never" and touch.before not in (None, *forced)
                value = touch.before if keeps else write.value
                writes.append(replace(write, value=value, gate=write.gate and value != write.value))
        released = {write.target for write in changes.release}
        writes += [
            _undone(touch)
            for target, touch in changes.touched.items()
            if target not in released and touch.write.put_back != "never"
        ]
        return sorted(writes, key=lambda write: write.gate)

    def _touch(self, write: Write) -> Touch:
        first = Touch(write=write, before=write.shown(self._hass))
        return self.changes.touched.setdefault(write.target, first)

    def _is_by_hand(self, touch: Touch) -> bool:
        shown = touch.write.shown(self._hass)
        if shown is None or agree(shown, touch.write.value):
            return False
        if touch.sure or self.is_by_user(touch):
            return True
        # A number that is not the written one may only have been cut to the device's own range.
        return isinstance(shown, str) and touch.excused is not None and shown not in touch.excused


def _undone(touch: Touch) -> Write:
    return replace(touch.write, value=touch.before, again=False)
