"""Joins the home's forms and its devices' forms."""

from typing import override

from homeassistant.config_entries import (
    SOURCE_USER,
    ConfigEntry,
    ConfigFlowResult,
    ConfigSubentryFlow,
    FlowType,
    OptionsFlow,
)
from homeassistant.core import callback

from .const import DOMAIN
from .devices.registry import FIRST_KIND, KINDS
from .flows.connection import with_connection
from .flows.home import HomeFlow, HomeOptionsFlow


class WattwhenConfigFlow(HomeFlow, domain=DOMAIN):
    """A new home goes straight on to its first appliance."""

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
        return {
            name: with_connection(kind.form, kind.steering.role) if kind.steering else kind.form
            for name, kind in KINDS.items()
        }

    @override
    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        first = await self.hass.config_entries.subentries.async_init(
            (result["result"].entry_id, FIRST_KIND), context={"source": SOURCE_USER}
        )
        result["next_flow"] = FlowType.CONFIG_SUBENTRIES_FLOW, first["flow_id"]
        return result
