"""The steps for Norway's strømstøtte and Norgespris."""

from abc import ABC, abstractmethod

from homeassistant.config_entries import ConfigFlowResult

from ..sources.terms import vat_percent_of
from .home_draft import VALID_FROM, Answers
from .home_step import HomeStep
from .tariff_fields import scheme_schema, support_preset, support_schema


class SupportSteps(HomeStep, ABC):
    """First the scheme, and then its terms, filled in."""

    # The first step's answers.
    _choice: Answers

    @abstractmethod
    async def _async_after_support(self) -> ConfigFlowResult:
        """Go on, with the terms in the draft."""

    @property
    def _scheme(self) -> str:
        settings = self._draft.settings
        if settings.norgespris is not None:
            return "norgespris"
        return "none" if settings.support_threshold is None else "stromstotte"

    async def async_step_support(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input is None:
            scheme = self._scheme if "support" in self._draft.options else "stromstotte"
            return self._show("support", scheme_schema(scheme), {})
        self._choice = user_input
        return await self.async_step_support_terms(
            {} if user_input["state_support"] == "none" else None
        )

    async def async_step_support_terms(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft, scheme = self._draft, self._choice["state_support"]
        schema = support_schema(scheme, self._currency)
        if user_input is None:
            vat_percent = vat_percent_of(draft.options, "NO")
            preset = support_preset(scheme, vat_percent, self._currency)
            shown = draft.answers("support") if scheme == self._scheme else preset
            return self._show("support_terms", schema, shown)
        if complaint := self._amounts.complaint(schema, user_input):
            return self._show("support_terms", schema, user_input, complaint)
        draft.keep("support", user_input | {VALID_FROM: self._choice.get(VALID_FROM)})
        return await self._async_after_support()
