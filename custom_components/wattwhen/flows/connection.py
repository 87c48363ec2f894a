"""The steps that connect a device and choose its Control, after the kind's own form."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, override

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigSubentry, SubentryFlowResult
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ..control import connection as stored
from ..control.connection import SELECTS, Connection, Level
from ..control.link import Link
from ..control.reminders import notify_actions
from ..control.reports import as_code, order_name, text
from ..devices.form import AnswerError, Answers, DeviceFlow
from ..devices.registry import KINDS
from ..devices.steering import Role
from . import connection_fields as fields
from .connect_to import OTHER_WAYS, ConnectToField, connection_of


@cache
def with_connection(form: type[DeviceFlow], role: Role) -> type[DeviceFlow]:
    """Return a kind's form, with the question of what it connects to and the steps that follow."""
    bases = (_Switch, form) if form.connected_by else (ConnectToField, form, _Steps)
    return type(form.__name__, bases, {"role": role})


class _Steps(DeviceFlow):
    """Each way to connect has one step, which also asks for the Control.

    If the entity that is picked is a select, one more step asks for its option for each order.
    """

    role: ClassVar[Role]
    # The answer to "what does it connect to?", or "control" if the first form names the switch.
    _way: str | None = None
    # The name and the answers of the first form.
    _device: tuple[str, Answers]
    # The answers of the step that picked a select, while its options are asked for.
    _so_far: stored.Answers
    # The connection of a kind whose first form names its switch.
    _switch: Connection

    @override
    async def async_finish(self, name: str, data: Answers) -> SubentryFlowResult:
        if self._way is None:
            return await super().async_finish(name, data)
        self._device = name, data
        is_step = self._way in (*OTHER_WAYS, "control")
        return await self._async_step(self._way if is_step else "make", None)

    async def async_step_control(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("control", user_input)

    async def async_step_make(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("make", user_input)

    async def async_step_entities(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("entities", user_input)

    async def async_step_options(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("options", user_input)

    async def async_step_actions(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("actions", user_input)

    async def async_step_phones(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_step("phones", user_input)

    @property
    def _before(self) -> stored.Answers:
        return stored.Answers.of(self.own.data if self.own else {})

    async def _async_step(self, step: str, typed: Answers | None) -> SubentryFlowResult:
        errors, detail = {}, ""
        if typed is not None:
            try:
                return await self._async_take(step, typed)
            except AnswerError as error:
                errors[error.field], detail = error.key, error.detail
        schema = probatio.Schema(self._fields(step))
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(schema, typed or self._shown(step)),
            errors=errors,
            description_placeholders={"detail": detail} | (self._about() if step == "make" else {}),
        )

    def _fields(self, step: str) -> dict[Any, Any]:
        if step == "options":
            assert self._so_far.connection
            return fields.option_fields(self.hass, self.role, self._so_far.connection)
        control = fields.control_fields(self.hass, connected=step != "phones")
        if step == "entities":
            return fields.entity_fields(self.hass, self.role) | control
        return fields.action_fields(self.role) | control if step == "actions" else control

    def _shown(self, step: str) -> Answers:
        before = self._before.connection or Connection()
        level = self._level_now
        if step == "phones" and (level == "automatic" or not self.own):
            level = "remind"
        own: dict[str, Answers] = {
            "options": before.options,
            "actions": before.actions,
            "entities": before.to_dict(),
        }
        filled = {key: value for key, value in own.get(step, {}).items() if value is not None}
        return filled | {"control": level, "phones": list(self._before.phones)}

    @property
    def _level_now(self) -> Level:
        entry = self._get_entry()
        if self.own is None or entry.state is not ConfigEntryState.LOADED:
            return "advice"
        level: Level = entry.runtime_data.control.devices[self.own.subentry_id].level
        return level

    def _link(self, connection: Connection, role: Role | None = None) -> Link | None:
        profile = connection.profile(role or self.role)
        return Link(self.hass, connection, profile, role or self.role) if profile else None

    def _about(self) -> dict[str, str]:
        """Return what the form says of a known make."""
        hass, link = self.hass, self._link(connection_of(self._way or ""))
        assert link
        able = link.abilities
        orders = [order for order in self.role.orders if order in able.orders]
        notes = []
        if link.missing:
            notes.append(text(hass, "note_missing", controls=as_code(link.missing)))
        if link.disabled:
            notes.append(text(hass, "note_disabled", controls=as_code(link.disabled)))
        if self.role.power_unit and self.role.on in orders and not able.takes_power:
            notes.append(text(hass, "note_full_power"))
        forced = (order for order in orders if order != self.role.fallback)
        if self.role.off and not all(map(link.profile.lapses, forced)):
            notes.append(text(hass, "note_no_timeout"))
        return {
            "make": link.profile.title,
            "orders": ", ".join(order_name(hass, order) for order in orders),
            "notes": "\n\n".join(notes),
        }

    async def _async_take(self, step: str, typed: Answers) -> SubentryFlowResult:
        if step == "options":
            assert self._so_far.connection
            connection = fields.with_options(self._so_far.connection, self.role, typed)
            return await self._async_save(replace(self._so_far, connection=connection))
        answers = stored.Answers(
            connection=await self._async_connection(step, typed),
            phones=tuple(typed.get("phones", ())),
            chosen_level=typed["control"],
            answered_at=dt_util.utcnow(),
        )
        if answers.chosen_level == "remind" and not notify_actions(self.hass, answers.phones):
            raise AnswerError("no_phones", "control")
        if answers.connection:
            self._check(answers.connection, automatic=answers.chosen_level == "automatic")
            if (answers.connection.entity or "").partition(".")[0] in SELECTS:
                self._so_far = answers
                return await self._async_step("options", None)
        return await self._async_save(answers)

    async def _async_connection(self, step: str, typed: Answers) -> Connection | None:
        if step == "control":
            return self._switch
        if step == "entities":
            return fields.from_entities(self.hass, self.role, typed, self._device[1])
        if step == "actions":
            return await fields.async_from_actions(self.hass, self.role, typed)
        return connection_of(self._way or "") if step == "make" else None

    def _check(self, connection: Connection, *, automatic: bool) -> None:
        link = self._link(connection)
        assert link
        if link.missing and connection.device_id is None:
            raise AnswerError("controls_lacking", detail=", ".join(link.missing))
        if automatic and (lacking := [*link.missing, *link.disabled]):
            raise AnswerError("controls_lacking", detail=", ".join(lacking))
        own = {*link.controls, *connection.entity_ids}
        for other in self.others:
            if own & self._controls_of(other):
                raise AnswerError("already_connected", detail=other.title)

    def _controls_of(self, other: ConfigSubentry) -> set[str]:
        connection = stored.Answers.of(other.data).connection
        steering = KINDS[other.subentry_type].steering
        link = self._link(connection, steering.role) if connection and steering else None
        return set(link.controls) if link else set()

    async def _async_save(self, answers: stored.Answers) -> SubentryFlowResult:
        name, data = self._device
        if new := answers.connection:
            before = self._before.connection
            connection = before if new == before else replace(new, id=ulid_now())
            answers = replace(answers, connection=connection)
        return await super().async_finish(name, data | {"control": answers.to_dict()})


class _Switch(_Steps):
    """The kind's own form names the switch, so only the Control is left to ask for."""

    @override
    def checked(self, answers: Answers) -> Answers:
        field = str(self.connected_by)
        self._switch = fields.from_switch(self.hass, self.role, answers[field], field)
        self._check(self._switch, automatic=False)
        self._way = "control"
        return super().checked(answers)  # type: ignore[safe-super]
