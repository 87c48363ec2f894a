"""Adds "what does it connect to?" to a device's form, and the form that follows an answer."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, override

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigSubentry, SubentryFlowResult
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.selector import selector
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ..control import connection as stored
from ..control.connection import SELECTS, Connection, Level
from ..control.finding import Found, find_devices
from ..control.link import Link
from ..control.reminders import notify_actions
from ..control.reports import as_code, order_name, text
from ..control.writes import async_checked_actions
from ..devices.form import AnswerError, Answers, DeviceFlow
from ..devices.registry import KINDS
from ..devices.steering import Role
from . import connection_fields as fields

FIELD = "connect_to"
OTHER_WAYS = ("entities", "actions", "phones")


@cache
def with_connection(form: type[DeviceFlow], role: Role) -> type[DeviceFlow]:
    """Return a kind's form, with the field before its sections and the steps after its own."""
    bases = (_Switch, form) if form.connected_by else (_Field, form, _Steps)
    return type(form.__name__, bases, {"role": role})


class _Steps(DeviceFlow):
    """Each way to connect has one form, which also asks for the Control. A select has two."""

    role: ClassVar[Role]
    _way: str | None = None
    _device: tuple[str, Answers]
    # A select's answers, while its options are asked for.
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

    @property
    def _make(self) -> Connection:
        make, _, device_id = (self._way or "").partition(" ")
        return Connection(make=make, device_id=device_id or None)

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
        own = {"entities": fields.entity_fields, "actions": fields.action_fields}.get(step)
        control = fields.control_fields(self.hass, connected=step != "phones")
        return (own(self.hass, self.role) if own else {}) | control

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
        hass, link = self.hass, self._link(self._make)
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
        if step != "actions":
            return self._make if step == "make" else None
        actions = {order: typed[order] for order in self.role.orders if typed.get(order)}
        for order in self.role.orders:
            if order in self.role.required and order not in actions:
                raise AnswerError("actions_needed", order)
            try:
                await async_checked_actions(self.hass, actions.get(order, []))
            except (probatio.Invalid, HomeAssistantError) as error:
                raise AnswerError("bad_actions", order, str(error)) from error
        listed = {o: each if isinstance(each, list) else [each] for o, each in actions.items()}
        return Connection(actions=listed)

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


class _Field(DeviceFlow):
    """Lists the devices of known makes that this home has, and then the other ways."""

    role: ClassVar[Role]
    _way: str | None

    @override
    def schema(self) -> dict[Any, Any]:
        own: dict[Any, Any] = super().schema()  # type: ignore[safe-super]
        options = {_value(each): _label(each) for each in find_devices(self.hass, self.role.name)}
        if (way := self._way_before) and way not in OTHER_WAYS:
            options.setdefault(way, way.partition(" ")[0])
        config = {
            "options": [
                {"value": value, "label": label}
                for value, label in (*options.items(), *zip(OTHER_WAYS, OTHER_WAYS, strict=True))
            ],
            "translation_key": FIELD,
            "mode": "dropdown",
        }
        sections = {key: kind for key, kind in own.items() if hasattr(kind, "schema")}
        plain = {key: kind for key, kind in own.items() if key not in sections}
        return plain | {probatio.Optional(FIELD): selector({"select": config})} | sections

    @override
    async def async_suggestions(self) -> Answers:
        shown = await super().async_suggestions()
        return shown | {FIELD: way} if (way := self._way_before) else shown

    @override
    def checked(self, answers: Answers) -> Answers:
        self._way = answers.get(FIELD)
        rest = {key: value for key, value in answers.items() if key != FIELD}
        return super().checked(rest)  # type: ignore[safe-super]

    @property
    def _way_before(self) -> str | None:
        if self.own is None or "control" not in self.own.data:
            return None
        connection = stored.Answers.of(self.own.data).connection
        if connection is None:
            return "phones"
        if connection.make:
            known = connection.profile(self.role)
            return f"{connection.make} {connection.device_id or ''}".strip() if known else None
        return "actions" if connection.actions else "entities"


def _value(found: Found) -> str:
    return f"{found.profile.name} {found.device_id or ''}".strip()


def _label(found: Found) -> str:
    title = found.profile.title
    if not found.name:
        return title
    return found.name if title.casefold() in found.name.casefold() else f"{title}: {found.name}"
