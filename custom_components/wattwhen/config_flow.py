"""Joins the home's forms and its devices' forms."""

from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigSubentryFlow, OptionsFlow
from homeassistant.core import callback

from .const import DOMAIN
from .devices.form import DeviceFlow
from .devices.kind import DeviceKind
from .devices.registry import KINDS
from .flows.connection import with_connection
from .flows.found import with_found
from .flows.fuse import with_fuse
from .flows.home import HomeFlow
from .flows.home_options import HomeOptionsFlow


class WattwhenConfigFlow(HomeFlow, domain=DOMAIN):
    """A new home ends on a link to its plan, which offers the devices to add."""

    VERSION = 1
    MINOR_VERSION = 1

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        return HomeOptionsFlow()

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {name: _whole_form(kind) for name, kind in KINDS.items()}


def _whole_form(kind: DeviceKind[Any]) -> type[DeviceFlow]:
    form = with_connection(kind.form, kind.steering.role) if kind.steering else kind.form
    return with_found(with_fuse(form))
