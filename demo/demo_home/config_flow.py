"""Gives the simulated home the entry that the Energy dashboard wants of a solar forecast."""

from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from .const import DOMAIN


class DemoHomeFlow(ConfigFlow, domain=DOMAIN):
    """Asks nothing."""

    async def async_step_import(self, _data: dict[str, Any]) -> ConfigFlowResult:
        self._async_abort_entries_match()
        return self.async_create_entry(title="Simulated home", data={})
