"""Takes one list of writes to a device: sends what is needed, reads it back, and tries again."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..const import LOGGER
from ..helpers.clock import DAY
from .ledger import RESERVE, Ledger
from .reports import Log
from .writes import Write, agree

TRIES = 3
AFTER_ERROR = timedelta(seconds=45)
# Handing back is never given up. It is tried more and more seldom, down to this share of the
# make's daily writes, but at least once an hour.
SHARE_OF_BUDGET = 0.5
LONGEST_WAIT = timedelta(hours=1)


class Stage(IntEnum):
    """How far a write has come. A list of writes has come as far as the highest of them."""

    DONE = 0
    # It shows the value, but might still take it back.
    SHOWN = 1
    SENT = 2
    # From here on, an order's later writes wait for it.
    WAITING = 3
    UNAVAILABLE = 4
    REFUSED = 5
    OVER_BUDGET = 6
    UNSAVED = 7


@dataclass(frozen=True)
class Progress:
    """`detail` names what holds it up."""

    stage: Stage
    detail: str = ""


class Delivery:
    """An order's writes go in their order. Handing back does whatever it can."""

    def __init__(
        self,
        hass: HomeAssistant,
        ledger: Ledger,
        writes: list[Write],
        log: Log,
        *,
        handing_back: bool = False,
        may_refuse: bool = False,
        ends_when_seen: bool = False,
    ) -> None:
        self.writes = writes
        self._hass = hass
        self._ledger = ledger
        self._log = log
        self._handing_back = handing_back
        self._may_refuse = may_refuse
        self._ends_when_seen = ends_when_seen
        # All by the write's target.
        self._tries: Counter[str] = Counter()
        self._tried_at: dict[str, datetime] = {}
        self._errors: dict[str, str] = {}
        self._sent: set[str] = set()

    @property
    def has_sent_unchecked(self) -> bool:
        """Whether every write that cannot be read back has gone out."""
        return all(write.checked or write.target in self._sent for write in self.writes)

    @property
    def sent_at(self) -> datetime | None:
        """When the latest write went out."""
        return max(self._tried_at.values(), default=None)

    def resume(self, sent_at: datetime) -> None:
        """Take what cannot be read back as sent, as it was before a reload."""
        for write in self.writes:
            if not write.checked:
                self._sent.add(write.target)
                self._tries[write.target], self._tried_at[write.target] = 1, sent_at

    async def async_pursue(self) -> Progress:
        """Do what can be done now. It is called again on each change, and each minute."""
        worst = Progress(Stage.DONE)
        for write in self.writes:
            stage = self._stage(write, dt_util.utcnow())
            if stage is None:
                stage = await self._async_try(write)
            if stage > worst.stage:
                subject = write.offline_target(self._hass) or write.subject(self._hass)
                error = self._errors.get(write.target)
                worst = Progress(stage, subject + (f": {error}" if error else ""))
            if stage >= Stage.WAITING and not self._handing_back:
                break
        return worst

    def _stage(self, write: Write, now: datetime) -> Stage | None:
        """Return how far a write has come, or None if it has to be sent."""
        ledger, sent = self._ledger, write.target in self._sent
        if sent and not write.checked:
            if not self._ends_when_seen:
                return Stage.DONE
            return Stage.SHOWN if now - self._tried_at[write.target] < ledger.lag else None
        if not write.is_available(self._hass):
            if not self._handing_back:
                ledger.doubt(write)
            return Stage.DONE if self._is_needless(write) else Stage.UNAVAILABLE
        if not write.checked:
            return None
        touch, in_flight = ledger.touch(write), ledger.is_in_flight(write, now)
        # An earlier write that is still on its way would undo what the control shows now.
        overtaken = in_flight and touch and not agree(touch.write.value, write.value)
        if agree(write.shown(self._hass), write.value) and (sent or not (write.again or overtaken)):
            ledger.note_agreement(write, now)
            if in_flight:
                return Stage.SHOWN
            self._tries[write.target] = 0
            return Stage.DONE
        if sent and in_flight:
            return Stage.SENT
        return None

    def _is_needless(self, write: Write) -> bool:
        if not self._handing_back:
            needs_switch = write.value == "on" and not self._may_refuse
            return not needs_switch and write.is_beside_the_point(self._hass)
        if write.is_beside_the_point(self._hass) or (
            write.entity and not write.entity_id(self._hass)
        ):
            return True
        gates = (each for each in self.writes if each.gate)
        return any(agree(gate.shown(self._hass), gate.value) for gate in gates)

    async def _async_try(self, write: Write) -> Stage:
        ledger, now, tries = self._ledger, dt_util.utcnow(), self._tries[write.target]
        if (stage := self._why_not(write, now, tries)) is not None:
            return stage
        self._tries[write.target], self._tried_at[write.target] = tries + 1, now
        ledger.note_write(write, now)
        if not await ledger.store.async_keep() and not self._handing_back:
            return Stage.UNSAVED
        # What follows it and cannot be read back, such as a trigger button, has to follow again.
        later = self.writes[self.writes.index(write) :]
        self._sent -= {each.target for each in later if each is write or not each.checked}
        context = ledger.new_context()
        self._errors.pop(write.target, None)
        try:
            await write.async_send(self._hass, context)
        except Exception as error:
            # Another integration may raise anything, and that must stop no other device.
            self._errors[write.target] = str(error) or type(error).__name__
            LOGGER.warning("Could not write %s: %r", write.text(self._hass), error)
            return Stage.REFUSED if tries >= TRIES else Stage.WAITING
        finally:
            self._log(write, context, tries > 0, self._errors.get(write.target))
        self._sent.add(write.target)
        stage = self._stage(write, dt_util.utcnow())
        if stage == Stage.SENT and tries >= TRIES:
            return Stage.REFUSED
        return Stage.SENT if stage is None else stage

    def _why_not(self, write: Write, now: datetime, tries: int) -> Stage | None:
        """Return the stage at which a write has to stay, if it may not be sent now."""
        # A full car does not charge, however often it is woken and asked.
        is_enough = (self._may_refuse and tries) or (self._handing_back and tries >= TRIES)
        was_taken = write.target not in self._errors
        if write.shows_activity and write.value == "on" and is_enough and was_taken:
            return Stage.DONE
        waited = abs(now - self._tried_at.get(write.target, now))
        if tries >= TRIES:
            longest = min(DAY / (SHARE_OF_BUDGET * self._ledger.changes.pace.per_day), LONGEST_WAIT)
            wait = min(self._ledger.lag * 2 ** min(tries - TRIES + 1, 10), longest)
            if not self._handing_back or waited < wait:
                return Stage.REFUSED
        elif tries and waited < AFTER_ERROR:
            return Stage.WAITING
        if self._ledger.writes_left(write, now) <= (0 if self._handing_back else RESERVE):
            return Stage.OVER_BUDGET
        return (
            Stage.WAITING if not self._handing_back and self._ledger.wait_for(write, now) else None
        )
