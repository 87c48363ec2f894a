"""Has one real device follow its orders."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Literal, get_args

from homeassistant.core import Event, HomeAssistant
from homeassistant.util import dt as dt_util

from ..devices.steering import Command, Seen, Steering
from .delivery import Delivery, Progress, Stage
from .hand_back import HandBack, Reason
from .health import Health
from .ledger import Ledger
from .link import Link, NotAvailableError, ends_at
from .memory import Delivered
from .other_callers import is_aimed_at
from .preview import Preview, terms_of
from .reports import Reports, order_text, text
from .writes import agree

Status = Literal["watching", "idle", "sending", "following", "changed_by_hand", "away", "failed"]
STATUSES: tuple[Status, ...] = get_args(Status)
# Why Wattwhen stops. With new settings it is back within a moment, so orders stay in force. After
# a restart it should be back within minutes, and after a shutdown nobody knows. A home that is
# disabled hands its devices back without their drivers.
Stop = Literal["new_settings", "restart", "shutdown", "disabled"]

# A time-out is renewed when it is this near, which leaves time for another try.
RENEW_WITHIN = timedelta(minutes=16)
# A charger that starts this soon after the car has come did so by itself.
SELF_START_WITHIN = timedelta(minutes=15)
# Rather than charge too fast for longer than this, a car that cannot be turned down yet stops.
LONGEST_TOO_FAST = timedelta(minutes=2)
LOWEST_AMPERES = 6


@dataclass(frozen=True)
class _Given:
    """The order that the device has, or is being given."""

    # The planned order's. `command` may fall short of that order, for a while.
    key: str
    command: Command
    delivery: Delivery
    lapses_at: datetime | None
    stands_until: datetime | None
    session: list[str | None]


class Driver:
    """`async_look` does whatever is needed at that moment. Only one call runs at a time."""

    def __init__(
        self, hass: HomeAssistant, steering: Steering[Any], link: Link, ledger: Ledger
    ) -> None:
        self._hass = hass
        self._steering = steering
        self._ledger = ledger
        self._reports = Reports(hass, steering.device.id, steering.device.name)
        self.link = link
        self.health = Health(self._reports)
        self.hand_back = HandBack(hass, ledger, self._reports)
        self.status: Status = "watching"
        # What is written for the present order, or would be.
        self.shown_writes: list[str] = []
        # The last order that the device was seen to follow, and since when.
        self.confirmed: dict[str, Any] | None = None
        self._given: _Given | None = None
        self._preview = Preview(hass, self._reports)
        self._request = steering.request(dt_util.utcnow())
        self._stage = Stage.DONE
        self._is_off = False
        self._last_tried: Command | None = None
        self._was_away = False
        self._arrived_at: datetime | None = None
        # Whatever the last run left in force is undone before anything new is ordered.
        goes_on = self._outlasts("restart") or ledger.store.follows_reload
        self._has_restarted = self.hand_back.is_needed and not goes_on
        ledger.changes.name, ledger.changes.pace = steering.device.name, link.profile.pace
        if any(write.sequence for write in ledger.changes.release):
            # An entity in the household's own actions may have been renamed.
            ledger.changes.release = link.release(steering.fallback(), dt_util.utcnow())

    async def async_look(self, *, automatic: bool, may_order: bool) -> None:
        """`may_order` is False while a new plan is a moment away."""
        now, changes = dt_util.utcnow(), self._ledger.changes
        is_here = self._note_presence(now)
        if not automatic:
            self.health.reset()
            self._given = changes.left_to_person = None
            await self._async_hand_back("switched_off")
            self.status, self._has_restarted = "watching", False
            if may_order:
                command = self._command(now) if is_here else None
                self.shown_writes = self._preview.show(self.link, command, now)
            return
        self._preview.forget()
        if not is_here:
            self.health.reset()
            self.status, self.shown_writes = "away", []
            return
        if self._has_restarted:
            progress = await self._async_hand_back("restarted")
            # An order will find a control that stays away, and report it.
            self._has_restarted = progress.stage == Stage.UNAVAILABLE and not may_order
        if may_order:
            await self._async_follow(dt_util.utcnow())

    def start_afresh(self) -> None:
        """Give the order again, to a device that has failed or was changed by hand."""
        self.health.reset()
        self._ledger.changes.left_to_person = None

    def seen(self, now: datetime) -> Seen:
        """Return what its controls show, unless they have an order that they may show late."""
        if self.status == "following" or (self.status == "sending" and self._stage < Stage.WAITING):
            self._is_off = self._confirms_off
            return Seen()
        off = self._steering.role.off
        try:
            writes = self.link.writes(Command(name=off), now) if off else []
        except NotAvailableError:
            writes = []
        shown = [(write.shown(self._hass), write.value) for write in writes if write.checked]
        if not shown:
            self._is_off = self._confirms_off and bool(self._ledger.changes.forced)
        elif all(value is not None for value, _ in shown):
            # One that is out of reach is taken to be as it was last seen.
            self._is_off = all(agree(value, wanted) for value, wanted in shown)
        by_hand = self.status == "changed_by_hand"
        return Seen(by_hand=by_hand, is_off=self._is_off, amperes=self.link.shown_amperes)

    @property
    def _confirms_off(self) -> bool:
        return self.confirmed is not None and self.confirmed["order"] == self._steering.role.off

    def note_call(self, event: Event) -> bool:
        """Take in an action that anyone has called. Returns whether it ended the present order."""
        ledger, given = self._ledger, self._given
        if given is None or ledger.is_own(event.context):
            return False
        action = f"{event.data['domain']}.{event.data['service']}"
        for write in given.delivery.writes:
            if not is_aimed_at(self._hass, event.data, write):
                continue
            if write.checked:
                ledger.note_call(write, event.time_fired)
            elif action in self.link.profile.actions and not given.command.occasion:
                # No state will show it, and the next renewal would undo it.
                ledger.changes.left_to_person = given.key
                self._reports.log("by_hand", entity=action)
                return True
        return False

    async def async_stop(self, *, why: Stop) -> None:
        """Hand it back with one try. What is not seen to be back stays stored."""
        self.health.reset()
        self._given = None
        if why in ("restart", "shutdown") and not self._outlasts(why):
            self.hand_back.drop()
            await self._async_hand_back("stopping")

    def _outlasts(self, why: Stop) -> bool:
        """Tell whether its order stays in force through a stop."""
        bridges = why == "restart" and self._steering.role.outlasts_restart
        return bridges or self.link.profile.outlasts_stop

    async def _async_hand_back(self, reason: Reason) -> Progress:
        if self._ledger.changes.out_of_reach:
            return Progress(Stage.UNAVAILABLE)
        return await self.hand_back.async_pursue(reason)

    async def _async_follow(self, now: datetime) -> None:
        changes, had_failed = self._ledger.changes, self.health.has_failed
        if self._last_tried and self._last_tried.occasion and self._steering.is_carried_out:
            self.health.reset()
        self.health.review(now, self._is_back)
        if had_failed and not self.health.has_failed:
            # The present order was planned for a device that takes none. A new plan comes first.
            return
        command = self._command(now)
        if command:
            self._steering.taken_on(command)
        if command is None or self.health.has_failed:
            await self._async_let_go("failed" if self.health.has_failed else "no_order")
            return
        self._look_for_person(now)
        before, self._request = self._request, self._steering.request(now)
        if changes.left_to_person == command.key and self._request in (None, before):
            self.status, self._given, changes.delivered = "changed_by_hand", None, None
            return
        changes.left_to_person, self._last_tried = None, command
        if command.only_continues:
            await self._async_note(command, self._continue(command, now), now)
            return
        try:
            given = self._given = self._to_give(command, now)
        except NotAvailableError as error:
            progress = Progress(Stage.UNAVAILABLE, str(error))
        else:
            progress = await given.delivery.async_pursue()
            command = self._last_tried = given.command
            if progress.stage <= Stage.SHOWN and (sent_at := given.delivery.sent_at):
                changes.delivered = Delivered(terms=terms_of(command), at=sent_at)
        await self._async_note(command, progress, dt_util.utcnow())

    async def _async_note(self, command: Command, progress: Progress, now: datetime) -> None:
        forced, self._stage = command.name != self._steering.role.resting, progress.stage
        self.health.note(progress, now, forced=forced)
        if self.health.has_failed:
            await self._async_let_go("failed")
        elif progress.stage <= Stage.SHOWN:
            same = self.confirmed and self.confirmed["order"] == command.name
            if self.status != "following" or not same:
                self.confirmed = {"order": command.name, "at": now}
            self.status = "following"
            self._ledger.changes.forced = forced
            self.hand_back.clear_issue()
            self._steering.followed(command, now)
        else:
            self.status = "sending"

    async def _async_let_go(self, reason: Reason) -> None:
        was_seen = self._given and self._given.command.ends_when_seen and reason == "no_order"
        if was_seen and self.status == "following":
            self.health.reset()
        self.health.rest()
        if reason == "failed":
            self._ledger.changes.delivered = None
        self._given, self.shown_writes = None, []
        self.status = "failed" if self.health.has_failed else "idle"
        if reason == "no_order":
            self._ledger.changes.left_to_person = None
        is_worn = reason == "failed" and self.health.cause == Stage.OVER_BUDGET
        await self._async_hand_back("budget" if is_worn else reason)

    def _command(self, now: datetime) -> Command | None:
        """Return the present order, unless it is an override that the device cannot follow."""
        command = self._steering.command(now)
        if command is None or command.name not in self.link.abilities.orders:
            return None
        return None if command.only_continues and not self._is_in_force(command, now) else command

    def _is_in_force(self, command: Command, now: datetime) -> bool:
        shown = [(write.shown(self._hass), write.value) for write in self.link.writes(command, now)]
        has_left = any(value not in (None, wanted) for value, wanted in shown)
        return bool(self._ledger.changes.forced) and not has_left

    def _continue(self, command: Command, now: datetime) -> Progress:
        """Leave an order in force without a write, which could cut a machine that has restarted."""
        self.hand_back.drop()
        writes = self.link.writes(command, now)
        self.shown_writes = [write.text(self._hass) for write in writes]
        for write in writes:
            if write.shown(self._hass) is None:
                return Progress(Stage.UNAVAILABLE, write.subject(self._hass))
        return Progress(Stage.DONE)

    def _to_give(self, command: Command, now: datetime) -> _Given:
        """Return what the device has been given or, if that no longer serves, something new."""
        given, profile, session = self._given, self.link.profile, self.link.session
        if given and given.session != session:
            given = self._ledger.changes.delivered = None
        if given and given.stands_until and now < given.stands_until and given.key == command.key:
            return given
        key, command, stands_until = command.key, self._within_gap(command, now), None
        reason = order_text(self._hass, command)
        if given and terms_of(given.command) == terms_of(command):
            if not _needs_renewal(given, ends_at(command, now), now):
                return replace(given, key=key)
            reason = text(self._hass, "renewed", order=reason)
            if profile.ignores_repeats:
                # Once the integration has seen this current, it accepts the right one again.
                command = replace(command, kw=0.0, amperes=_beside(command.amperes))
                stands_until = now + self._ledger.lag
        changes, resting = self._ledger.changes, command.name == self._steering.role.resting
        writes = self.link.writes(command, now)
        changes.release = self.link.release(self._steering.fallback(), now)
        if resting and changes.forced is False:
            writes = [write for write in writes if write.checked]
        writes += self._ledger.put_back_beside(writes)
        changes.forced = changes.forced if resting else True
        self.hand_back.drop()
        self.shown_writes = [write.text(self._hass) for write in writes]
        delivery = Delivery(
            self._hass,
            self._ledger,
            writes,
            self._reports.writes_for(reason),
            may_refuse=command.may_refuse,
            ends_when_seen=command.ends_when_seen,
        )
        lapses_at = ends_at(command, now) if profile.lapses(command.name) else None
        delivered, changes.delivered = changes.delivered, None
        if delivered and delivered.terms == terms_of(command) and not (given or lapses_at):
            delivery.resume(delivered.at)
        return _Given(key, command, delivery, lapses_at, stands_until, session)

    def _within_gap(self, command: Command, now: datetime) -> Command:
        """Return the order as it can be given, where the current may not be changed yet."""
        off = self._steering.role.off
        for write in self.link.writes(command, now) if command.amperes and off else ():
            shown = write.shown(self._hass)
            if self._ledger.wait_for(write, now) > LONGEST_TOO_FAST and isinstance(shown, float):
                if shown > write.value:
                    return replace(command, name=str(off), kw=0.0, amperes=0)
                return replace(command, amperes=round(shown))
        return command

    def _look_for_person(self, now: datetime) -> None:
        ledger, given = self._ledger, self._given
        if not (by_hand := ledger.changed_by_hand()):
            return
        just_came = self._arrived_at and now - self._arrived_at < SELF_START_WITHIN
        if just_came and not any(map(ledger.is_by_user, by_hand)):
            # Once only: if it starts again, a person wants it to.
            self._arrived_at = None
            ledger.doubt()
            return
        ordered = {write.target for write in given.delivery.writes} if given else set()
        if given and (own := [each.write for each in by_hand if each.write.target in ordered]):
            ledger.changes.left_to_person = given.key
            self._reports.log("by_hand", entity=own[0].entity_id(self._hass))
        ledger.forget(by_hand)

    def _note_presence(self, now: datetime) -> bool:
        changes = self._ledger.changes
        is_here = self._steering.present and not self.link.is_elsewhere
        may_be_away = not is_here or self.link.is_unlocated
        changes.out_of_reach = may_be_away and self.link.profile.may_be_in_car
        if not is_here:
            self._given = changes.left_to_person = changes.delivered = None
            self._was_away = True
        elif self._was_away:
            # Chargers reset themselves between two sessions.
            self._was_away, self._arrived_at = False, now
            self._ledger.doubt()
        return is_here

    def _is_back(self) -> bool:
        """Tell whether the order that found a control unavailable could be begun now."""
        assert self._last_tried
        try:
            writes = self.link.writes(self._last_tried, dt_util.utcnow())
        except NotAvailableError:
            return False
        # What lies behind a gate is available only once that has been opened.
        needed = [write for write in writes if write.gate] or writes or self._ledger.hand_back()
        return all(write.is_available(self._hass) for write in needed)


def _needs_renewal(given: _Given, end: datetime, now: datetime) -> bool:
    if given.lapses_at is None:
        return False
    runs_out = end > given.lapses_at and given.lapses_at - now <= RENEW_WITHIN
    return runs_out or given.lapses_at - end > RENEW_WITHIN


def _beside(amperes: int) -> int:
    """Return another current that does much the same."""
    return amperes - 1 if amperes > LOWEST_AMPERES else amperes + 1
