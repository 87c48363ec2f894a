"""Adds the main fuse to the form of a large load, for as long as the home has not given it."""

from functools import cache
from typing import Any, override

import probatio
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import selector

from ..devices.form import Answers, DeviceFlow
from ..sources.settings import HomeSettings
from .home_fields import FUSE_AMPERES, FUSE_PHASES
from .sections import before_sections

SECTION = "fuse"
# Countries in which most homes have one phase.
SINGLE_PHASE = ("AU", "BE", "ES", "FR", "GB", "IE", "IT", "NZ", "PT")


@cache
def with_fuse(form: type[DeviceFlow]) -> type[DeviceFlow]:
    """Return a kind's form, with the question if the kind is a large load."""
    return type(form.__name__, (_Fuse, form), {}) if form.is_large_load else form


class _Fuse(DeviceFlow):
    """The fuse is saved in the home's options, but only once the device itself is saved."""

    _fuse: Answers | None = None

    @override
    def schema(self) -> dict[Any, Any]:
        own: dict[Any, Any] = super().schema()  # type: ignore[safe-super]
        entry = self._get_entry()
        if self.own or HomeSettings.read(entry.data, entry.options).limits_kw[0] is not None:
            return own
        usual = "1" if self.hass.config.country in SINGLE_PHASE else "3"
        fields = {
            probatio.Optional("fuse_amperes"): selector(FUSE_AMPERES),
            probatio.Required("phases", default=usual): selector(FUSE_PHASES),
        }
        question = {probatio.Optional(SECTION): section(probatio.Schema(fields))}
        return before_sections(own, question)

    @override
    def checked(self, answers: Answers) -> Answers:
        self._fuse = answers.get(SECTION)
        rest = {key: value for key, value in answers.items() if key != SECTION}
        return super().checked(rest)  # type: ignore[safe-super]

    @override
    def async_create_entry(self, **result: Any) -> SubentryFlowResult:
        if self._fuse and "fuse_amperes" in self._fuse:
            entry = self._get_entry()
            connection = entry.options.get("connection", {}) | self._fuse
            self.hass.config_entries.async_update_entry(
                entry, options=entry.options | {"connection": connection}
            )
        return super().async_create_entry(**result)
