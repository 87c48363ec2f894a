"""The home's options: a menu of short forms."""

from typing import override

import probatio
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult, OptionsFlow
from homeassistant.helpers import config_validation as cv

from ..helpers.amounts import Complaint
from ..sources.co2_service import outward_code
from ..sources.dashboard import async_dashboard
from ..sources.grid_companies import COUNTRIES
from ..sources.settings import CHANGES, FORMS
from ..sources.solar import async_solar_choices
from ..sources.statistics import async_meter_kinds
from ..sources.terms import GRID_COMPANY
from . import home_fields as fields
from .home_draft import Answers, Draft
from .planning import planning_schema
from .support import SupportSteps
from .tariff_fields import WITHOUT_PEAK_CHARGES
from .tariff_options import TariffOptions


class HomeOptionsFlow(TariffOptions, SupportSteps, OptionsFlow):
    """Each form's answers are kept under its name, and replace the ones before."""

    async def async_step_init(self, user_input: Answers | None = None) -> ConfigFlowResult:
        draft = self._draft = Draft(self.config_entry.data, self.config_entry.options)
        country = self.hass.config.country
        applies = {
            GRID_COMPANY: country in COUNTRIES or GRID_COMPANY in draft.options,
            "support": country == "NO" or bool(draft.answers("support")),
            "peak": country not in WITHOUT_PEAK_CHARGES or bool(draft.answers("peak")),
            CHANGES: bool(draft.coming_changes),
        }
        forms = [GRID_COMPANY, *FORMS, "planning", CHANGES]
        return self.async_show_menu(
            step_id="init", menu_options=[form for form in forms if applies.get(form, True)]
        )

    async def async_step_connection(self, user_input: Answers | None = None) -> ConfigFlowResult:
        return self._plain_form("connection", fields.connection_schema(), user_input)

    async def async_step_house(self, user_input: Answers | None = None) -> ConfigFlowResult:
        choices = await async_solar_choices(self.hass)
        followed = [e for e in (await async_dashboard(self.hass)).solar_forecasts if e in choices]
        schema = fields.house_schema(choices)
        if user_input is None:
            saved = self._draft.answers("house")
            picked = [e for e in saved.get("solar_forecasts", followed) if e in choices]
            return self._show("house", schema, saved | {"solar_forecasts": picked})
        complaint = await self._async_check_meters(user_input, "house_meter", "device_meters")
        if complaint := complaint or self._amounts.complaint(schema, user_input):
            return self._show("house", schema, user_input, complaint)
        # The dashboard's own choice is not kept, so that it goes on being followed.
        picked = user_input.pop("solar_forecasts", [])
        own = {} if set(picked) == set(followed) else {"solar_forecasts": picked}
        return self._keep("house", user_input | own)

    async def async_step_co2(self, user_input: Answers | None = None) -> ConfigFlowResult:
        if user_input is None:
            return self._show("co2", fields.co2_schema(), self._draft.answers("co2"))
        answers = {"co2_forecast": user_input["co2_forecast"]}
        typed = user_input.get("postcode", "").strip()
        if answers["co2_forecast"] != "gb" or not typed:
            return self._keep("co2", answers)
        if postcode := outward_code(typed):
            return self._keep("co2", answers | {"postcode": postcode})
        complaint = Complaint("bad_postcode", "postcode")
        return self._show("co2", fields.co2_schema(), user_input, complaint)

    async def async_step_planning(self, user_input: Answers | None = None) -> ConfigFlowResult:
        return self._plain_form("planning", planning_schema(self._currency), user_input)

    @property
    @override
    def _currency(self) -> str:
        """The currency that prices are in now, which amounts must be entered in."""
        if self.config_entry.state is ConfigEntryState.LOADED:
            return str(self.config_entry.runtime_data.sources.currency)
        return super()._currency

    async def _async_check_meters(self, answers: Answers, *names: str) -> Complaint | None:
        for name in names:
            picked = set(cv.ensure_list(answers.get(name)))
            if picked - (await async_meter_kinds(self.hass, picked)).keys():
                return Complaint("not_a_meter", name)
        return None

    def _plain_form(
        self, name: str, schema: probatio.Schema, typed: Answers | None
    ) -> ConfigFlowResult:
        """Show or save a form that has only its numbers to check."""
        if typed is None:
            return self._show(name, schema, self._draft.answers(name))
        if complaint := self._amounts.complaint(schema, typed):
            return self._show(name, schema, typed, complaint)
        return self._keep(name, typed)

    def _keep(self, name: str, answers: Answers) -> ConfigFlowResult:
        self._draft.keep(name, answers)
        return self._async_save()

    @override
    async def _async_after_support(self) -> ConfigFlowResult:
        return await self._async_preview_and_save()

    @override
    async def _async_without_company(self) -> ConfigFlowResult:
        # The grid's fees now have to be typed.
        return await self.async_step_bill()

    @override
    def _async_save(self) -> ConfigFlowResult:
        # One update for both, so that the entry is reloaded once.
        draft = self._draft
        self.hass.config_entries.async_update_entry(
            self.config_entry, data=draft.data, options=draft.options
        )
        return self.async_create_entry(data=draft.options)
