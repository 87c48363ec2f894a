"""The step that shows what was understood of the prices, before anything is saved."""

from abc import ABC, abstractmethod
from typing import Any

from homeassistant.config_entries import ConfigEntryBaseFlow, ConfigFlowResult

from ..sources.prices.preview import Preview
from ..sources.settings import HomeSettings
from .home_fields import includes_schema


class PreviewStep(ConfigEntryBaseFlow, ABC):
    """Holds the answers so far, and saves them once the household agrees with the preview."""

    _home: dict[str, Any]
    _bill: dict[str, Any]
    _preview: Preview

    @abstractmethod
    def _async_save(self) -> ConfigFlowResult:
        """End the flow with `_home` and `_bill` saved."""

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        detected = self._preview.reading.includes
        shown = self._bill.get("price_includes", detected)
        if user_input is not None:
            if user_input["price_includes"] == shown:
                return self._async_save()
            # The sum is now another, so it is shown again. Only a correction is kept,
            # which lets later changes to the source's own settings be followed.
            shown = self._bill["price_includes"] = user_input["price_includes"]
            if shown == detected:
                del self._bill["price_includes"]
        settings = HomeSettings.read(self._home, {"bill": self._bill})
        return self.async_show_form(
            step_id="confirm",
            data_schema=includes_schema(shown),
            description_placeholders=self._preview.placeholders(settings),
        )
