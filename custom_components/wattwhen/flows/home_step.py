"""What the home's steps share, and the step that shows the price before anything is saved."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import probatio
from homeassistant.config_entries import ConfigEntryBaseFlow, ConfigFlowResult

from ..const import DOMAIN
from ..helpers.amounts import AmountCheck, Complaint
from ..helpers.texts import local_numbers
from ..sources.feed import SourceError
from ..sources.grid_companies import PriceList
from ..sources.prices.preview import Preview, async_preview
from ..sources.terms import GRID_COMPANY, saved_price_list
from .home_draft import OF_PRICE_SENSOR, Answers, Draft
from .home_fields import includes_schema
from .price_text import async_price_now


class HomeStep(ConfigEntryBaseFlow, ABC):
    """Holds the answers so far, and saves them once the household agrees with the preview."""

    _draft: Draft
    _preview: Preview

    @abstractmethod
    def _async_save(self) -> ConfigFlowResult:
        """End the flow with the draft saved."""

    @property
    def _currency(self) -> str:
        """The currency that amounts must be entered in."""
        return str(self._draft.data.get("currency") or self.hass.config.currency)

    @property
    def _latest_price_list(self) -> PriceList | None:
        """That of the draft's grid company, which the running home may have fetched anew."""
        for entry in self.hass.config_entries.async_loaded_entries(DOMAIN):
            if entry.options.get(GRID_COMPANY) == self._draft.options.get(GRID_COMPANY):
                listed: PriceList | None = entry.runtime_data.sources.price_list
                return listed
        return saved_price_list(self._draft.options)

    @cached_property
    def _amounts(self) -> AmountCheck:
        return AmountCheck()

    def _show(
        self,
        step_id: str,
        schema: probatio.Schema,
        shown: Mapping[str, Any],
        complaint: Complaint | None = None,
        **placeholders: str,
    ) -> ConfigFlowResult:
        """Show a form filled in, with what is wrong."""
        known = {name: value for name, value in shown.items() if value is not None}
        texts = {"detail": complaint.detail if complaint else ""} | placeholders
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(schema, known),
            errors={complaint.field: complaint.key} if complaint else {},
            description_placeholders={
                key: local_numbers(self.hass, text) for key, text in texts.items()
            },
        )

    async def _async_preview_and_save(self) -> ConfigFlowResult:
        if not (sensor := self._draft.data.get("price_sensor")):
            return self._async_save()
        try:
            self._preview = await async_preview(self.hass, sensor)
        except SourceError:
            # A source that is down is no reason to lose what was typed.
            return self._async_save()
        return await self.async_step_confirm()

    async def async_step_confirm(self, user_input: Answers | None = None) -> ConfigFlowResult:
        bill, complaint = self._draft.options.setdefault("bill", {}), None
        if user_input is not None:
            complaint = self._amounts.complaint(self._confirm_schema, user_input)
        if user_input is not None and not complaint:
            before = dict(bill)
            self._draft.forget("bill", *OF_PRICE_SENSOR)
            # Only a correction is kept, which lets the source's own settings be followed.
            if user_input["price_includes"] != self._preview.reading.includes:
                bill["price_includes"] = user_input["price_includes"]
            if "price_markup" in user_input and self._asks_markup:
                bill["price_markup"] = user_input["price_markup"]
            # Answers that change the price are saved only once that price has been shown.
            if _sensor_answers(bill, self._preview) == _sensor_answers(before, self._preview):
                return self._async_save()
        shown = (
            user_input if user_input and complaint else {"price_markup": bill.get("price_markup")}
        )
        figures = await async_price_now(
            self.hass, self._draft, self._preview, self._latest_price_list
        )
        return self._show("confirm", self._confirm_schema, shown, complaint, **figures)

    @property
    def _asks_markup(self) -> bool:
        return self._preview.hides_spot_price(self._draft.settings.price_includes)

    @property
    def _confirm_schema(self) -> probatio.Schema:
        reading = self._preview.reading
        includes = self._draft.settings.price_includes or reading.includes
        return includes_schema(includes, reading.currency, asks_markup=self._asks_markup)


def _sensor_answers(bill: Answers, preview: Preview) -> tuple[str, float | None]:
    return bill.get("price_includes", preview.reading.includes), bill.get("price_markup")
