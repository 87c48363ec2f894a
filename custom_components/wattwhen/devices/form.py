"""One form adds a device, and the same form changes it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import probatio
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import EntitySelector, selector

from ..const import DOMAIN
from ..helpers.amounts import AmountCheck
from ..helpers.answers import without_sections
from ..helpers.texts import local_numbers
from .device import RESERVED_NAME

type Answers = dict[str, Any]
LONGEST_NAME = 60
UNFIT_PLATFORMS = (DOMAIN, "backup", "sun", "hassio")


class AnswerError(Exception):
    """An answer that cannot be kept. A field inside a section is reported on the whole form."""

    def __init__(self, key: str, field: str = "base", detail: str = "") -> None:
        super().__init__(key)
        self.key, self.field, self.detail = key, field, detail


class DeviceFlow(ConfigSubentryFlow, ABC):
    """The name becomes the subentry's title, and the other answers its data."""

    # The subentry types that share one of the planner's limits, and that limit.
    counted: ClassVar[tuple[str, ...]]
    most: ClassVar[int]
    # Shown for a new device. The frontend would fill each required number with its minimum.
    typical: ClassVar[Answers] = {}
    # It draws enough to matter to the main fuse, so its form asks for that if it is not known.
    is_large_load: ClassVar[bool] = False
    # The field whose entity is all that it takes to connect the device, if there is one.
    connected_by: ClassVar[str | None] = None

    @classmethod
    async def async_find(cls, hass: HomeAssistant, added: list[Answers]) -> list[Answers]:
        """Return the first answers for each such device that the home seems to have.

        `added` holds the answers of those that it already plans.
        """
        return []

    @abstractmethod
    def schema(self) -> dict[Any, Any]:
        """Return the form's fields."""

    @abstractmethod
    def checked(self, answers: Answers) -> Answers:
        """Return what to keep, or raise AnswerError."""

    async def async_suggestions(self) -> Answers:
        """Return what the form shows at first."""
        return {"name": self.own.title, **self.own.data} if self.own else dict(self.typical)

    def placeholders(self) -> dict[str, str]:
        """Return what fills the gaps in the form's texts."""
        return {}

    async def async_finish(self, name: str, data: Answers) -> SubentryFlowResult:
        """Save the device. A kind that has more to ask shows its next step here instead."""
        if self.own:
            return self.async_update_and_abort(self._get_entry(), self.own, title=name, data=data)
        return self.async_create_entry(title=name, data=data)

    @property
    def currency(self) -> str:
        """The currency of the home's prices, for the units of the form's amounts."""
        entry = self._get_entry()
        loaded = entry.state is ConfigEntryState.LOADED
        known = entry.runtime_data.memory.savings.currency if loaded else None
        return str(known or self.hass.config.currency)

    @cached_property
    def _amounts(self) -> AmountCheck:
        return AmountCheck()

    @property
    def own(self) -> ConfigSubentry | None:
        return self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None

    @property
    def others(self) -> list[ConfigSubentry]:
        return [each for each in self._get_entry().subentries.values() if each is not self.own]

    async def async_step_user(self, user_input: Answers | None = None) -> SubentryFlowResult:
        if sum(each.subentry_type in self.counted for each in self.others) >= self.most:
            words = {"most": str(self.most)}
            return self.async_abort(reason="too_many", description_placeholders=words)
        return await self._async_form("user", user_input)

    async def async_step_reconfigure(self, user_input: Answers | None = None) -> SubentryFlowResult:
        return await self._async_form("reconfigure", user_input)

    async def _async_form(self, step_id: str, answers: Answers | None) -> SubentryFlowResult:
        errors, detail = {}, ""
        if answers is not None:
            try:
                return await self.async_finish(*self._name_and_data(answers))
            except AnswerError as error:
                errors[error.field], detail = error.key, error.detail
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(
                probatio.Schema(self._only_what_fits(self.schema())),
                answers or await self.async_suggestions(),
            ),
            errors=errors,
            description_placeholders=self.placeholders()
            | {"detail": local_numbers(self.hass, detail)},
        )

    def _only_what_fits(self, fields: dict[Any, Any]) -> dict[Any, Any]:
        """Leave out of each entity picker what can be no device's sensor, such as our own."""
        entries = er.async_get(self.hass).entities.values()
        chosen = without_sections(self.own.data).values() if self.own else ()
        unfit = [
            each.entity_id
            for each in entries
            if each.platform in UNFIT_PLATFORMS and each.entity_id not in chosen
        ]

        def narrowed(field: Any) -> Any:
            if isinstance(field, section):
                inner = {key: narrowed(each) for key, each in field.schema.schema.items()}
                return section(probatio.Schema(inner), field.options)
            if isinstance(field, EntitySelector):
                return selector({"entity": {"exclude_entities": unfit} | dict(field.config)})
            return field

        return {key: narrowed(each) for key, each in fields.items()}

    def _name_and_data(self, answers: Answers) -> tuple[str, Answers]:
        if complaint := self._amounts.complaint(probatio.Schema(self.schema()), answers):
            raise AnswerError(*complaint)
        name = " ".join(answers["name"].split())
        if not 0 < len(name) <= LONGEST_NAME:
            raise AnswerError("bad_name", "name", str(LONGEST_NAME))
        if name == RESERVED_NAME or name.casefold() in (o.title.casefold() for o in self.others):
            raise AnswerError("name_taken", "name")
        return name, self.checked({key: value for key, value in answers.items() if key != "name"})
